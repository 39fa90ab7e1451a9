/* The public calls, and the bus, time and log that a module is lent. */
#include "tools/linux/host/driver.h"

#include "sim/core/name_list.h"
#include "sim/core/util.h"
#include "sim/io/quantity.h"

#include <dlfcn.h>
#include <errno.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

/* A sensor may finish one frame and expose another before a change shows. */
enum { FRAMES_TO_SETTLE = 3, BITS_A_BUS_BYTE = 9 };

const mirasim_rule DRIVER_RULES[DRIVER_RULE_COUNT] = {
#define RULE(name, id, severity, summary) {id, MIRASIM_SEVERITY_##severity, summary, ""},
#include "tools/linux/rules.def"
#undef RULE
};

const mirasim_rule *mirasim_driver_rule_at(size_t index)
{
    return index < DRIVER_RULE_COUNT ? &DRIVER_RULES[index] : NULL;
}

static void report(struct module_host *host, enum driver_rule rule, const char *text)
{
    mirasim_driver *driver = driver_of(host);
    const bool in_callback = driver->board->in_callback;
    board_report(driver->board, driver->sensor, &DRIVER_RULES[rule], "%s", text);
    driver->board->in_callback = in_callback;
}

void driver_report(mirasim_driver *driver, enum driver_rule rule, const char *format, ...)
{
    char text[DIAGNOSTIC_MESSAGE_SIZE];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    report(&driver->host, rule, text);
}

void driver_wait(mirasim_driver *driver, uint64_t duration_ps)
{
    driver->simulating = true;
    driver->host.cancelled =
        driver->host.cancelled ||
        (driver->wait != NULL ? !driver->wait(driver->wait_user, duration_ps)
                              : mirasim_board_advance_ps(driver->board, duration_ps) != MIRASIM_OK);
    driver->simulating = false;
}

static void pass_time(struct module_host *host, uint64_t duration_ps)
{
    gpio_lines_apply(driver_of(host));
    driver_wait(driver_of(host), duration_ps);
}

static uint64_t now_ps(struct module_host *host)
{
    return mirasim_board_time_ps(driver_of(host)->board);
}

static void log_line(struct module_host *host, int level, const char *text)
{
    const mirasim_driver *driver = driver_of(host);
    CALL_USER(driver->board, driver->on_log, driver->log_user, level, text)
}

static void wished(struct module_host *host, enum wish wish, uint64_t value)
{
    uint64_t *wishes = driver_of(host)->seen.wishes[wish];
    const uint64_t most = wish == WISH_CLOCK ? MAX_CLOCK_HZ : 10 * (uint64_t)MAX_CLOCK_HZ;
    for (size_t i = 0; i < MAX_WISHES && value >= MIN_CLOCK_HZ && value <= most; i++) {
        if (wishes[i] == 0 || wishes[i] == value) {
            wishes[i] = value;
            return;
        }
    }
}

static int stand_in_for_chip(mirasim_driver *driver, const mirasim_i2c_message *messages,
                             size_t count)
{
    driver_report(driver, DRIVER_BOARD,
                  "the driver has another chip at 0x%02X, which is not simulated: it acknowledges "
                  "everything and reads as 0.",
                  messages->address);
    for (size_t i = 0; i < count; i++) {
        memset(messages[i].data, 0, messages[i].read ? messages[i].size : 0);
        driver_wait(driver,
                    (1 + messages[i].size) * BITS_A_BUS_BYTE * (MIRASIM_S / driver->board->bus.hz));
    }
    return 0;
}

static int transfer(struct module_host *host, const mirasim_i2c_message *messages, size_t count,
                    bool other_chip)
{
    mirasim_driver *driver = driver_of(host);
    wiring_settle(driver);
    for (size_t i = 0; i < driver->board->sensor_count; i++) {
        other_chip &= mirasim_sensor_i2c_address(driver->board->sensors[i]) != messages->address;
    }
    if (other_chip) {
        return stand_in_for_chip(driver, messages, count);
    }
    if (driver->seen.transfers++ == 0) {
        gpio_lines_note_first_transfer(driver);
    }
    driver->simulating = true;
    const mirasim_status status = mirasim_board_i2c_transfer(driver->board, messages, count);
    driver->seen.acknowledged += status == MIRASIM_OK;
    /* However short, a wait lets the caller cancel. */
    driver_wait(driver, 1);
    return status == MIRASIM_OK ? 0 : status == MIRASIM_ERROR_NAK ? -ENXIO : -EIO;
}

