/* Errors, diagnostics and traces: all that the board tells its user about a run. */
#include "sim/board/board.h"

#include <stdarg.h>
#include <stdio.h>

const mirasim_rule BOARD_RULES[BOARD_RULE_COUNT] = {
    [RULE_I2C_NAK] = {"i2c-nak", MIRASIM_SEVERITY_WARNING,
                      "No sensor has the address of a transfer.", "I2C-bus specification 3.1.6"},
    [RULE_I2C_FAULT] = {"i2c-fault", MIRASIM_SEVERITY_NOTE, "A transfer failed on demand.",
                        "a fault injected by the user"},
    [RULE_I2C_ADDRESS_CLASH] = {"i2c-address-clash", MIRASIM_SEVERITY_ERROR,
                                "Several sensors answer one read, which mixes their data.",
                                "I2C-bus specification 3.1.10"},
    [RULE_I2C_TOO_FAST] = {"i2c-too-fast", MIRASIM_SEVERITY_WARNING,
                           "SCL is faster than the sensor is specified for.",
                           "the datasheet's bus timing"},
    [RULE_READ_ONLY] = {"read-only-register", MIRASIM_SEVERITY_WARNING,
                        "A write to a read-only register is acknowledged and ignored.",
                        "the register reference"},
};

const char *mirasim_board_error(const mirasim_board *board)
{
    return board->error->text;
}

mirasim_status board_fail(const mirasim_board *board, mirasim_status status, const char *format,
                          ...)
{
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(board->error->text, sizeof board->error->text, format, arguments);
    va_end(arguments);
    return status;
}

mirasim_status chip_fail(const struct chip *chip, mirasim_status status, const char *format, ...)
{
    struct error *error = chip->sensor->board->error;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(error->text, sizeof error->text, format, arguments);
    va_end(arguments);
    return status;
}

mirasim_status board_take_fault(mirasim_board *board)
{
    const mirasim_status fault = board->fault;
    board->fault = MIRASIM_OK;
    return fault;
}

static PRINTF_LIKE(4, 0) void report(mirasim_board *board, const mirasim_sensor *sensor,
                                     const mirasim_rule *rule, const char *format,
                                     va_list arguments)
{
    char message[DIAGNOSTIC_MESSAGE_SIZE];
    vsnprintf(message, sizeof message, format, arguments);
    const mirasim_diagnostic *entry =
        diagnostics_add(&board->diagnostics, rule, sensor, board->timeline.now_ps, message);
    if (entry == NULL) {
        board->fault = board_fail(board, MIRASIM_ERROR_MEMORY, "out of memory");
    } else if (entry->count == 1) {
        CALL_USER(board, board->on_diagnostic, board->diagnostic_user, entry)
    }
}

void board_report(mirasim_board *board, const mirasim_sensor *sensor, const mirasim_rule *rule,
                  const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    report(board, sensor, rule, format, arguments);
    va_end(arguments);
}

void chip_report(struct chip *chip, size_t rule, const char *format, ...)
{
    const mirasim_sensor *sensor = chip->sensor;
    va_list arguments;
    va_start(arguments, format);
    report(sensor->board, sensor, &sensor->model->part->rules[rule], format, arguments);
    va_end(arguments);
}

const mirasim_diagnostic *mirasim_board_diagnostic_at(const mirasim_board *board, size_t index)
{
    return diagnostics_at(&board->diagnostics, index);
}

void mirasim_board_on_diagnostic(mirasim_board *board, mirasim_diagnostic_fn *callback, void *user)
{
    board->on_diagnostic = callback;
    board->diagnostic_user = user;
}

static void trace_change(void *context, const struct signal *signal)
{
    mirasim_board *board = context;
    CALL_USER(board, board->on_signal, board->signal_user, board->timeline.now_ps, &signal->public)
}

void board_trace_signal(mirasim_board *board, struct signal *signal,
                        struct signal_listener *listener)
{
    signal->public.index = board->signal_count;
    board->signals[board->signal_count++] = signal;
    *listener = (struct signal_listener){.changed = trace_change, .context = board};
    signal_listen(signal, listener);
}

const mirasim_signal *mirasim_board_signal_at(const mirasim_board *board, size_t index)
{
    return index < board->signal_count ? &board->signals[index]->public : NULL;
}

void mirasim_board_on_signal(mirasim_board *board, mirasim_signal_fn *callback, void *user)
{
    board->on_signal = callback;
    board->signal_user = user;
}

void mirasim_board_on_bus(mirasim_board *board, mirasim_bus_fn *callback, void *user)
{
    board->on_bus = callback;
    board->bus_user = user;
}
