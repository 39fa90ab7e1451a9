/* Registers and fields as a host reads and writes them. */
#include "sim/board/board.h"

#include <stdlib.h>
#include <string.h>

static mirasim_status check_burst(const mirasim_sensor *sensor, const uint8_t *data, size_t size)
{
    if (size > REGISTER_COUNT || (size > 0 && data == NULL)) {
        return board_fail(sensor->board, MIRASIM_ERROR_ARGUMENT,
                          "a burst needs its data, and takes up to %d bytes", REGISTER_COUNT);
    }
    return MIRASIM_OK;
}

mirasim_status mirasim_sensor_write(mirasim_sensor *sensor, uint16_t address, const uint8_t *data,
                                    size_t size)
{
    RETURN_IF_BUSY(sensor->board)
    mirasim_status status = check_burst(sensor, data, size);
    if (status != MIRASIM_OK) {
        return status;
    }
    if (sensor->model->part->host_write != NULL) {
        return sensor->model->part->host_write(sensor->state, address, data, size);
    }
    uint8_t *bytes = malloc(2 + size);
    if (bytes == NULL) {
        return board_fail(sensor->board, MIRASIM_ERROR_MEMORY, "out of memory");
    }
    bytes[0] = (uint8_t)(address >> 8);
    bytes[1] = (uint8_t)address;
    if (size > 0) {
        memcpy(bytes + 2, data, size);
    }
    const mirasim_i2c_message message = {mirasim_sensor_i2c_address(sensor), false, 2 + size,
                                         bytes};
    status = mirasim_board_i2c_transfer(sensor->board, &message, 1);
    free(bytes);
    return status;
}

mirasim_status mirasim_sensor_read(mirasim_sensor *sensor, uint16_t address, uint8_t *data,
                                   size_t size)
{
    RETURN_IF_BUSY(sensor->board)
    const mirasim_status status = check_burst(sensor, data, size);
    if (status != MIRASIM_OK) {
        return status;
    }
    if (sensor->model->part->host_write != NULL) {
        return board_fail(sensor->board, MIRASIM_ERROR_ARGUMENT, "%s can only be written, not read",
                          sensor->name);
    }
    const uint8_t target = mirasim_sensor_i2c_address(sensor);
    uint8_t pointer[] = {(uint8_t)(address >> 8), (uint8_t)address};
    const mirasim_i2c_message messages[] = {{target, false, sizeof pointer, pointer},
                                            {target, true, size, data}};
    return mirasim_board_i2c_transfer(sensor->board, messages, 2);
}

/* The public part of a field comes first in it. */
static const struct field *inside(const mirasim_field *field)
{
    return (const struct field *)field;
}

uint32_t mirasim_sensor_peek_field(const mirasim_sensor *sensor, const mirasim_field *field)
{
    const struct part *part = sensor->model->part;
    const uint32_t copy = inside(field)->copies > 1 ? part->visible_copy(sensor->state) : 0;
    return register_bank_get_copy(&sensor->bank, (size_t)(inside(field) - part->fields), copy);
}

static mirasim_status write_in_bank(mirasim_sensor *sensor, const struct field *field,
                                    uint32_t value)
{
    const mirasim_field *place = &field->public;
    uint8_t own_bits[FIELD_MAX_BYTES] = {0};
    field_insert(place, own_bits, UINT32_MAX);
    bool shared = false;
    for (uint32_t i = 0; i < place->byte_count; i++) {
        shared = shared || (sensor->bank.listed[field->home + i] & ~own_bits[i]) != 0;
    }
    uint8_t bytes[FIELD_MAX_BYTES] = {0};
    mirasim_status status = MIRASIM_OK;
    if (place->access == MIRASIM_ACCESS_WRITE_ONLY) {
        /* As a driver would, from its own copy. */
        memcpy(bytes, &sensor->bank.values[field->home], place->byte_count);
    } else if (shared) {
        status = mirasim_sensor_read(sensor, place->address, bytes, place->byte_count);
    }
    field_insert(place, bytes, value);
    return status != MIRASIM_OK
               ? status
               : mirasim_sensor_write(sensor, place->address, bytes, place->byte_count);
}

/* Swaps the bank given for the one that was selected. */
static mirasim_status swap_bank(mirasim_sensor *sensor, int32_t *bank)
{
    const struct part *part = sensor->model->part;
    const int32_t wanted = *bank;
    if (wanted == MIRASIM_ANY_BANK) {
        return MIRASIM_OK;
    }
    *bank = (int32_t)register_bank_get(&sensor->bank, part->bank_select);
    return *bank == wanted
               ? MIRASIM_OK
               : write_in_bank(sensor, &part->fields[part->bank_select], (uint32_t)wanted);
}

mirasim_status sensor_write_field(mirasim_sensor *sensor, const struct field *field, uint32_t value)
{
    int32_t bank = field->public.bank;
    mirasim_status status = swap_bank(sensor, &bank);
    status = status != MIRASIM_OK ? status : write_in_bank(sensor, field, value);
    return status != MIRASIM_OK ? status : swap_bank(sensor, &bank);
}

static const mirasim_field *find_field(const mirasim_sensor *sensor, const char *name)
{
    const mirasim_field *field = mirasim_model_find_field(sensor->model, name);
    if (field == NULL) {
        error_set(sensor->board->error, "%s has no register field \"%s\"", sensor->name,
                  name != NULL ? name : "");
    }
    return field;
}

mirasim_status mirasim_sensor_write_field(mirasim_sensor *sensor, const char *field, uint32_t value)
{
    RETURN_IF_BUSY(sensor->board)
    const mirasim_field *found = find_field(sensor, field);
    if (found == NULL) {
        return MIRASIM_ERROR_ARGUMENT;
    }
    if ((uint64_t)value >> found->bits != 0) {
        return board_fail(sensor->board, MIRASIM_ERROR_ARGUMENT,
                          "%u does not fit the %u bits of %s", value, found->bits, found->name);
    }
    return sensor_write_field(sensor, inside(found), value);
}

mirasim_status mirasim_sensor_read_field(mirasim_sensor *sensor, const char *field, uint32_t *value)
{
    RETURN_IF_BUSY(sensor->board)
    const mirasim_field *found = find_field(sensor, field);
    if (found == NULL) {
        return MIRASIM_ERROR_ARGUMENT;
    }
    uint8_t bytes[FIELD_MAX_BYTES] = {0};
    int32_t bank = found->bank;
    mirasim_status status = swap_bank(sensor, &bank);
    status = status != MIRASIM_OK
                 ? status
                 : mirasim_sensor_read(sensor, found->address, bytes, found->byte_count);
    if (status != MIRASIM_OK) {
        return status;
    }
    *value = field_extract(found, bytes);
    return swap_bank(sensor, &bank);
}