int mirasim_driver_load(mirasim_sensor *sensor, const char *module_path, mirasim_driver **loaded)
{
    struct error *error = sensor->board->error;
    *loaded = NULL;
    if (module_path == NULL || mirasim_sensor_i2c_address(sensor) == 0) {
        error_set(error,
                  module_path == NULL ? "no module was named for %s"
                                      : "%s is not on the I2C bus, so it takes no driver",
                  sensor->name);
        return -EINVAL;
    }
    mirasim_driver *driver = malloc(sizeof *driver);
    if (driver == NULL) {
        error_set(error, "out of memory");
        return -ENOMEM;
    }
    *driver = (mirasim_driver){.host = {.model = sensor->model->description.name,
                                        .now_ps = now_ps,
                                        .wait = pass_time,
                                        .log = log_line,
                                        .report = report,
                                        .wished = wished,
                                        .transfer = transfer},
                               .sensor = sensor,
                               .board = sensor->board,
                               .next_work_ps = UINT64_MAX};
    if (!module_open(driver, module_path) || !device_tree_init(driver)) {
        mirasim_driver_unload(driver);
        return -ENOEXEC;
    }
    wiring_init(driver);
    gpio_lines_init(driver);
    *loaded = driver;
    return 0;
}

void mirasim_driver_unload(mirasim_driver *driver)
{
    if (driver == NULL) {
        return;
    }
    if (driver->entry != NULL) {
        driver->entry->release();
    }
    if (driver->library != NULL) {
        dlclose(driver->library);
    }
    properties_free(driver->properties);
    free(driver);
}

void mirasim_driver_on_log(mirasim_driver *driver, mirasim_driver_log_fn *callback, void *user)
{
    driver->on_log = callback;
    driver->log_user = user;
}

static int enter(mirasim_driver *driver, struct module_call *call)
{
    struct error *error = driver->board->error;
    if (driver->board->in_callback) {
        error_set(error, "a driver cannot be called from a callback");
        return -EBUSY;
    }
    call->next_work_ps = UINT64_MAX;
    driver->busy_with = call->what;
    const int result = driver->entry->call(&driver->host, call);
    driver->busy_with = NULL;
    driver->next_work_ps = call->next_work_ps;
    gpio_lines_apply(driver);
    if (result != 0 && call->cause != NULL) {
        error_set(error, "%s failed: %s", call->what, call->cause);
    } else if (result != 0) {
        error_set(error, "%s failed with %d (%s)", call->what, result, strerror(-result));
    }
    return result;
}

static int perform(mirasim_driver *driver, enum operation operation, const char *what)
{
    return enter(driver, &(struct module_call){.operation = operation, .what = what});
}

static int renew_claims(mirasim_driver *driver, uint64_t frames_to_settle)
{
    struct module_call call = {.operation = OPERATION_GET_CLAIMS, .what = "get_fmt"};
    driver->settled_frame = UINT64_MAX;
    const int result = driver->streaming ? enter(driver, &call) : 0;
    driver->claims = call.claims;
    driver->settled_frame = driver->sensor->frame_count + frames_to_settle;
    return result;
}

int mirasim_driver_probe(mirasim_driver *driver)
{
    return perform(driver, OPERATION_PROBE, "probe");
}

int mirasim_driver_start(mirasim_driver *driver)
{
    const int result = perform(driver, OPERATION_START, "starting the stream");
    if (result != 0) {
        return result;
    }
    /* A frame that is already on its way may be from before the controls were written. */
    const bool under_way = driver->sensor->readout.active;
    driver->streaming = true;
    driver->first_frame = driver->sensor->frame_count;
    return renew_claims(driver, under_way);
}

int mirasim_driver_stop(mirasim_driver *driver)
{
    driver->streaming = driver->streaming && driver->board->in_callback;
    const int result = perform(driver, OPERATION_STOP, "stopping the stream");
    if (result == 0 && mirasim_sensor_activity(driver->sensor) == MIRASIM_ACTIVITY_STREAMING) {
        driver_report(driver, DRIVER_STILL_STREAMING,
                      "the driver has stopped the stream, but the sensor was not told to stop.");
    }
    return result;
}

int mirasim_driver_suspend(mirasim_driver *driver)
{
    return perform(driver, OPERATION_SUSPEND, "suspend");
}

int mirasim_driver_resume(mirasim_driver *driver)
{
    return perform(driver, OPERATION_RESUME, "resume");
}

int mirasim_driver_remove(mirasim_driver *driver)
{
    const int stopped = driver->streaming ? mirasim_driver_stop(driver) : 0;
    const int removed = perform(driver, OPERATION_REMOVE, "remove");
    return removed != 0 ? removed : stopped;
}

