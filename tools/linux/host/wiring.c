/*
 * The sensor's rails and clock, between the driver and the board. What the driver asks for is its
 * own to switch. The board switches the rest, at its place in the datasheet's sequence.
 */
#include "tools/linux/host/driver.h"

#include "sim/core/util.h"
#include "sim/io/words.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

enum { IO_MV = 1800 };

struct stage *wiring_stage_of(mirasim_driver *driver, size_t signal)
{
    for (size_t i = 0; i < driver->stage_count; i++) {
        if (driver->stages[i].signal == signal) {
            return &driver->stages[i];
        }
    }
    return NULL;
}

size_t wiring_find_signal(const mirasim_driver *driver, const char *name)
{
    for (size_t i = 0; i < driver->sensor->signal_count; i++) {
        const mirasim_signal *signal = &driver->sensor->signals[i].public;
        if (signal->kind != MIRASIM_SIGNAL_STATE && strcasecmp(signal->name, name) == 0) {
            return i;
        }
    }
    return NO_SIGNAL;
}

static void drive(mirasim_driver *driver, struct stage *stage, bool on)
{
    const uint32_t value = stage->kind == MIRASIM_SIGNAL_CLOCK ? driver->clock_hz : stage->value;
    stage->on_ps = on && !stage->on ? mirasim_board_time_ps(driver->board) : stage->on_ps;
    stage->on = on;
    pins_set(driver->sensor, stage->signal, on ? value : 0);
}

static void wait_after(mirasim_driver *driver, const struct stage *stage)
{
    const uint64_t due_ps = stage->on_ps + stage->wait_us * MIRASIM_US;
    const uint64_t now_ps = mirasim_board_time_ps(driver->board);
    if (stage->on && due_ps > now_ps) {
        driver_wait(driver, due_ps - now_ps);
    }
}

void wiring_settle(mirasim_driver *driver)
{
    gpio_lines_apply(driver);
    for (size_t i = 0; i < driver->stage_count; i++) {
        struct stage *stage = &driver->stages[i];
        if (!stage->on && stage->drivers) {
            return;
        }
        if (!stage->on) {
            wait_after(driver, i > 0 ? stage - 1 : stage);
            drive(driver, stage, true);
            wait_after(driver, stage);
        }
    }
}

void wiring_switch(mirasim_driver *driver, struct stage *stage, bool on)
{
    if (on) {
        wiring_settle(driver);
    }
    for (struct stage *later = &driver->stages[driver->stage_count - 1];
         !on && stage->on && later > stage; later--) {
        if (later->on && !later->drivers) {
            drive(driver, later, false);
        }
    }
    drive(driver, stage, on);
    if (on) {
        wiring_settle(driver);
    }
}

static bool is_among(const mirasim_driver *driver, const struct stage *stage, uint32_t rails)
{
    return rails >> (stage - driver->stages) & 1;
}

#define FOR_EACH_STAGE(stage, driver)                                                              \
    for (struct stage *stage = (driver)->stages; stage < (driver)->stages + (driver)->stage_count; \
         stage++)

/* By a rail's name or its beginning, as VDD13 is of VDD13A. */
static uint32_t rails_named(mirasim_driver *driver, const char *name)
{
    uint32_t rails = 0;
    FOR_EACH_STAGE (stage, driver) {
        const char *own = driver->sensor->signals[stage->signal].public.name;
        if (stage->kind == MIRASIM_SIGNAL_RAIL && strlen(name) + 1 >= strlen(own) &&
            strncasecmp(own, name, strlen(name)) == 0) {
            rails |= 1U << (stage - driver->stages);
        }
    }
    return rails;
}

/* By the names that bindings give the analogue, the interface and the core supply. */
static uint32_t rails_in_role(mirasim_driver *driver, const char *name)
{
    const int side = word_is(name, "vana avdd vdda vaa analog vdd-analog vdd_a") ? 1
                     : word_is(name, "vddl dvdd vcore vddd core vdd-core vdd_d") ? -1
                                                                                 : 0;
    const bool known = side != 0 || word_is(name, "vdig dovdd vddio iovdd vif vio vdd_io vdddo");
    uint32_t rails = 0;
    FOR_EACH_STAGE (stage, driver) {
        if (known && stage->kind == MIRASIM_SIGNAL_RAIL &&
            (stage->value > IO_MV) - (stage->value < IO_MV) == side) {
            rails |= 1U << (stage - driver->stages);
        }
    }
    return rails;
}

