/*
 * The regmap cache, runtime PM, system sleep and delayed work, with variants of the example driver.
 * What is expected is in the kernel's Documentation/power/runtime_pm.rst and its kernel-doc.
 */
#include "mirasim/linux_driver.h"
#include "sim/core/util.h"
#include "tests/support/rig.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>

static struct rig *rig;
static mirasim_driver *driver;
static char kernel_log[1024];

static void keep_log(void *user, int level, const char *text)
{
    (void)user;
    (void)level;
    const size_t used = strlen(kernel_log);
    snprintf(kernel_log + used, sizeof kernel_log - used, "%s@%llu ", text,
             (unsigned long long)(rig_now_ps(rig) / MIRASIM_MS));
}

#define driver_ok(call) ck_assert_msg((call) == 0, "%s", mirasim_board_error(rig->board))

static void probe(const char *variant)
{
    kernel_log[0] = '\0';
    rig = rig_unpowered("mira220");
    rig_skip_pixels(rig);
    driver_ok(mirasim_driver_load(rig->sensor, VARIANTS_MODULE, &driver));
    mirasim_driver_on_log(driver, keep_log, NULL);
    driver_ok(mirasim_driver_set_property(driver, "variant", variant));
    driver_ok(mirasim_driver_probe(driver));
}

static void unload(void)
{
    mirasim_driver_unload(driver);
    rig_destroy(rig);
}

/* The messages of the driver's diagnostics, each after its id. */
static const char *findings(void)
{
    static char text[2048];
    text[0] = '\0';
    const mirasim_diagnostic *found = NULL;
    for (size_t i = 0; (found = mirasim_board_diagnostic_at(rig->board, i)) != NULL; i++) {
        const size_t used = strlen(text);
        if (text_contains(found->rule->id, "driver-")) {
            snprintf(text + used, sizeof text - used, "%s: %s ", found->rule->id, found->message);
        }
    }
    return text;
}

static void remove_cleanly(void)
{
    driver_ok(mirasim_driver_remove(driver));
    assert_clean(rig);
    unload();
}

static bool is_on_after_ms(uint64_t ms)
{
    driver_ok(mirasim_driver_advance_ps(driver, ms * MIRASIM_MS));
    return rig_level(rig, "VDD25") != 0;
}

static void stream_briefly(void)
{
    driver_ok(mirasim_driver_start(driver));
    rig_wait_frames(rig, 1);
    driver_ok(mirasim_driver_stop(driver));
}

static const char *const SELF_CHECKING[] = {
    "cache_serves_reads",           "cache_restores_after_power_loss",
    "cache_forgets_a_failed_write", "flat_cache_takes_the_unknown_for_zero",
    "a_negative_delay_keeps_it_on", "a_device_that_was_never_busy_suspends_at_once",
    "resume_while_disabled"};

START_TEST(the_kernel_keeps_its_promises)
{
    probe(SELF_CHECKING[_i]);
    driver_ok(mirasim_driver_remove(driver));
    ck_assert_str_eq(findings(), "");
    unload();
}
END_TEST

START_TEST(autosuspend_counts_from_the_last_use)
{
    probe("autosuspend");
    ck_assert(!is_on_after_ms(0));
    driver_ok(mirasim_driver_start(driver));
    ck_assert(is_on_after_ms(1500));
    driver_ok(mirasim_driver_stop(driver));
    /* A plain pm_runtime_put() marks nothing. */
    ck_assert(!is_on_after_ms(0));
    stream_briefly();
    ck_assert(is_on_after_ms(900));
    ck_assert(!is_on_after_ms(100));
    stream_briefly();
    remove_cleanly();

    probe("autosuspend_skips_the_idle_callback");
    ck_assert(is_on_after_ms(999));
    ck_assert(!is_on_after_ms(2));
    assert_clean(rig);
    unload();
}
END_TEST

