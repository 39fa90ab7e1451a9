/* The clock, regulators and GPIOs: their counts are kept here, and their wires by the host. */
#include "tools/linux/kernel/internal.h"

enum { MAX_REGULATORS = 32, MAX_GPIOS = 32, MICROVOLTS_PER_MV = 1000 };

static struct clk {
    unsigned int users;
} input_clock;

static struct regulator {
    char name[32];
    u32 rails;
    unsigned int users;
} regulators[MAX_REGULATORS];

static struct gpio_desc {
    int line;
} gpios[MAX_GPIOS];

struct clk *devm_clk_get(struct device *dev, const char *name)
{
    kernel_host->take_clock(kernel_host);
    return &input_clock;
}

static void disable_managed_clock(void *clk)
{
    clk_disable_unprepare(clk);
}

struct clk *devm_clk_get_enabled(struct device *dev, const char *name)
{
    struct clk *clk = devm_clk_get(dev, name);
    clk_prepare_enable(clk);
    const int result = devm_add_action_or_reset(dev, disable_managed_clock, clk);
    return result == 0 ? clk : ERR_PTR(result);
}

struct clk *devm_v4l2_sensor_clk_get_legacy(struct device *dev, const char *name, bool fixed,
                                            unsigned long hz)
{
    struct clk *clk = devm_clk_get(dev, name);
    if (fixed) {
        clk_set_rate(clk, hz);
    }
    return clk;
}

/* An error pointer faults here, as it would in the kernel. */
static bool is_clock(const struct clk *clk)
{
    return clk != NULL && *(const volatile unsigned int *)&clk->users < UINT_MAX;
}

unsigned long clk_get_rate(struct clk *clk)
{
    const u32 hz = is_clock(clk) ? kernel_host->clock_hz(kernel_host) : 0;
    kernel_watch(WISH_CLOCK, hz);
    return hz;
}

int clk_set_rate(struct clk *clk, unsigned long hz)
{
    if (is_clock(clk)) {
        kernel_host->set_clock_hz(kernel_host, hz);
    }
    return 0;
}

int clk_prepare_enable(struct clk *clk)
{
    if (clk != NULL && clk->users++ == 0) {
        kernel_host->switch_clock(kernel_host, true);
    }
    return 0;
}

void clk_disable_unprepare(struct clk *clk)
{
    if (IS_ERR_OR_NULL(clk)) {
        return;
    }
    if (clk->users == 0) {
        kernel_report(DRIVER_UNBALANCED, "the clock is disabled while it is not enabled.");
    } else if (--clk->users == 0) {
        kernel_host->switch_clock(kernel_host, false);
    }
}

static struct regulator *get_regulator(const char *name, bool optional)
{
    if (name == NULL) {
        return ERR_PTR(-EINVAL);
    }
    const s64 rails = kernel_host->take_supply(kernel_host, name, optional);
    for (size_t i = 0; rails != NO_SUCH_SUPPLY && i < MAX_REGULATORS; i++) {
        struct regulator *regulator = &regulators[i];
        if (regulator->name[0] == '\0' || strcmp(regulator->name, name) == 0) {
            strscpy(regulator->name, name);
            regulator->rails = (u32)rails;
            return regulator;
        }
    }
    return ERR_PTR(-ENODEV);
}

struct regulator *devm_regulator_get(struct device *dev, const char *name)
{
    return get_regulator(name, false);
}

struct regulator *devm_regulator_get_optional(struct device *dev, const char *name)
{
    return get_regulator(name, true);
}

static u32 rails_in_use(void)
{
    u32 rails = 0;
    for (size_t i = 0; i < MAX_REGULATORS; i++) {
        rails |= regulators[i].users > 0 ? regulators[i].rails : 0;
    }
    return rails;
}

int regulator_bulk_enable(int count, struct regulator_bulk_data *supplies)
{
    const u32 before = rails_in_use();
    for (int i = 0; i < count; i++) {
        supplies[i].consumer->users++;
    }
    kernel_host->switch_rails(kernel_host, rails_in_use() & ~before, true, count > 1);
    return 0;
}