static int64_t take_supply(struct module_host *host, const char *name, bool optional)
{
    mirasim_driver *driver = driver_of(host);
    char key[PROPERTY_NAME_SIZE];
    snprintf(key, sizeof key, "%s-supply", name);
    const struct property_entry *given = properties_find(driver->properties, key);
    uint32_t rails = 0;
    if (given == NULL) {
        rails = rails_named(driver, name);
        rails = rails != 0 ? rails : rails_in_role(driver, name);
    } else {
        struct slice rest = {given->value, strlen(given->value)};
        for (struct word word; next_word(&rest, ",", &word);) {
            rails |= rails_named(driver, word.text);
        }
    }
    FOR_EACH_STAGE (stage, driver) {
        stage->drivers |= is_among(driver, stage, rails);
    }
    if (rails == 0 && (given != NULL ? !given->removed : !optional)) {
        driver_report(driver, DRIVER_BOARD,
                      "the supply %s feeds none of the sensor's rails. The property %s can name "
                      "one, such as %s.",
                      name, key, driver->sensor->signals[driver->stages[0].signal].public.name);
    }
    return rails == 0 && optional ? NO_SUCH_SUPPLY : (int64_t)rails;
}

static uint32_t rail_mv(struct module_host *host, uint32_t rails)
{
    return rails != 0 ? driver_of(host)->stages[__builtin_ctz(rails)].value : 0;
}

static void set_rail_mv(struct module_host *host, uint32_t rails, uint32_t millivolts)
{
    mirasim_driver *driver = driver_of(host);
    FOR_EACH_STAGE (stage, driver) {
        if (is_among(driver, stage, rails)) {
            stage->value = millivolts;
            drive(driver, stage, stage->on);
        }
    }
}

/* The kernel enables a bulk of supplies in no order, which leaves their sequence to the board. */
static void switch_rails(struct module_host *host, uint32_t rails, bool on, bool in_bulk)
{
    mirasim_driver *driver = driver_of(host);
    gpio_lines_apply(driver);
    for (size_t i = 0; i < driver->stage_count; i++) {
        const size_t place = on ? i : driver->stage_count - 1 - i;
        if (rails >> place & 1) {
            wiring_switch(driver, &driver->stages[place], on);
            if (in_bulk || rails >> place > 1) {
                wait_after(driver, &driver->stages[place]);
            }
        }
    }
}

static struct stage *clock_stage(mirasim_driver *driver)
{
    return wiring_stage_of(driver, driver->sensor->model->part->clock_signal);
}

static void take_clock(struct module_host *host)
{
    clock_stage(driver_of(host))->drivers = true;
}

static uint32_t clock_hz(struct module_host *host)
{
    uint64_t told[MAX_PROPERTY_NUMBERS];
    return host->property_numbers(host, "clock-frequency", told) > 0 ? (uint32_t)told[0]
                                                                     : driver_of(host)->clock_hz;
}

static void change_clock(mirasim_driver *driver, uint32_t hz)
{
    driver->clock_hz = hz;
    drive(driver, clock_stage(driver), clock_stage(driver)->on);
}

static void set_clock_hz(struct module_host *host, uint64_t hz)
{
    mirasim_driver *driver = driver_of(host);
    if (!driver->clock_fixed && device_tree_given(driver, "clock-frequency") == NULL) {
        change_clock(driver, (uint32_t)MIN(MAX(hz, MIN_CLOCK_HZ), MAX_CLOCK_HZ));
    }
}

static void switch_clock(struct module_host *host, bool on)
{
    gpio_lines_apply(driver_of(host));
    wiring_switch(driver_of(host), clock_stage(driver_of(host)), on);
}

int mirasim_driver_set_clock_hz(mirasim_driver *driver, uint32_t hz)
{
    if (sensor_check_clock(driver->sensor, MAX(hz, 1)) != MIRASIM_OK) {
        return -EINVAL;
    }
    driver->clock_fixed = true;
    change_clock(driver, hz);
    return 0;
}

void wiring_init(mirasim_driver *driver)
{
    const mirasim_sensor *sensor = driver->sensor;
    const struct part *part = sensor->model->part;
    for (const struct step *step = part->power_up; step->kind != STEP_END; step++) {
        if (step->kind == STEP_WAIT_US && driver->stage_count > 0) {
            driver->stages[driver->stage_count - 1].wait_us += step->value;
        } else if (step->kind == STEP_CLOCK_ON || (step->kind == STEP_SIGNAL && step->value != 0)) {
            const size_t signal = step->kind == STEP_SIGNAL ? step->target : part->clock_signal;
            driver->stages[driver->stage_count++] = (struct stage){
                .signal = signal, .kind = part->signals[signal].kind, .value = step->value};
        } else if (step->kind == STEP_SIGNAL) {
            pins_set(driver->sensor, step->target, 0);
        }
    }
    driver->clock_fixed = sensor->board_clock_hz != 0;
    driver->clock_hz = driver->clock_fixed ? sensor->board_clock_hz : part->usual_clock_hz;
    driver->host.take_supply = take_supply;
    driver->host.rail_mv = rail_mv;
    driver->host.set_rail_mv = set_rail_mv;
    driver->host.switch_rails = switch_rails;
    driver->host.take_clock = take_clock;
    driver->host.clock_hz = clock_hz;
    driver->host.set_clock_hz = set_clock_hz;
    driver->host.switch_clock = switch_clock;
}
