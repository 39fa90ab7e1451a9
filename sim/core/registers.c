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

static size_t place_of(const struct field *field, uint32_t copy)
{
    return field->home + (size_t)copy * REGISTER_PAGE_SIZE;
}

bool field_stored_at(const struct field *field, uint16_t place)
{
    const uint32_t offset = (uint32_t)place - field->home;
    return offset / REGISTER_PAGE_SIZE < field->copies &&
           offset % REGISTER_PAGE_SIZE < field->public.byte_count;
}

void register_bank_init(struct register_bank *bank, const struct field *fields, size_t count)
{
    bank->fields = fields;
    bank->field_count = count;
    memset(bank->listed, 0, sizeof bank->listed);
    memset(bank->stored, 0, sizeof bank->stored);
    for (const struct field *field = fields; field < fields + count; field++) {
        for (uint32_t copy = 0; copy < field->copies; copy++) {
            const mirasim_access access = field->public.access;
            field_insert(&field->public, &bank->listed[place_of(field, copy)], UINT32_MAX);
            if (access == MIRASIM_ACCESS_READ_WRITE || access == MIRASIM_ACCESS_WRITE_ONLY) {
                field_insert(&field->public, &bank->stored[place_of(field, copy)], ~field->holes);
            }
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
    for (const struct field *field = bank->fields; field < bank->fields + bank->field_count;
         field++) {
        for (uint32_t copy = 0; copy < field->copies; copy++) {
            field_insert(&field->public, &bank->values[place_of(field, copy)],
                         field->public.reset_value);
        }
    }
}

const mirasim_field *register_bank_write(struct register_bank *bank, uint16_t place, uint8_t value)
{
    const uint8_t stored = bank->stored[place];
    bank->values[place] = (uint8_t)((bank->values[place] & ~stored) | (value & stored));
    for (size_t i = 0; stored == 0 && i < bank->field_count; i++) {
        const struct field *field = &bank->fields[i];
        if (field->public.access == MIRASIM_ACCESS_READ_ONLY && field_stored_at(field, place)) {
            return &field->public;
        }
    }
    return NULL;
}

uint32_t register_bank_get_copy(const struct register_bank *bank, size_t field, uint32_t copy)
{
    return field_extract(&bank->fields[field].public,
                         &bank->values[place_of(&bank->fields[field], copy)]);
}

uint32_t register_bank_get(const struct register_bank *bank, size_t field)
{
    return register_bank_get_copy(bank, field, 0);
}

void register_bank_set(struct register_bank *bank, size_t field, uint32_t value)
{
    field_insert(&bank->fields[field].public, &bank->values[bank->fields[field].home], value);
}
