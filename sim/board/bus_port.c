/* Joins each sensor's register bank to the board's I2C bus. */
#include "sim/board/board.h"

#include "sim/core/name_list.h"

#include <stdio.h>

enum { MAX_MESSAGE_SIZE = 2 + REGISTER_COUNT, MAX_MESSAGES = 1024 };

static void trace_register(const mirasim_sensor *sensor, mirasim_bus_event_kind kind,
                           uint16_t address, uint8_t value)
{
    mirasim_board *board = sensor->board;
    const mirasim_bus_event event = {.time_ps = board->timeline.now_ps,
                                     .kind = kind,
                                     .i2c_address = sensor->selected_as,
                                     .sensor = sensor,
                                     .register_address = address,
                                     .value = value};
    CALL_USER(board, board->on_bus, board->bus_user, &event)
}

static bool select_sensor(void *context, uint8_t address, bool read)
{
    mirasim_sensor *sensor = context;
    const struct part *part = sensor->model->part;
    if (sensor->absent || sensor->board->naking ||
        !part->i2c_select(sensor->state, address, read)) {
        return false;
    }
    if (sensor->board->bus.hz > part->max_i2c_hz) {
        board_report(sensor->board, sensor, &BOARD_RULES[RULE_I2C_TOO_FAST],
                     "SCL runs at %u Hz. Keep it to %u Hz or less.", sensor->board->bus.hz,
                     part->max_i2c_hz);
    }
    sensor->selected_as = address;
    cci_begin_message(&sensor->pointer);
    return true;
}

static bool sensor_responds(void *context)
{
    return mirasim_sensor_activity(context) != MIRASIM_ACTIVITY_OFF;
}

static uint16_t locate(const mirasim_sensor *sensor, uint16_t address)
{
    const struct part *part = sensor->model->part;
    return part->locate != NULL ? part->locate(sensor->state, address) : address;
}

const mirasim_field *mirasim_sensor_field_at(const mirasim_sensor *sensor, uint16_t address,
                                             size_t index)
{
    const struct part *part = sensor->model->part;
    const uint16_t place = locate(sensor, address);
    for (size_t i = 0; i < part->field_count; i++) {
        if (field_stored_at(&part->fields[i], place) && index-- == 0) {
            return &part->fields[i].public;
        }
    }
    return NULL;
}

static void write_sensor(void *context, uint8_t byte)
{
    mirasim_sensor *sensor = context;
    if (cci_take_address_byte(&sensor->pointer, byte)) {
        return;
    }
    const uint16_t address = cci_next_register(&sensor->pointer);
    const uint16_t place = locate(sensor, address);
    const uint8_t previous = sensor->bank.values[place];
    const mirasim_field *read_only = register_bank_write(&sensor->bank, place, byte);
    trace_register(sensor, MIRASIM_BUS_WRITE, address, byte);
    if (read_only != NULL) {
        board_report(sensor->board, sensor, &BOARD_RULES[RULE_READ_ONLY],
                     "%s at 0x%04X is read-only, so the write had no effect. Leave it out.",
                     read_only->name, address);
    }
    sensor->model->part->register_written(sensor->state, address, byte, previous);
}

static uint8_t read_sensor(void *context)
{
    mirasim_sensor *sensor = context;
    const uint16_t address = cci_next_register(&sensor->pointer);
    const uint8_t value = sensor->bank.values[locate(sensor, address)];
    trace_register(sensor, MIRASIM_BUS_READ, address, value);
    sensor->model->part->register_was_read(sensor->state, address);
    return value;
}

void bus_port_attach(mirasim_sensor *sensor)
{
    sensor->target = (struct i2c_target){.select = select_sensor,
                                         .responds = sensor_responds,
                                         .write = write_sensor,
                                         .read = read_sensor,
                                         .context = sensor};
    i2c_attach(&sensor->board->bus, &sensor->target);
}

void chip_reset_registers(struct chip *chip)
{
    register_bank_reset(chip->bank);
    chip->sensor->pointer = (struct cci_pointer){0};
}