int regulator_bulk_disable(int count, struct regulator_bulk_data *supplies)
{
    const u32 before = rails_in_use();
    int result = 0;
    for (int i = 0; i < count; i++) {
        struct regulator *regulator = supplies[i].consumer;
        if (regulator->users == 0) {
            kernel_report(DRIVER_UNBALANCED, "the supply %s is disabled while it is not enabled.",
                          regulator->name);
            result = -EIO;
        } else {
            regulator->users--;
        }
    }
    kernel_host->switch_rails(kernel_host, before & ~rails_in_use(), false, count > 1);
    return result;
}

int regulator_enable(struct regulator *regulator)
{
    return regulator_bulk_enable(1, &(struct regulator_bulk_data){.consumer = regulator});
}

int regulator_disable(struct regulator *regulator)
{
    return regulator_bulk_disable(1, &(struct regulator_bulk_data){.consumer = regulator});
}

int regulator_is_enabled(struct regulator *regulator)
{
    return regulator->users > 0;
}

int regulator_get_voltage(struct regulator *regulator)
{
    const u32 millivolts = kernel_host->rail_mv(kernel_host, regulator->rails);
    return millivolts != 0 ? (int)millivolts * MICROVOLTS_PER_MV : -EINVAL;
}

int regulator_set_voltage(struct regulator *regulator, int least_uv, int most_uv)
{
    if (least_uv <= 0 || least_uv > most_uv) {
        return -EINVAL;
    }
    const int microvolts = clamp(regulator_get_voltage(regulator), least_uv, most_uv);
    kernel_host->set_rail_mv(kernel_host, regulator->rails, (u32)microvolts / MICROVOLTS_PER_MV);
    return 0;
}

void regulator_bulk_set_supply_names(struct regulator_bulk_data *supplies, const char *const *names,
                                     unsigned int count)
{
    for (unsigned int i = 0; i < count; i++) {
        supplies[i].supply = names[i];
    }
}

int devm_regulator_bulk_get(struct device *dev, int count, struct regulator_bulk_data *supplies)
{
    int result = 0;
    for (int i = 0; result == 0 && i < count; i++) {
        supplies[i].consumer = get_regulator(supplies[i].supply, false);
        result = PTR_ERR_OR_ZERO(supplies[i].consumer);
    }
    return result;
}

int devm_regulator_bulk_get_const(struct device *dev, int count,
                                  const struct regulator_bulk_data *names,
                                  struct regulator_bulk_data **supplies)
{
    *supplies = devm_kmemdup(dev, names, (size_t)count * sizeof *names, GFP_KERNEL);
    return *supplies != NULL ? devm_regulator_bulk_get(dev, count, *supplies) : -ENOMEM;
}

struct managed_supplies {
    int count;
    struct regulator_bulk_data supplies[];
};

static void disable_managed_supplies(void *data)
{
    struct managed_supplies *group = data;
    regulator_bulk_disable(group->count, group->supplies);
}

int devm_regulator_bulk_get_enable(struct device *dev, int count, const char *const *names)
{
    struct managed_supplies *group =
        devm_kzalloc(dev, struct_size(group, supplies, (size_t)count), GFP_KERNEL);
    if (group == NULL) {
        return -ENOMEM;
    }
    group->count = count;
    regulator_bulk_set_supply_names(group->supplies, names, (unsigned int)count);
    const int result = devm_regulator_bulk_get(dev, count, group->supplies);
    if (result != 0) {
        return result;
    }
    regulator_bulk_enable(count, group->supplies);
    return devm_add_action_or_reset(dev, disable_managed_supplies, group);
}

int devm_regulator_get_enable(struct device *dev, const char *name)
{
    return devm_regulator_bulk_get_enable(dev, 1, &name);
}

