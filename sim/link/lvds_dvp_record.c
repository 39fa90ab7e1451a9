#include "sim/link/lvds_dvp_record.h"

#include "sim/core/clock.h"

#include <string.h>

enum header_offset {
    AT_VERSION = 4,
    AT_LANES = 5,
    AT_WORD_BITS = 6,
    AT_BITS = 7,
    AT_FLAGS = 8,
    AT_INVERTED_LANES = 9,
    AT_WIDTH = 10,
    AT_HEIGHT = 12,
    AT_FRAME = 14,
    AT_LINE = 16,
    AT_COUNT = 18,
    AT_IDLE = 20,
    AT_CLOCK = 24,
    AT_POSITION = 32,
    AT_CRC = 40
};
enum { FLAG_LSB_FIRST = 1 << 0, FLAG_CLOCK_INVERTED = 1 << 1 };

static const char *magic_of(mirasim_link_type type)
{
    return type == MIRASIM_LINK_LVDS ? "LVDS" : "DVP_";
}

static void store(uint8_t *bytes, size_t size, uint64_t value)
{
    for (size_t i = 0; i < size; i++) {
        bytes[i] = (uint8_t)(value >> 8 * i);
    }
}

static uint16_t load16(const uint8_t *bytes)
{
    return (uint16_t)(bytes[0] | bytes[1] << 8);
}

static uint64_t load64(const uint8_t *bytes)
{
    uint64_t value = 0;
    for (size_t i = 0; i < sizeof value; i++) {
        value |= (uint64_t)bytes[i] << 8 * i;
    }
    return value;
}

/* Between the machine's byte order and the file's, either way. */
static void copy_words(void *to, const void *from, size_t size)
{
    if (__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__) {
        memcpy(to, from, size);
        return;
    }
    for (size_t i = 0; i < size; i++) {
        ((uint8_t *)to)[i] = ((const uint8_t *)from)[i ^ 1];
    }
}

static size_t words_size(const struct word_format *format, uint32_t count)
{
    return sizeof(uint16_t) * format->lanes * count;
}

size_t record_size(const struct word_format *format, uint32_t count)
{
    return RECORD_HEADER_SIZE + words_size(format, count) + RECORD_CRC_SIZE;
}

static uint64_t clocks_a_word(const struct word_format *format)
{
    return format->type == MIRASIM_LINK_LVDS ? format->word_bits : 1;
}

uint64_t record_position(const struct word_format *format, uint64_t time_ps)
{
    const uint64_t clocks = clock_cycle_at(&(struct clock){format->clock_hz, 0}, time_ps);
    return (clocks + clocks_a_word(format) - 1) / clocks_a_word(format);
}

uint64_t record_words_ps(const struct word_format *format, uint32_t count)
{
    return cycles_to_ps(count * clocks_a_word(format), format->clock_hz);
}

void record_write(const struct link_kernels *kernels, const struct record_header *header,
                  const uint16_t *words, uint8_t *record)
{
    const struct word_format *format = &header->format;
    memcpy(record, magic_of(format->type), RECORD_MAGIC_SIZE);
    record[AT_VERSION] = RECORD_VERSION;
    record[AT_LANES] = (uint8_t)format->lanes;
    record[AT_WORD_BITS] = (uint8_t)format->word_bits;
    record[AT_BITS] = (uint8_t)format->bits;
    record[AT_FLAGS] = (uint8_t)((format->lsb_first ? FLAG_LSB_FIRST : 0) |
                                 (format->clock_inverted ? FLAG_CLOCK_INVERTED : 0));
    record[AT_INVERTED_LANES] = (uint8_t)format->inverted_lanes;
    store(record + AT_WIDTH, 2, format->width);
    store(record + AT_HEIGHT, 2, header->height);
    store(record + AT_FRAME, 2, format->frame_number);
    store(record + AT_LINE, 2, header->line);
    store(record + AT_COUNT, 2, header->count);
    copy_words(record + AT_IDLE, format->idle, sizeof format->idle);
    store(record + AT_CLOCK, 8, format->clock_hz);
    store(record + AT_POSITION, 8, header->position);
    store(record + AT_CRC, RECORD_CRC_SIZE, kernels->crc(record, AT_CRC));

    uint8_t *payload = record + RECORD_HEADER_SIZE;
    const size_t size = words_size(format, header->count);
    copy_words(payload, words, size);
    store(payload + size, RECORD_CRC_SIZE, kernels->crc(payload, size));
}

