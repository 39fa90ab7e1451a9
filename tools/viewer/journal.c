#include "tools/viewer/journal.h"

#include "sim/core/util.h"

#include <inttypes.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_ENTRIES = 200000, LONGEST_BURST_TEXT = 52 };

/* Shorter pauses are the bus's own time. Longer ones are cut, to keep the replay short. */
#define SHORTEST_PAUSE_PS (400 * MIRASIM_US)
#define LONGEST_PAUSE_PS (50 * MIRASIM_MS)

struct journal_entry {
    const mirasim_sensor *sensor;
    uint64_t pause_ps;
    const char *remark;
    char step[64];
};

static struct journal_entry *last_entry(const struct journal *journal, const mirasim_sensor *sensor)
{
    struct journal_entry *last = journal->count > 0 ? &journal->entries[journal->count - 1] : NULL;
    return last != NULL && last->sensor == sensor ? last : NULL;
}

static struct journal_entry *append(struct journal *journal, const mirasim_sensor *sensor)
{
    if (journal->count == journal->capacity) {
        const size_t capacity = MIN(2 * journal->capacity + 256, MOST_ENTRIES);
        struct journal_entry *entries = capacity > journal->count
                                            ? realloc(journal->entries, capacity * sizeof *entries)
                                            : NULL;
        if (entries == NULL) {
            journal->overflowed = true;
            return NULL;
        }
        journal->entries = entries;
        journal->capacity = capacity;
    }
    journal->entries[journal->count] = (struct journal_entry){.sensor = sensor};
    return &journal->entries[journal->count++];
}

void journal_add(struct journal *journal, const mirasim_sensor *sensor, const char *format, ...)
{
    struct journal_entry added = {.sensor = sensor};
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(added.step, sizeof added.step, format, arguments);
    va_end(arguments);
    struct journal_entry *entry = last_entry(journal, sensor);
    const char *value = strrchr(added.step, ' ');
    /* A pulse, 1 and then 0, needs both its writes. */
    const bool replaces = entry != NULL && strncmp(added.step, "set ", 4) == 0 &&
                          strcmp(value, " 0") != 0 &&
                          strncmp(entry->step, added.step, (size_t)(value - added.step) + 1) == 0;
    entry = replaces ? entry : append(journal, sensor);
    if (entry != NULL) {
        *entry = added;
    }
    journal->next_address = UINT32_MAX;
}

void journal_add_write(struct journal *journal, const mirasim_bus_event *event)
{
    const uint64_t pause_ps = event->time_ps - journal->last_ps;
    const bool paused = pause_ps >= SHORTEST_PAUSE_PS;
    journal->last_ps = event->time_ps;
    if (journal->muted) {
        return;
    }
    const mirasim_field *field = mirasim_sensor_field_at(event->sensor, event->register_address, 0);
    struct journal_entry *entry = last_entry(journal, event->sensor);
    const bool same_field = entry != NULL && entry->remark == (field != NULL ? field->name : NULL);
    if (!same_field || paused || event->register_address != journal->next_address ||
        strlen(entry->step) > LONGEST_BURST_TEXT) {
        entry = append(journal, event->sensor);
        if (entry == NULL) {
            return;
        }
        entry->pause_ps = paused && journal->count > 1 ? MIN(pause_ps, LONGEST_PAUSE_PS) : 0;
        entry->remark = field != NULL ? field->name : NULL;
        snprintf(entry->step, sizeof entry->step, "write 0x%04X", event->register_address);
    }
    const size_t used = strlen(entry->step);
    snprintf(entry->step + used, sizeof entry->step - used, " 0x%02X", event->value);
    journal->next_address = event->register_address + 1U;
}

void journal_forget(struct journal *journal, const mirasim_sensor *sensor)
{
    size_t kept = 0;
    for (size_t i = 0; i < journal->count; i++) {
        if (journal->entries[i].sensor != sensor) {
            journal->entries[kept++] = journal->entries[i];
        }
    }
    journal->count = kept;
    journal->overflowed = journal->overflowed && kept > 0;
}

/* A part with no bus has one register, and its supply is a setting too. */
static void print_state(const mirasim_board *board, const mirasim_sensor *sensor, FILE *stream)
{
    const mirasim_signal *signal = NULL;
    for (size_t i = 0; (signal = mirasim_board_signal_at(board, i)) != NULL; i++) {
        if (signal->sensor == sensor && signal->kind == MIRASIM_SIGNAL_RAIL) {
            fprintf(stream, "rail %s %" PRIu32 "mV\n", signal->name, signal->value);
        }
    }
    fputs("write 0x0000", stream);
    for (uint16_t address = 0; mirasim_sensor_field_at(sensor, address, 0) != NULL; address++) {
        uint32_t byte = 0;
        const mirasim_field *field = NULL;
        for (size_t i = 0; (field = mirasim_sensor_field_at(sensor, address, i)) != NULL; i++) {
            byte |= mirasim_sensor_peek_field(sensor, field) << field->shift;
        }
        fprintf(stream, " 0x%02" PRIX32, byte);
    }
    putc('\n', stream);
}

static bool has_bus(const mirasim_sensor *sensor)
{
    return mirasim_sensor_i2c_address(sensor) != 0;
}

static void address_sensor(const mirasim_sensor **addressed, const mirasim_sensor *sensor,
                           FILE *stream)
{
    if (sensor != *addressed) {
        fprintf(stream, "sensor %s\n", mirasim_sensor_name(sensor));
    }
    *addressed = sensor;
}

void journal_print(const struct journal *journal, const mirasim_board *board, FILE *stream)
{
    const mirasim_sensor *addressed = mirasim_board_sensor_at(board, 0);
    const mirasim_sensor *sensor = NULL;
    for (size_t i = 0; (sensor = mirasim_board_sensor_at(board, i)) != NULL; i++) {
        if (!has_bus(sensor)) {
            address_sensor(&addressed, sensor, stream);
            print_state(board, sensor, stream);
        }
    }
    for (size_t i = 0; i < journal->count; i++) {
        const struct journal_entry *entry = &journal->entries[i];
        if (!has_bus(entry->sensor) && strncmp(entry->step, "pin ", 4) != 0) {
            continue;
        }
        address_sensor(&addressed, entry->sensor, stream);
        if (entry->pause_ps > 0) {
            fprintf(stream, "wait %" PRIu64 "us\n", entry->pause_ps / MIRASIM_US);
        }
        if (entry->remark != NULL) {
            fprintf(stream, "%-28s # %s\n", entry->step, entry->remark);
        } else {
            fprintf(stream, "%s\n", entry->step);
        }
    }
}

void journal_free(struct journal *journal)
{
    free(journal->entries);
    *journal = (struct journal){0};
}
