#include "sim/core/registers.h"

#include <string.h>

static uint64_t field_mask(const mirasim_field *field)
{
    return ((UINT64_C(1) << field->bits) - 1) << field->shift;
}

/* The bit of the field's integer at which its index-th byte begins. */
static uint32_t byte_position(const mirasim_field *field, uint32_t index)
{
    return 8 * (field->big_endian ? field->byte_count - 1U - index : index);
}

uint32_t field_extract(const mirasim_field *field, const uint8_t *bytes)
{
    uint64_t word = 0;
    for (uint32_t i = 0; i < field->byte_count; i++) {
        word |= (uint64_t)bytes[i] << byte_position(field, i);
    }
    return (uint32_t)((word & field_mask(field)) >> field->shift);
}

void field_insert(const mirasim_field *field, uint8_t *bytes, uint32_t value)
{
    const uint64_t mask = field_mask(field);
    const uint64_t word = (uint64_t)value << field->shift & mask;
    for (uint32_t i = 0; i < field->byte_count; i++) {
        const uint32_t position = byte_position(field, i);
        bytes[i] = (uint8_t)((bytes[i] & ~(mask >> position)) | word >> position);
    }
}

bool field_covers(const mirasim_field *field, uint16_t address)
{
    return address >= field->address && address < field->address + field->byte_count;
}

void register_bank_init(struct register_bank *bank, const struct field *fields, size_t count)
{
    bank->fields = fields;
    bank->field_count = count;
    memset(bank->listed, 0, sizeof bank->listed);
    memset(bank->stored, 0, sizeof bank->stored);
    for (const struct field *field = fields; field < fields + count; field++) {
        const mirasim_field *place = &field->public;
        field_insert(place, &bank->listed[place->address], UINT32_MAX);
        if (place->access == MIRASIM_ACCESS_READ_WRITE) {
            field_insert(place, &bank->stored[place->address], ~field->holes);
        }
    }
    for (size_t address = 0; address < REGISTER_COUNT; address++) {
        if (bank->listed[address] == 0) {
            bank->stored[address] = 0xFF;
        }
    }
    register_bank_reset(bank);
}

void register_bank_reset(struct register_bank *bank)
{
    memset(bank->values, 0, sizeof bank->values);
    for (size_t i = 0; i < bank->field_count; i++) {
        register_bank_set(bank, i, bank->fields[i].public.reset_value);
    }
}

const mirasim_field *register_bank_write(struct register_bank *bank, uint16_t address,
                                         uint8_t value)
{
    const uint8_t stored = bank->stored[address];
    bank->values[address] = (uint8_t)((bank->values[address] & ~stored) | (value & stored));
    for (size_t i = 0; stored == 0 && i < bank->field_count; i++) {
        const mirasim_field *field = &bank->fields[i].public;
        if (field->access == MIRASIM_ACCESS_READ_ONLY && field_covers(field, address)) {
            return field;
        }
    }
    return NULL;
}

uint32_t register_bank_get(const struct register_bank *bank, size_t field)
{
    const mirasim_field *place = &bank->fields[field].public;
    return field_extract(place, &bank->values[place->address]);
}

void register_bank_set(struct register_bank *bank, size_t field, uint32_t value)
{
    const mirasim_field *place = &bank->fields[field].public;
    field_insert(place, &bank->values[place->address], value);
}