static bool possible(const struct record_header *header)
{
    const struct word_format *format = &header->format;
    if ((format->bits != 8 && format->bits != 10 && format->bits != 12) || format->width == 0 ||
        format->width > RECORD_MAX_WIDTH || header->height == 0 ||
        header->height > RECORD_MAX_HEIGHT || format->clock_hz == 0) {
        return false;
    }
    if (format->type == MIRASIM_LINK_LVDS) {
        return format->lanes >= 1 && format->lanes <= RECORD_MAX_LANES &&
               format->word_bits == format->bits && header->line <= header->height &&
               header->count == lvds_line_words(format);
    }
    return format->lanes == 1 && format->word_bits == DVP_WORD_BITS &&
           (header->line == RECORD_NO_LINE
                ? header->count == 1
                : header->line < header->height && header->count == format->width);
}

enum record_verdict record_read_header(mirasim_link_type type, const uint8_t *record,
                                       struct record_header *header)
{
    if (memcmp(record, magic_of(type), RECORD_MAGIC_SIZE) != 0 ||
        link_kernels_for(ISA_PORTABLE)->crc(record, AT_CRC) != load16(record + AT_CRC)) {
        return RECORD_ABSENT;
    }
    if (record[AT_VERSION] != RECORD_VERSION) {
        return RECORD_OTHER_VERSION;
    }
    *header = (struct record_header){
        .format = {.type = type,
                   .lanes = record[AT_LANES],
                   .word_bits = record[AT_WORD_BITS],
                   .bits = record[AT_BITS],
                   .width = load16(record + AT_WIDTH),
                   .clock_hz = load64(record + AT_CLOCK),
                   .lsb_first = record[AT_FLAGS] & FLAG_LSB_FIRST,
                   .clock_inverted = record[AT_FLAGS] & FLAG_CLOCK_INVERTED,
                   .inverted_lanes = record[AT_INVERTED_LANES],
                   .idle = {load16(record + AT_IDLE), load16(record + AT_IDLE + 2)},
                   .frame_number = load16(record + AT_FRAME)},
        .line = load16(record + AT_LINE),
        .height = load16(record + AT_HEIGHT),
        .count = load16(record + AT_COUNT),
        .position = load64(record + AT_POSITION)};
    return possible(header) ? RECORD_VALID : RECORD_IMPOSSIBLE;
}

bool record_read_words(const struct link_kernels *kernels, const struct record_header *header,
                       const uint8_t *record, uint16_t *words)
{
    const uint8_t *payload = record + RECORD_HEADER_SIZE;
    const size_t size = words_size(&header->format, header->count);
    copy_words(words, payload, size);
    return kernels->crc(payload, size) == load16(payload + size);
}

uint32_t lvds_line_words(const struct word_format *format)
{
    return (format->width + format->lanes - 1) / format->lanes + 2 * LVDS_SYNC_WORDS;
}

void lvds_write_sync(const struct word_format *format, enum lvds_code code, uint16_t *words)
{
    const uint32_t sync[LVDS_SYNC_WORDS] = {(1U << format->word_bits) - 1, 0, 0,
                                            (uint32_t)code << (format->word_bits - 8)};
    for (size_t i = 0; i < LVDS_SYNC_WORDS; i++) {
        for (uint32_t lane = 0; lane < format->lanes; lane++) {
            *words++ = (uint16_t)sync[i];
        }
    }
}

static uint16_t reversed(uint16_t word)
{
    word = (uint16_t)((word & 0x5555) << 1 | (word >> 1 & 0x5555));
    word = (uint16_t)((word & 0x3333) << 2 | (word >> 2 & 0x3333));
    word = (uint16_t)((word & 0x0F0F) << 4 | (word >> 4 & 0x0F0F));
    return (uint16_t)(word << 8 | word >> 8);
}

void lvds_turn_words(const struct word_format *format, uint16_t *words, uint32_t count)
{
    const size_t total = (size_t)count * format->lanes;
    const uint32_t spare_bits = 16 - format->word_bits;
    if (format->lsb_first) {
        for (size_t i = 0; i < total; i++) {
            words[i] = (uint16_t)(reversed(words[i]) >> spare_bits);
        }
    }
    for (uint32_t lane = 0; lane < format->lanes; lane++) {
        for (size_t i = lane; (format->inverted_lanes >> lane & 1) && i < total;
             i += format->lanes) {
            words[i] ^= (uint16_t)(UINT16_MAX >> spare_bits);
        }
    }
}
