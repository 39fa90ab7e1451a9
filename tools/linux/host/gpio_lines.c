/* The driver's GPIOs. Where several lead to one pin, it is high only while all of them are. */
#include "tools/linux/host/driver.h"

#include "sim/io/words.h"

#include <stdio.h>
#include <string.h>

#define HOLDS_IN_RESET "reset rst nreset xclr powerdown power-down shutdown standby"
#define LETS_RUN "enable en pwdn xshutdown xshut"

static size_t reset_signal(const mirasim_driver *driver)
{
    for (size_t i = 0; i < driver->stage_count; i++) {
        const struct stage *stage = &driver->stages[i];
        if (stage->kind != MIRASIM_SIGNAL_RAIL && stage->kind != MIRASIM_SIGNAL_CLOCK) {
            return stage->signal;
        }
    }
    return NO_SIGNAL;
}

static size_t find_pin(const mirasim_driver *driver, const char *name)
{
    char pin[WORD_SIZE];
    snprintf(pin, sizeof pin, "%s", name);
    for (char *dash = pin; (dash = strchr(dash, '-')) != NULL;) {
        *dash = '_';
    }
    return wiring_find_signal(driver, pin);
}

/* The property is a pin and perhaps "active-low", or either alone. */
static void route(const mirasim_driver *driver, struct gpio_line *line, const char *property)
{
    line->active_low = word_is(line->name, HOLDS_IN_RESET);
    line->signal = line->active_low || word_is(line->name, LETS_RUN) ? reset_signal(driver)
                                                                     : find_pin(driver, line->name);
    struct slice rest = {property, strlen(property)};
    for (struct word word; next_word(&rest, ",", &word);) {
        if (word_is(word.text, "active-low active-high")) {
            line->active_low = word_is(word.text, "active-low");
        } else {
            line->signal = find_pin(driver, word.text);
        }
    }
}

static int take_line(struct module_host *host, const char *name, bool optional)
{
    mirasim_driver *driver = driver_of(host);
    struct observations *seen = &driver->seen;
    char key[PROPERTY_NAME_SIZE];
    snprintf(key, sizeof key, "%s%sgpios", name, name[0] != '\0' ? "-" : "");
    const struct property_entry *given = properties_find(driver->properties, key);
    struct gpio_line line = {0};
    snprintf(line.name, sizeof line.name, "%s", name);
    route(driver, &line, given != NULL ? given->value : "");
    size_t place = 0;
    while (place < seen->line_count && strcmp(seen->lines[place].name, line.name) != 0) {
        place++;
    }
    if (place == MAX_LINES ||
        (given != NULL ? given->removed : optional && line.signal == NO_SIGNAL)) {
        return NO_LINE;
    }
    if (line.signal == NO_SIGNAL) {
        driver_report(driver, DRIVER_BOARD,
                      "the GPIO \"%s\" leads to none of the sensor's pins. The property %s can "
                      "name one.",
                      name, key);
    } else if (wiring_stage_of(driver, line.signal) != NULL) {
        wiring_stage_of(driver, line.signal)->drivers = true;
    }
    if (place == seen->line_count) {
        seen->lines[seen->line_count++] = line;
    }
    return (int)place;
}

static void drive_pin(mirasim_driver *driver, size_t signal)
{
    bool high = true;
    for (size_t i = 0; i < driver->seen.line_count; i++) {
        const struct gpio_line *line = &driver->seen.lines[i];
        high &= line->signal != signal || !line->driven || line->level != line->active_low;
    }
    struct stage *stage = wiring_stage_of(driver, signal);
    if (stage != NULL) {
        wiring_switch(driver, stage, high);
    } else {
        mirasim_sensor_set_pin(driver->sensor, driver->sensor->signals[signal].public.name, high);
    }
}

void gpio_lines_apply(mirasim_driver *driver)
{
    const size_t count = driver->lines_changed ? driver->seen.line_count : 0;
    driver->lines_changed = false;
    for (size_t i = 0; i < count; i++) {
        if (driver->seen.lines[i].driven && driver->seen.lines[i].signal != NO_SIGNAL) {
            drive_pin(driver, driver->seen.lines[i].signal);
        }
    }
}

/* The numbers of the older calls are the driver's to get wrong. */
static struct gpio_line *line_at(struct module_host *host, int number)
{
    return &driver_of(host)->seen.lines[(size_t)number % MAX_LINES];
}

static void set_line(struct module_host *host, int number, bool level, bool on_request)
{
    mirasim_driver *driver = driver_of(host);
    struct gpio_line *line = line_at(host, number);
    if (!on_request) {
        gpio_lines_apply(driver);
    }
    line->driven = true;
    line->level = level;
    line->levels_seen[level] = true;
    line->set_since_request = !on_request;
    driver->lines_changed = true;
    if (!on_request) {
        gpio_lines_apply(driver);
    }
}

static bool get_line(struct module_host *host, int number)
{
    const struct gpio_line *line = line_at(host, number);
    if (line->driven || line->signal == NO_SIGNAL) {
        return line->level;
    }
    return (driver_of(host)->sensor->signals[line->signal].public.value != 0) != line->active_low;
}

static bool line_is_active_low(struct module_host *host, int number)
{
    return line_at(host, number)->active_low;
}

void gpio_lines_note_first_transfer(mirasim_driver *driver)
{
    for (size_t i = 0; i < driver->seen.line_count; i++) {
        struct gpio_line *line = &driver->seen.lines[i];
        line->held_reset_at_first_transfer = line->signal == reset_signal(driver) &&
                                             line->set_since_request &&
                                             line->level == line->active_low;
    }
}

void gpio_lines_init(mirasim_driver *driver)
{
    driver->host.take_line = take_line;
    driver->host.set_line = set_line;
    driver->host.get_line = get_line;
    driver->host.line_is_active_low = line_is_active_low;
}
