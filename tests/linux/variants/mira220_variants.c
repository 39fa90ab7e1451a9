/*
 * The example driver, with one more thing to do at the end of its probe. The property "variant"
 * picks it. What the kernel promises is checked with WARN_ON(), which raises a diagnostic.
 */
#include "../../../tools/examples/mira220_v4l2.c" /* NOLINT(bugprone-suspicious-include) */

#define CHECK(condition) WARN_ON(!(condition))

enum { EXP_TIME = 0x100C, EXP_TIME_AT_RESET = 0xBC, VBLANK = 0x1012, PLL_STATUS = 0x50DC };
/* Addresses that only store what is written. */
enum { SPARE = 0x0010, OTHER_SPARE = 0x0011, PATCHED = 0x0012, AUTOSUSPEND_MS = 1000 };

static struct device *device;
static struct mira220 *sensor;
static struct dev_pm_ops variant_pm;
static struct delayed_work work;
static int calls;

/* ---- The regmap cache ---- */

static bool is_volatile(struct device *dev, unsigned int reg)
{
    return reg == PLL_STATUS || reg == SPARE - 1;
}

static struct regmap *powered_map(enum regcache_type type)
{
    /* The second is wrong, so that the sensor shows whether it was written. */
    static const struct reg_default DEFAULTS[] = {{EXP_TIME, EXP_TIME_AT_RESET}, {VBLANK, 0x55}};
    const struct regmap_config config = {.reg_bits = 16,
                                         .val_bits = 8,
                                         .max_register = 0x7FFF,
                                         .volatile_reg = is_volatile,
                                         .reg_defaults = DEFAULTS,
                                         .num_reg_defaults = ARRAY_SIZE(DEFAULTS),
                                         .cache_type = type};
    pm_runtime_forbid(device);
    return devm_regmap_init_i2c(to_i2c_client(device), &config);
}

static int value_in(struct regmap *map, unsigned int reg)
{
    unsigned int value = 0;
    const int result = regmap_read(map, reg, &value);
    return result != 0 ? result : (int)value;
}

static int in_sensor(unsigned int reg)
{
    return value_in(sensor->map, reg);
}

static void cycle_power(void)
{
    mira220_power_off(device);
    msleep(10);
    mira220_power_on(device);
}

static void cache_serves_reads(void)
{
    struct regmap *map = powered_map(REGCACHE_MAPLE);
    CHECK(value_in(map, VBLANK) == 0x55 && value_in(map, SPARE) == 0);
    regmap_bulk_write(sensor->map, SPARE - 1, "\x07\x08", 2);
    u8 bytes[2] = {0};
    CHECK(regmap_bulk_read(map, SPARE - 1, bytes, 2) == 0 && bytes[0] == 7 && bytes[1] == 0);
    CHECK(regmap_test_bits(map, PLL_STATUS, 1) == 1);

    bool changed = true;
    CHECK(regmap_update_bits_check(map, SPARE, 0xFF, 0, &changed) == 0 && !changed);
    CHECK(in_sensor(SPARE) == 8);
    regcache_cache_bypass(map, true);
    CHECK(value_in(map, SPARE) == 8 && regmap_write(map, SPARE, 9) == 0);
    regcache_cache_bypass(map, false);
    CHECK(value_in(map, SPARE) == 0);
    CHECK(regcache_drop_region(map, SPARE, SPARE) == 0 && value_in(map, SPARE) == 9);
    CHECK(value_in(map, 0x8000) == -EIO && regmap_bulk_write(map, 0x7FFF, bytes, 2) < 0);
    pm_runtime_allow(device);
}