int mirasim_driver_advance_ps(mirasim_driver *driver, uint64_t duration_ps)
{
    if (board_check_time(driver->board, duration_ps) != MIRASIM_OK) {
        return -EINVAL;
    }
    const uint64_t end_ps = now_ps(&driver->host) + duration_ps;
    int result = perform(driver, OPERATION_RUN_WORK, "delayed work");
    while (result == 0 && now_ps(&driver->host) < end_ps) {
        driver_wait(driver, MIN(end_ps, driver->next_work_ps) - now_ps(&driver->host));
        result = driver->host.cancelled ? -ECANCELED
                                        : perform(driver, OPERATION_RUN_WORK, "delayed work");
    }
    return result;
}

static const mirasim_driver_format *fetch_format(mirasim_driver *driver, struct module_call call)
{
    if (enter(driver, &call) != 0) {
        return NULL;
    }
    const struct bus_code *code = bus_code_find(call.format.code);
    driver->format = call.format;
    driver->format.code_name = code != NULL ? code->name : "";
    return &driver->format;
}

const mirasim_driver_format *mirasim_driver_format_at(mirasim_driver *driver, size_t index)
{
    return fetch_format(driver, (struct module_call){.operation = OPERATION_LIST_FORMAT,
                                                     .what = "listing the formats",
                                                     .index = index});
}

const mirasim_driver_format *mirasim_driver_active_format(mirasim_driver *driver)
{
    return fetch_format(driver,
                        (struct module_call){.operation = OPERATION_GET_FORMAT, .what = "get_fmt"});
}

int mirasim_driver_set_format(mirasim_driver *driver, uint32_t code, uint32_t width,
                              uint32_t height)
{
    const int result = enter(driver, &(struct module_call){.operation = OPERATION_SET_FORMAT,
                                                           .what = "set_fmt",
                                                           .format = {code, NULL, width, height}});
    return result != 0 ? result : renew_claims(driver, FRAMES_TO_SETTLE);
}

static int list_control(mirasim_driver *driver, size_t index, struct module_call *call)
{
    *call = (struct module_call){
        .operation = OPERATION_LIST_CONTROL, .what = "listing the controls", .index = index};
    const int result = enter(driver, call);
    driver->control = call->control;
    return result;
}

const mirasim_driver_control *mirasim_driver_control_at(mirasim_driver *driver, size_t index)
{
    struct module_call call;
    return list_control(driver, index, &call) == 0 ? &driver->control : NULL;
}

static int find_control(mirasim_driver *driver, const char *name, struct module_call *call)
{
    struct name_list known = {0};
    uint64_t id = 0;
    name = name != NULL ? name : "";
    const bool by_id = parse_integer(name, &id);
    const char *symbol = name + (strncasecmp(name, "V4L2_CID_", 9) == 0 ? 9 : 0);
    int result = 0;
    for (size_t i = 0; (result = list_control(driver, i, call)) == 0; i++) {
        if (by_id ? id == call->control.id
                  : strcasecmp(name, call->control.name) == 0 ||
                        (call->control_symbol != NULL &&
                         strcasecmp(symbol, call->control_symbol) == 0)) {
            return 0;
        }
        name_list_add(&known, call->control.name);
    }
    if (result == -ENOENT) {
        error_set(driver->board->error, "the driver has no control '%.100s'; it has %s", name,
                  known.text[0] != '\0' ? known.text : "none");
    }
    return result;
}

const mirasim_driver_control *mirasim_driver_find_control(mirasim_driver *driver, const char *name)
{
    struct module_call call;
    return find_control(driver, name, &call) == 0 ? &driver->control : NULL;
}

static int access_control(mirasim_driver *driver, const char *name, enum operation operation,
                          int64_t *value)
{
    struct module_call call;
    int result = find_control(driver, name, &call);
    if (result == 0) {
        snprintf(driver->access, sizeof driver->access, "%s the control %s",
                 operation == OPERATION_SET_CONTROL ? "setting" : "reading", call.control.name);
        call.operation = operation;
        call.what = driver->access;
        call.control.value = *value;
        result = enter(driver, &call);
        *value = call.control.value;
    }
    return result;
}

int mirasim_driver_set_control(mirasim_driver *driver, const char *name, int64_t value)
{
    const int result = access_control(driver, name, OPERATION_SET_CONTROL, &value);
    return result != 0 ? result : renew_claims(driver, FRAMES_TO_SETTLE);
}

int mirasim_driver_get_control(mirasim_driver *driver, const char *name, int64_t *value)
{
    *value = 0;
    return access_control(driver, name, OPERATION_GET_CONTROL, value);
}
