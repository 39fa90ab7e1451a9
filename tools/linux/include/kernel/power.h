/* The clock, regulators, GPIOs and power management. */
#ifndef KERNEL_POWER_H
#define KERNEL_POWER_H

#include "device.h"

/* ---- Every name gives the sensor's one input clock. ---- */

struct clk;

struct clk *devm_clk_get(struct device *dev, const char *name);
struct clk *devm_clk_get_enabled(struct device *dev, const char *name);
#define clk_get devm_clk_get
#define devm_clk_get_optional devm_clk_get
#define devm_clk_get_optional_enabled devm_clk_get_enabled
#define devm_v4l2_sensor_clk_get devm_clk_get
struct clk *devm_v4l2_sensor_clk_get_legacy(struct device *dev, const char *name, bool fixed,
                                            unsigned long hz);
#define clk_put(clk) ((void)(clk))
unsigned long clk_get_rate(struct clk *clk);
int clk_set_rate(struct clk *clk, unsigned long hz);
#define clk_round_rate(clk, hz) ((void)(clk), (long)(hz))
int clk_prepare_enable(struct clk *clk);
void clk_disable_unprepare(struct clk *clk);
#define clk_prepare(clk) kernel_accept(clk, NULL)
#define clk_unprepare(clk) ((void)(clk))
#define clk_enable clk_prepare_enable
#define clk_disable clk_disable_unprepare

/* ---- Regulators ---- */

struct regulator;

struct regulator_bulk_data {
    const char *supply;
    int init_load_uA;
    struct regulator *consumer;
};

struct regulator *devm_regulator_get(struct device *dev, const char *name);
struct regulator *devm_regulator_get_optional(struct device *dev, const char *name);
int devm_regulator_get_enable(struct device *dev, const char *name);
#define regulator_get devm_regulator_get
#define regulator_get_optional devm_regulator_get_optional
#define devm_regulator_get_exclusive devm_regulator_get
#define regulator_put(regulator) ((void)(regulator))
int regulator_enable(struct regulator *regulator);
int regulator_disable(struct regulator *regulator);
int regulator_is_enabled(struct regulator *regulator);
int regulator_get_voltage(struct regulator *regulator);
int regulator_set_voltage(struct regulator *regulator, int least_uv, int most_uv);
#define regulator_set_load(regulator, microamps) kernel_accept(regulator, NULL)

int devm_regulator_bulk_get(struct device *dev, int count, struct regulator_bulk_data *supplies);
int devm_regulator_bulk_get_const(struct device *dev, int count,
                                  const struct regulator_bulk_data *names,
                                  struct regulator_bulk_data **supplies);
int devm_regulator_bulk_get_enable(struct device *dev, int count, const char *const *names);
void regulator_bulk_set_supply_names(struct regulator_bulk_data *supplies, const char *const *names,
                                     unsigned int count);
#define regulator_bulk_get devm_regulator_bulk_get
#define regulator_bulk_free(count, supplies) ((void)(supplies))
int regulator_bulk_enable(int count, struct regulator_bulk_data *supplies);
int regulator_bulk_disable(int count, struct regulator_bulk_data *supplies);

/* ---- GPIOs ---- */

struct gpio_desc;

enum gpiod_flags {
    GPIOD_ASIS = 0,
    GPIOD_IN = 1,
    GPIOD_OUT_LOW = 3,
    GPIOD_OUT_HIGH = 7,
    GPIOD_FLAGS_BIT_NONEXCLUSIVE = 16
};

struct gpio_desc *devm_gpiod_get(struct device *dev, const char *name, enum gpiod_flags flags);
struct gpio_desc *devm_gpiod_get_optional(struct device *dev, const char *name,
                                          enum gpiod_flags flags);
#define gpiod_get devm_gpiod_get
#define gpiod_get_optional devm_gpiod_get_optional
#define gpiod_put(gpio) ((void)(gpio))
#define gpiod_set_consumer_name kernel_accept
int gpiod_set_value(struct gpio_desc *gpio, int level);
int gpiod_set_raw_value(struct gpio_desc *gpio, int level);
int gpiod_get_value(const struct gpio_desc *gpio);
int gpiod_is_active_low(const struct gpio_desc *gpio);
#define gpiod_set_value_cansleep gpiod_set_value
#define gpiod_set_raw_value_cansleep gpiod_set_raw_value
#define gpiod_get_value_cansleep gpiod_get_value
#define gpiod_direction_output gpiod_set_value
#define gpiod_direction_output_raw gpiod_set_raw_value
#define gpiod_direction_input(gpio) kernel_accept(gpio, NULL)

/* The older calls, by number and with physical levels. */
enum { GPIOF_DIR_OUT = 0, GPIOF_IN = 1, GPIOF_OUT_INIT_LOW = 0, GPIOF_OUT_INIT_HIGH = 2 };
int of_get_named_gpio(const struct device_node *node, const char *property, int index);
struct gpio_desc *gpio_to_desc(unsigned int number);
int gpio_request_one(unsigned int number, unsigned long flags, const char *label);
#define devm_gpio_request_one(dev, ...) gpio_request_one(__VA_ARGS__)
#define gpio_request(number, label) gpio_request_one(number, GPIOF_IN, label)
#define devm_gpio_request(dev, ...) gpio_request(__VA_ARGS__)
#define gpio_free(number) ((void)(number))
#define gpio_is_valid(number) ((int)(number) >= 0)
#define gpio_set_value(number, level) gpiod_set_raw_value(gpio_to_desc(number), level)
#define gpio_set_value_cansleep gpio_set_value
#define gpio_direction_output gpio_set_value