static void cache_restores_after_power_loss(void)
{
    struct regmap *map = powered_map(REGCACHE_RBTREE);
    const int vblank_at_reset = in_sensor(VBLANK);
    CHECK(regmap_register_patch(map, &(struct reg_sequence){PATCHED, 3}, 1) == 0);
    CHECK(!regcache_reg_cached(map, PATCHED));
    regmap_write(map, EXP_TIME, 0x10);
    regcache_cache_only(map, true);
    regcache_mark_dirty(map);
    cycle_power();
    CHECK(regmap_write(map, SPARE, 5) == 0 && in_sensor(SPARE) == 0);
    CHECK(value_in(map, PLL_STATUS) == -EBUSY && value_in(map, OTHER_SPARE) == -EBUSY);
    regcache_cache_only(map, false);
    CHECK(regcache_sync(map) == 0);
    CHECK(in_sensor(EXP_TIME) == 0x10 && in_sensor(SPARE) == 5 && in_sensor(PATCHED) == 3);
    /* It was told of a reset, so it leaves out the defaults. */
    CHECK(in_sensor(VBLANK) == vblank_at_reset);

    /* It was not told, so it writes nothing, and then everything. */
    cycle_power();
    CHECK(regcache_sync(map) == 0 && in_sensor(EXP_TIME) == EXP_TIME_AT_RESET);
    regcache_cache_only(map, true);
    regmap_write(map, SPARE, 6);
    regcache_cache_only(map, false);
    CHECK(regcache_sync_region(map, SPARE, SPARE) == 0 && in_sensor(SPARE) == 6);
    CHECK(in_sensor(VBLANK) == vblank_at_reset);
    CHECK(regcache_sync(map) == 0 && in_sensor(VBLANK) == 0x55);
    pm_runtime_allow(device);
}

static void cache_forgets_a_failed_write(void)
{
    struct regmap *map = powered_map(REGCACHE_MAPLE);
    bool changed = true;
    mira220_power_off(device);
    CHECK(regmap_update_bits_check(map, EXP_TIME, 0xFF, 1, &changed) == -ENXIO && !changed);
    msleep(10);
    mira220_power_on(device);
    CHECK(value_in(map, EXP_TIME) == EXP_TIME_AT_RESET);
    pm_runtime_allow(device);
}

static void flat_cache_takes_the_unknown_for_zero(void)
{
    struct regmap *map = powered_map(REGCACHE_FLAT);
    regmap_write(sensor->map, SPARE, 8);
    CHECK(value_in(map, SPARE) == 0 && value_in(map, VBLANK) == 0x55);
    pm_runtime_allow(device);
}

/* ---- Runtime PM ---- */

static void autosuspend(void)
{
    pm_runtime_set_autosuspend_delay(device, AUTOSUSPEND_MS);
    pm_runtime_use_autosuspend(device);
}

static int refuse_to_idle(struct device *dev)
{
    calls++;
    return -EBUSY;
}

static void autosuspend_skips_the_idle_callback(void)
{
    variant_pm.runtime_idle = refuse_to_idle;
    autosuspend();
    pm_runtime_get_sync(device);
    CHECK(pm_runtime_put_sync(device) == -EBUSY && calls == 1);
    pm_runtime_get_sync(device);
    CHECK(pm_runtime_put_autosuspend(device) == 0);
}

static void a_negative_delay_keeps_it_on(void)
{
    pm_runtime_set_autosuspend_delay(device, -1);
    pm_runtime_use_autosuspend(device);
    CHECK(pm_runtime_active(device) && pm_runtime_suspend(device) == -EAGAIN);
    pm_runtime_dont_use_autosuspend(device);
    CHECK(pm_runtime_suspended(device));
}

static void a_device_that_was_never_busy_suspends_at_once(void)
{
    pm_runtime_disable(device);
    mira220_power_on(device);
    pm_runtime_set_active(device);
    autosuspend();
    pm_runtime_enable(device);
    pm_runtime_set_autosuspend_delay(device, AUTOSUSPEND_MS);
    CHECK(pm_runtime_suspended(device));
}

static void resume_while_disabled(void)
{
    pm_runtime_disable(device);
    CHECK(pm_runtime_resume(device) == -EACCES && pm_runtime_get_if_in_use(device) == -EINVAL);
    pm_runtime_enable(device);
    CHECK(pm_runtime_resume(device) == 0);
    pm_runtime_disable(device);
    CHECK(pm_runtime_resume(device) == 1);
    pm_runtime_enable(device);
}

static void leak_a_reference(void)
{
    pm_runtime_get_noresume(device);
}

/* ---- System sleep ---- */

static int suspend_stream(struct device *dev)
{
    if (v4l2_subdev_is_streaming(&sensor->sd)) {
        cci_write(sensor->map, REG_IMAGER_STATE, 0x02, NULL);
        fsleep(100);
    }
    return pm_runtime_force_suspend(dev);
}

