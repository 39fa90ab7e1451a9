/* A bank of 8-bit registers, driven by a table of fields. Unlisted addresses are plain storage. */
#ifndef SIM_CORE_REGISTERS_H
#define SIM_CORE_REGISTERS_H

#include "mirasim/mirasim.h"

/* Banks and contexts are kept in pages of the one store. */
enum { REGISTER_COUNT = 0x10000, REGISTER_PAGE_SIZE = 0x1000, FIELD_MAX_BYTES = 5 };

struct field {
    mirasim_field public;
    uint32_t holes;  /* bits within the field that do not exist */
    uint16_t home;   /* its place in the store: its address, unless the part has banks */
    uint16_t copies; /* one for each context, a page apart */
};

#define BANKED_FIELD_AT(bank, home, copies, name, address, shift, bits, big_endian, holes, reset,  \
                        access, source, meaning)                                                   \
    {                                                                                              \
        {name, meaning,    address, ((shift) + (bits) + 7) / 8, shift,                             \
         bits, big_endian, reset,   MIRASIM_ACCESS_##access,    MIRASIM_SOURCE_##source,           \
         bank},                                                                                    \
            holes, home, copies                                                                    \
    }
#define FIELD_AT(name, address, ...)                                                               \
    BANKED_FIELD_AT(MIRASIM_ANY_BANK, address, 1, name, address, __VA_ARGS__)

struct register_bank {
    const struct field *fields;
    size_t field_count;
    uint8_t values[REGISTER_COUNT];
    uint8_t listed[REGISTER_COUNT]; /* the bits that some field covers */
    uint8_t stored[REGISTER_COUNT]; /* the bits that keep what the bus writes */
};

/* A field within its byte_count bytes. */
uint32_t field_extract(const mirasim_field *field, const uint8_t *bytes);
void field_insert(const mirasim_field *field, uint8_t *bytes, uint32_t value);
bool field_covers(const mirasim_field *field, uint16_t address);
bool field_stored_at(const struct field *field, uint16_t place);

void register_bank_init(struct register_bank *bank, const struct field *fields, size_t count);
void register_bank_reset(struct register_bank *bank);
/* A write from the bus, to a place in the store. Returns the read-only field that refused it, or
 * NULL. */
const mirasim_field *register_bank_write(struct register_bank *bank, uint16_t place, uint8_t value);

/* The chip's own view, by index into the table: no access rules apply. */
uint32_t register_bank_get(const struct register_bank *bank, size_t field);
void register_bank_set(struct register_bank *bank, size_t field, uint32_t value);
uint32_t register_bank_get_copy(const struct register_bank *bank, size_t field, uint32_t copy);

#endif