/* ---- Every pin state exists, and does nothing. ---- */

struct pinctrl;
struct pinctrl_state;
#define devm_pinctrl_get(dev) ((struct pinctrl *)(dev))
#define pinctrl_lookup_state(pins, name) ((struct pinctrl_state *)(pins))
#define pinctrl_select_state kernel_accept
#define pinctrl_pm_select_default_state(dev) kernel_accept(dev, NULL)
#define pinctrl_pm_select_sleep_state(dev) kernel_accept(dev, NULL)

/* ---- Power management ---- */

#define pm_ptr(pointer) (pointer)
#define pm_sleep_ptr(pointer) (pointer)
#define SYSTEM_SLEEP_PM_OPS(down, up) .suspend = (down), .resume = (up),
#define LATE_SYSTEM_SLEEP_PM_OPS(down, up) .suspend_late = (down), .resume_early = (up),
#define NOIRQ_SYSTEM_SLEEP_PM_OPS(down, up) .suspend_noirq = (down), .resume_noirq = (up),
#define RUNTIME_PM_OPS(down, up, idle)                                                             \
    .runtime_suspend = (down), .runtime_resume = (up), .runtime_idle = (idle),
#define SET_SYSTEM_SLEEP_PM_OPS SYSTEM_SLEEP_PM_OPS
#define SET_LATE_SYSTEM_SLEEP_PM_OPS LATE_SYSTEM_SLEEP_PM_OPS
#define SET_NOIRQ_SYSTEM_SLEEP_PM_OPS NOIRQ_SYSTEM_SLEEP_PM_OPS
#define SET_RUNTIME_PM_OPS RUNTIME_PM_OPS
#define DEFINE_SIMPLE_DEV_PM_OPS(name, down, up)                                                   \
    const struct dev_pm_ops name = {SYSTEM_SLEEP_PM_OPS(down, up)}
#define SIMPLE_DEV_PM_OPS DEFINE_SIMPLE_DEV_PM_OPS
#define DEFINE_RUNTIME_DEV_PM_OPS(name, down, up, idle)                                            \
    const struct dev_pm_ops name = {SYSTEM_SLEEP_PM_OPS(                                           \
        pm_runtime_force_suspend, pm_runtime_force_resume) RUNTIME_PM_OPS(down, up, idle)}

void pm_runtime_enable(struct device *dev);
void pm_runtime_disable(struct device *dev);
int devm_pm_runtime_enable(struct device *dev);
int devm_pm_runtime_set_active_enabled(struct device *dev);
int pm_runtime_set_active(struct device *dev);
int pm_runtime_set_suspended(struct device *dev);
bool pm_runtime_enabled(struct device *dev);
bool pm_runtime_active(struct device *dev);
bool pm_runtime_suspended(struct device *dev);
bool pm_runtime_status_suspended(struct device *dev);
void pm_runtime_no_callbacks(struct device *dev);
void pm_runtime_forbid(struct device *dev);
void pm_runtime_allow(struct device *dev);

int pm_runtime_resume(struct device *dev);
int pm_runtime_suspend(struct device *dev);
int pm_runtime_autosuspend(struct device *dev);
int pm_runtime_idle(struct device *dev);
int pm_request_idle(struct device *dev);
int pm_request_autosuspend(struct device *dev);
int pm_runtime_force_suspend(struct device *dev);
int pm_runtime_force_resume(struct device *dev);

void pm_runtime_get_noresume(struct device *dev);
int devm_pm_runtime_get_noresume(struct device *dev);
int pm_runtime_get_sync(struct device *dev);
int pm_runtime_resume_and_get(struct device *dev);
int pm_runtime_get_if_in_use(struct device *dev);
int kernel_get_if_active(struct device *dev, bool even_if_unused);
/* It had the second argument until 6.9. */
#define KERNEL_GET_IF_ACTIVE(dev, even_if_unused, ...) kernel_get_if_active(dev, even_if_unused)
#define pm_runtime_get_if_active(...) KERNEL_GET_IF_ACTIVE(__VA_ARGS__, true, 0)
#define pm_runtime_get pm_runtime_get_sync
void pm_runtime_put_noidle(struct device *dev);
int pm_runtime_put(struct device *dev);
int pm_runtime_put_sync(struct device *dev);
int pm_runtime_put_sync_suspend(struct device *dev);
int pm_runtime_put_autosuspend(struct device *dev);
int __pm_runtime_put_autosuspend(struct device *dev);
int pm_runtime_put_sync_autosuspend(struct device *dev);

void pm_runtime_set_autosuspend_delay(struct device *dev, int ms);
void pm_runtime_use_autosuspend(struct device *dev);
void pm_runtime_dont_use_autosuspend(struct device *dev);
void pm_runtime_mark_last_busy(struct device *dev);

#endif
