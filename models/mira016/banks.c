/* Blocks, banks and contexts: where an address leads, and what a frame takes from there (6.4.4). */
#include "models/mira016/mira016.h"

#include <string.h>

/* Bits 15:13 of an address. */
enum block { BLOCK_MASTER = 0, BLOCK_LINK = 1, BLOCK_DATA_PATH = 2, BLOCK_ALL = 7 };
enum { BLOCK_SHIFT = 13, LAST_BANKLESS_OFFSET = 0x006, FIRST_SIMULATOR_OFFSET = 0xF00 };
/* The one register that software sets differently in each block. The rest share one copy. */
enum { SPLIT_OFFSET = 0x207 };

static uint16_t split_place(enum block block)
{
    return block == BLOCK_LINK || block == BLOCK_DATA_PATH ? (uint16_t)(BANKS_SIZE + block)
                                                           : SPLIT_OFFSET;
}

uint32_t mira016_visible_copy(const void *state)
{
    return reg(state, RW_CONTEXT);
}

uint16_t mira016_locate(const void *state, uint16_t address)
{
    const enum block block = address >> BLOCK_SHIFT;
    const uint16_t offset = address % REGISTER_PAGE_SIZE;
    if (block > BLOCK_DATA_PATH && block != BLOCK_ALL) {
        return address; /* plain storage, above the banks */
    }
    if (offset > LAST_BANKLESS_OFFSET && reg(state, BANK_SEL)) {
        return (uint16_t)((1 + reg(state, RW_CONTEXT)) * REGISTER_PAGE_SIZE + offset);
    }
    return offset == SPLIT_OFFSET ? split_place(block) : offset;
}

static enum mira016_field field_at(const struct mira016 *sensor, uint16_t place)
{
    enum mira016_field field = sensor->chip->bank->listed[place] ? 0 : FIELD_COUNT;
    while (field < FIELD_COUNT && !field_stored_at(&MIRA016_FIELDS[field], place)) {
        field++;
    }
    return field;
}

enum mira016_field mira016_field_read(struct mira016 *sensor, uint16_t address)
{
    const enum mira016_field field = field_at(sensor, mira016_locate(sensor, address));
    if (field != FIELD_COUNT && address % REGISTER_PAGE_SIZE >= FIRST_SIMULATOR_OFFSET) {
        chip_report(sensor->chip, SIMULATOR_ONLY,
                    "%s exists only in the simulator. For the real part, take the address from "
                    "the vendor's user guide.",
                    name_of(field));
    }
    return field;
}

enum mira016_field mira016_field_written(struct mira016 *sensor, uint16_t address, uint8_t value)
{
    const uint16_t place = mira016_locate(sensor, address);
    if (place == SPLIT_OFFSET && address >> BLOCK_SHIFT == BLOCK_ALL) {
        register_bank_write(sensor->chip->bank, split_place(BLOCK_LINK), value);
        register_bank_write(sensor->chip->bank, split_place(BLOCK_DATA_PATH), value);
    }
    const enum mira016_field field = mira016_field_read(sensor, address);
    const enum mira016_field meant = field == FIELD_COUNT && place < BANKS_SIZE
                                         ? field_at(sensor, place % REGISTER_PAGE_SIZE)
                                         : FIELD_COUNT;
    if (meant != FIELD_COUNT) {
        chip_report(sensor->chip, WRONG_BANK,
                    "0x%04X was written in bank 1, where it does nothing. For %s, write "
                    "BANK_SEL=0 first.",
                    address, name_of(meant));
    }
    return field;
}

void mira016_hold_settings(struct mira016 *sensor)
{
    memcpy(sensor->held, sensor->chip->bank->values, sizeof sensor->held);
}

static const uint8_t *settings(const struct mira016 *sensor)
{
    return reg(sensor, PARAM_HOLD) ? sensor->held : sensor->chip->bank->values;
}

uint32_t mira016_setting(const struct mira016 *sensor, enum mira016_field field)
{
    const struct field *place = &MIRA016_FIELDS[field];
    return field_extract(&place->public, settings(sensor) + place->home);
}

struct context mira016_next_context(const struct mira016 *sensor)
{
    struct context context = {.index = mira016_setting(sensor, NEXT_ACTIVE_CONTEXT)};
    const uint8_t *copy = settings(sensor) + context.index * REGISTER_PAGE_SIZE;
    for (size_t i = 0; i < COUNT_OF(context.values); i++) {
        const struct field *field = &MIRA016_FIELDS[FIRST_CONTEXT_FIELD + i];
        context.values[i] = field_extract(&field->public, copy + field->home);
    }
    return context;
}

struct context mira016_switch_context(struct mira016 *sensor)
{
    const struct context context = mira016_next_context(sensor);
    set_reg(sensor, CURRENT_ACTIVE_CONTEXT, context.index);
    return context;
}

/* Without the re-timing, frames that are under way are read out with the new context. */
void mira016_context_settle(struct mira016 *sensor)
{
    struct sequencer *sequencer = &sensor->sequencer;
    const uint32_t current = reg(sensor, CURRENT_ACTIVE_CONTEXT);
    if (!reg(sensor, DISABLE_CONTEXTSYNC) ||
        mira016_setting(sensor, NEXT_ACTIVE_CONTEXT) == current) {
        return;
    }
    const struct context context = mira016_switch_context(sensor);
    if (sequencer->phase != PHASE_NONE || sequencer->glob_ends.pending) {
        sequencer->exposing.context = context;
        sequencer->sampled.context = context;
        chip_report(sensor->chip, CONTEXT_TORN,
                    "a frame has the exposure of context %u and the readout of context %u. Keep "
                    "DISABLE_CONTEXTSYNC=0 while frames are being taken.",
                    current, context.index);
    }
}