/* A sensor that ignores its own address has already said why, unless it was told to. */
static void explain_nak(mirasim_board *board, uint8_t address)
{
    struct name_list present = {0};
    bool eight_bit_form = false;
    for (size_t i = 0; i < board->sensor_count; i++) {
        const uint8_t own = mirasim_sensor_i2c_address(board->sensors[i]);
        if (own == 0) {
            continue;
        }
        if (own == address && (board->naking || board->sensors[i]->absent)) {
            board_report(board, NULL, &BOARD_RULES[RULE_I2C_FAULT],
                         "address 0x%02X got no acknowledge, as was asked for.", address);
        }
        if (own == address) {
            return;
        }
        char entry[BOARD_NAME_SIZE + 16];
        snprintf(entry, sizeof entry, "%s at 0x%02X", board->sensors[i]->name, own);
        name_list_add(&present, entry);
        eight_bit_form = eight_bit_form || address == (own << 1 & 0x7F);
    }
    board_report(board, NULL, &BOARD_RULES[RULE_I2C_NAK],
                 "nothing acknowledged address 0x%02X. The bus has %s.%s", address,
                 present.text[0] != '\0' ? present.text : "no sensor",
                 eight_bit_form ? " Give the 7-bit address, without the read/write bit." : "");
}

static void check_address(void *context, uint8_t address, bool read, uint32_t acknowledged)
{
    mirasim_board *board = context;
    if (acknowledged == 0) {
        const mirasim_bus_event event = {
            .time_ps = board->timeline.now_ps, .kind = MIRASIM_BUS_NAK, .i2c_address = address};
        CALL_USER(board, board->on_bus, board->bus_user, &event)
        explain_nak(board, address);
    } else if (acknowledged > 1 && read) {
        board_report(board, NULL, &BOARD_RULES[RULE_I2C_ADDRESS_CLASH],
                     "%u sensors answered a read from 0x%02X. Give each its own address with its "
                     "address pins.",
                     acknowledged, address);
    }
}

void bus_port_init(mirasim_board *board)
{
    board->bus = (struct i2c_bus){.timeline = &board->timeline,
                                  .hz = 400000,
                                  .scl.public = {"SCL", NULL, MIRASIM_SIGNAL_BUS, 0, 1},
                                  .sda.public = {"SDA", NULL, MIRASIM_SIGNAL_BUS, 0, 1},
                                  .addressed = check_address,
                                  .context = board};
    board_trace_signal(board, &board->bus.scl, &board->bus_traces[0]);
    board_trace_signal(board, &board->bus.sda, &board->bus_traces[1]);
}

mirasim_status mirasim_board_set_i2c_hz(mirasim_board *board, uint32_t hz)
{
    RETURN_IF_BUSY(board)
    if (hz < 1000 || hz > 3400000) {
        return board_fail(board, MIRASIM_ERROR_ARGUMENT,
                          "a bus clock of %u Hz is not 1 kHz to 3.4 MHz", hz);
    }
    board->bus.hz = hz;
    return MIRASIM_OK;
}

static mirasim_status check_messages(const mirasim_board *board,
                                     const mirasim_i2c_message *messages, size_t count)
{
    if (messages == NULL || count == 0 || count > MAX_MESSAGES) {
        return board_fail(board, MIRASIM_ERROR_ARGUMENT, "a transfer takes 1 to %d messages",
                          MAX_MESSAGES);
    }
    for (const mirasim_i2c_message *message = messages; message < messages + count; message++) {
        if (message->address > 0x7F) {
            return board_fail(board, MIRASIM_ERROR_ARGUMENT,
                              "0x%02X is not a 7-bit address; its 7-bit form is 0x%02X",
                              message->address, message->address >> 1);
        }
        if (message->size > MAX_MESSAGE_SIZE || (message->size > 0 && message->data == NULL)) {
            return board_fail(board, MIRASIM_ERROR_ARGUMENT,
                              "a message needs its data, and takes up to %d bytes",
                              MAX_MESSAGE_SIZE);
        }
    }
    return board_check_time(board, 0);
}

mirasim_status mirasim_board_i2c_transfer(mirasim_board *board, const mirasim_i2c_message *messages,
                                          size_t count)
{
    RETURN_IF_BUSY(board)
    const mirasim_status status = check_messages(board, messages, count);
    if (status != MIRASIM_OK) {
        return status;
    }
    board->naking = board->transfers_to_nak > 0 && --board->transfers_to_nak == 0;
    const size_t done = i2c_transfer(&board->bus, messages, count);
    if (board->fault != MIRASIM_OK || done == count) {
        return board_take_fault(board);
    }
    return board_fail(board, MIRASIM_ERROR_NAK, "no acknowledge from address 0x%02X",
                      messages[done].address);
}

mirasim_status mirasim_board_nak_transfer(mirasim_board *board, uint64_t n)
{
    RETURN_IF_BUSY(board)
    board->transfers_to_nak = n;
    return MIRASIM_OK;
}