void supplies_report_left_on(const char *when)
{
    char names[200] = "";
    size_t used = 0;
    for (size_t i = 0; i < MAX_REGULATORS; i++) {
        if (regulators[i].users > 0) {
            used += (size_t)scnprintf(names + used, sizeof names - used, "%s%s",
                                      used > 0 ? ", " : "", regulators[i].name);
        }
    }
    if (used > 0) {
        kernel_report(DRIVER_LEFT_ON,
                      "supplies are still on after %s: %s. Disable each as often as it was "
                      "enabled.",
                      when, names);
    }
    if (input_clock.users > 0) {
        kernel_report(DRIVER_LEFT_ON,
                      "the clock is still on after %s. Disable it as often as it was enabled.",
                      when);
    }
}

struct gpio_desc *gpio_to_desc(unsigned int number)
{
    if (number >= MAX_GPIOS) {
        return NULL;
    }
    gpios[number].line = (int)number;
    return &gpios[number];
}

static struct gpio_desc *get_gpio(const char *name, enum gpiod_flags flags, bool optional)
{
    const int line = kernel_host->take_line(kernel_host, name != NULL ? name : "", optional);
    if ((flags & GPIOD_OUT_LOW) == GPIOD_OUT_LOW && line != NO_LINE) {
        kernel_host->set_line(kernel_host, line, (flags & GPIOD_OUT_HIGH) == GPIOD_OUT_HIGH, true);
    }
    return gpio_to_desc((unsigned int)line);
}

struct gpio_desc *devm_gpiod_get(struct device *dev, const char *name, enum gpiod_flags flags)
{
    struct gpio_desc *gpio = get_gpio(name, flags, false);
    return gpio != NULL ? gpio : ERR_PTR(-ENOENT);
}

struct gpio_desc *devm_gpiod_get_optional(struct device *dev, const char *name,
                                          enum gpiod_flags flags)
{
    return get_gpio(name, flags, true);
}

int gpiod_set_value(struct gpio_desc *gpio, int level)
{
    if (IS_ERR(gpio)) {
        kernel_report(DRIVER_WARN, "a GPIO is set through an error pointer. Check what "
                                   "devm_gpiod_get() returns.");
    } else if (gpio != NULL) {
        kernel_host->set_line(kernel_host, gpio->line, level != 0, false);
    }
    return PTR_ERR_OR_ZERO(gpio);
}

int gpiod_is_active_low(const struct gpio_desc *gpio)
{
    return !IS_ERR_OR_NULL(gpio) && kernel_host->line_is_active_low(kernel_host, gpio->line);
}

int gpiod_set_raw_value(struct gpio_desc *gpio, int level)
{
    return gpiod_set_value(gpio, (level != 0) != gpiod_is_active_low(gpio));
}

int gpiod_get_value(const struct gpio_desc *gpio)
{
    udelay(1);
    return IS_ERR_OR_NULL(gpio) ? PTR_ERR_OR_ZERO(gpio)
                                : kernel_host->get_line(kernel_host, gpio->line);
}

int of_get_named_gpio(const struct device_node *node, const char *property, int index)
{
    char name[32];
    const char *suffix = strstr(property, "-gpio");
    snprintf(name, sizeof name, "%.*s", suffix != NULL ? (int)(suffix - property) : 0, property);
    const int line = index == 0 ? kernel_host->take_line(kernel_host, name, false) : NO_LINE;
    return line != NO_LINE ? line : -ENOENT;
}

int gpio_request_one(unsigned int number, unsigned long flags, const char *label)
{
    const struct gpio_desc *gpio = gpio_to_desc(number);
    if (gpio != NULL && (flags & GPIOF_IN) == 0) {
        kernel_host->set_line(kernel_host, gpio->line,
                              ((flags & GPIOF_OUT_INIT_HIGH) != 0) != gpiod_is_active_low(gpio),
                              true);
    }
    return gpio != NULL ? 0 : -EINVAL;
}