START_TEST(a_stream_goes_on_after_system_sleep)
{
    probe("sleep_by_force");
    driver_ok(mirasim_driver_set_control(driver, "exposure", 300));
    driver_ok(mirasim_driver_start(driver));
    const uint64_t exposure_ps = rig_wait_frames(rig, 1)->exposure_ps;
    ck_assert_int_eq(mirasim_driver_resume(driver), -EALREADY);
    driver_ok(mirasim_driver_suspend(driver));
    ck_assert_int_eq(mirasim_driver_suspend(driver), -EALREADY);
    ck_assert(!is_on_after_ms(50));
    driver_ok(mirasim_driver_resume(driver));
    assert_near(rig_wait_frames(rig, 1)->exposure_ps, exposure_ps, 1000);

    /* One that only waited for its autosuspend stays off. */
    driver_ok(mirasim_driver_stop(driver));
    ck_assert(is_on_after_ms(0));
    driver_ok(mirasim_driver_suspend(driver));
    driver_ok(mirasim_driver_resume(driver));
    ck_assert(!is_on_after_ms(0));
    stream_briefly();
    driver_ok(mirasim_driver_suspend(driver));
    remove_cleanly();
}
END_TEST

START_TEST(a_refused_sleep_leaves_runtime_pm_working)
{
    probe("refuse_to_sleep");
    driver_ok(mirasim_driver_start(driver));
    ck_assert_int_eq(mirasim_driver_suspend(driver), -EBUSY);
    rig_wait_frames(rig, 1);
    driver_ok(mirasim_driver_stop(driver));
    ck_assert(!is_on_after_ms(0));
    remove_cleanly();
}
END_TEST

START_TEST(runtime_pm_is_disabled_in_the_late_phase)
{
    probe("sleep_in_phases");
    driver_ok(mirasim_driver_advance_ps(driver, 10 * MIRASIM_MS - rig_now_ps(rig)));
    driver_ok(mirasim_driver_suspend(driver));
    driver_ok(mirasim_driver_resume(driver));
    ck_assert_str_eq(kernel_log, "early 1@10 late 0@10 early 0@10 late 1@10 ");
    remove_cleanly();
}
END_TEST

START_TEST(work_runs_when_due_but_not_in_system_sleep)
{
    probe("tick_every_10_ms");
    ck_assert_uint_eq(rig_now_ps(rig) / MIRASIM_MS, 1);
    driver_ok(mirasim_driver_advance_ps(driver, 25 * MIRASIM_MS));
    driver_ok(mirasim_driver_suspend(driver));
    driver_ok(mirasim_driver_advance_ps(driver, 100 * MIRASIM_MS));
    driver_ok(mirasim_driver_resume(driver));
    ck_assert_str_eq(kernel_log, "tick@11 tick@21 tick@126 ");
    remove_cleanly();

    probe("tick_without_pause");
    driver_ok(mirasim_driver_advance_ps(driver, 5 * MIRASIM_MS));
    assert_contains(kernel_log, "tick@4 tick@5 tick@6 ");
    remove_cleanly();
}
END_TEST

static const char *const MISTAKES[][2] = {
    {"forget_to_cancel", "driver-leak: work is still pending"},
    {"leak_a_reference", "driver-leak: 1 runtime-PM reference"},
    {"lock_in_work", "driver-locking: delayed work returns with the mutex"}};

START_TEST(a_mistake_is_named)
{
    probe(MISTAKES[_i][0]);
    driver_ok(mirasim_driver_remove(driver));
    assert_contains(findings(), MISTAKES[_i][1]);
    unload();
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, the_kernel_keeps_its_promises, 0, COUNT_OF(SELF_CHECKING));
    tcase_add_test(tests, autosuspend_counts_from_the_last_use);
    tcase_add_test(tests, a_stream_goes_on_after_system_sleep);
    tcase_add_test(tests, a_refused_sleep_leaves_runtime_pm_working);
    tcase_add_test(tests, runtime_pm_is_disabled_in_the_late_phase);
    tcase_add_test(tests, work_runs_when_due_but_not_in_system_sleep);
    tcase_add_loop_test(tests, a_mistake_is_named, 0, COUNT_OF(MISTAKES));
}