static int resume_stream(struct device *dev)
{
    int result = pm_runtime_force_resume(dev);
    if (result == 0 && v4l2_subdev_is_streaming(&sensor->sd)) {
        struct v4l2_subdev_state *state = v4l2_subdev_lock_and_get_active_state(&sensor->sd);
        result = mira220_start(&sensor->sd, state, 0, 1);
        v4l2_subdev_unlock_state(state);
        pm_runtime_put(dev);
    }
    return result;
}

static void sleep_by_force(void)
{
    autosuspend();
    variant_pm.suspend = suspend_stream;
    variant_pm.resume = resume_stream;
}

static int refuse_once(struct device *dev)
{
    return calls++ == 0 ? -EBUSY : mira220_power_off(dev);
}

static void refuse_to_sleep(void)
{
    variant_pm.suspend = pm_runtime_force_suspend;
    variant_pm.resume = pm_runtime_force_resume;
    variant_pm.runtime_suspend = refuse_once;
}

static int log_early(struct device *dev)
{
    pr_info("early %d", pm_runtime_enabled(dev));
    return 0;
}

static int log_late(struct device *dev)
{
    pr_info("late %d", pm_runtime_enabled(dev));
    return 0;
}

static void sleep_in_phases(void)
{
    variant_pm = (struct dev_pm_ops){SET_SYSTEM_SLEEP_PM_OPS(log_early, log_late)
                                         SET_LATE_SYSTEM_SLEEP_PM_OPS(log_late, log_early)};
}

/* ---- Delayed work ---- */

static void tick(struct work_struct *item)
{
    pr_info("tick");
    queue_delayed_work(system_wq, to_delayed_work(item), msecs_to_jiffies(10));
}

static void tick_every_10_ms(void)
{
    devm_delayed_work_autocancel(device, &work, tick);
    CHECK(schedule_delayed_work(&work, HZ) && !schedule_delayed_work(&work, 0));
    CHECK(mod_delayed_work(system_wq, &work, msecs_to_jiffies(10)) && delayed_work_pending(&work));
}

static void tick_at_once(struct work_struct *item)
{
    schedule_work(item);
    msleep(1);
    pr_info("tick");
}

static void tick_without_pause(void)
{
    devm_delayed_work_autocancel(device, &work, tick_at_once);
    schedule_delayed_work(&work, 0);
}

static void forget_to_cancel(void)
{
    INIT_DELAYED_WORK(&work, tick);
    schedule_delayed_work(&work, HZ);
}

static void lock_for_good(struct work_struct *item)
{
    static DEFINE_MUTEX(lock);
    mutex_lock(&lock);
}

static void lock_in_work(void)
{
    INIT_DELAYED_WORK(&work, lock_for_good);
    schedule_delayed_work(&work, 0);
}

/* ---- The choice ---- */

/* clang-format off */
#define VARIANT(name) {#name, name}
/* clang-format on */

static const struct {
    const char *name;
    void (*run)(void);
} VARIANTS[] = {VARIANT(cache_serves_reads),
                VARIANT(cache_restores_after_power_loss),
                VARIANT(cache_forgets_a_failed_write),
                VARIANT(flat_cache_takes_the_unknown_for_zero),
                VARIANT(autosuspend),
                VARIANT(autosuspend_skips_the_idle_callback),
                VARIANT(a_negative_delay_keeps_it_on),
                VARIANT(a_device_that_was_never_busy_suspends_at_once),
                VARIANT(resume_while_disabled),
                VARIANT(leak_a_reference),
                VARIANT(sleep_by_force),
                VARIANT(refuse_to_sleep),
                VARIANT(sleep_in_phases),
                VARIANT(tick_every_10_ms),
                VARIANT(tick_without_pause),
                VARIANT(forget_to_cancel),
                VARIANT(lock_in_work)};

static int probe_variant(struct i2c_client *client)
{
    const char *name = "";
    device = &client->dev;
    device_property_read_string(device, "variant", &name);
    for (size_t i = 0; i < ARRAY_SIZE(VARIANTS); i++) {
        if (strcmp(VARIANTS[i].name, name) == 0 && mira220_probe(client) == 0) {
            sensor = to_mira220(i2c_get_clientdata(client));
            VARIANTS[i].run();
            return 0;
        }
    }
    return -ENODEV;
}

__attribute__((constructor)) static void take_over(void)
{
    variant_pm = pm_ops;
    mira220_driver.driver.pm = &variant_pm;
    mira220_driver.probe = probe_variant;
}
