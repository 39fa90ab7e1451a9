#include "sim/link/lane_writer.h"

#include "sim/core/util.h"
#include "sim/link/csi2.h"
#include "sim/link/lvds_dvp_record.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

enum {
    CLOCK_LANE = LANE_FILE_LANES,
    MAX_PACKET_SIZE = CSI2_HEADER_SIZE + CSI2_MAX_PAYLOAD + CSI2_CRC_SIZE,
    BUFFER_SIZE = 1 << 16,
    LONGEST_LINE = 17
};
/* The least time between two bursts, and what follows the last. */
static const uint64_t HS_EXIT_PS = 100 * MIRASIM_NS;

/* What a lane shows for one clock. */
struct symbol {
    uint8_t data;
    uint8_t low_power;
    bool active;
    bool valid;
};

struct lane {
    mirasim_lane_state state;
    size_t size;
    size_t position; /* in clocks */
    struct symbol past[MAX_SKEW_UI + 1];
    uint32_t delay;
    uint8_t bytes[MAX_PACKET_SIZE];
};

struct lane_writer {
    FILE *stream;
    enum lane_form form;
    uint64_t max_idle_ps;
    mirasim_link link;
    uint64_t clocks;
    size_t buffered;
    char buffer[BUFFER_SIZE];

    /* D-PHY */
    uint64_t time_ps;
    double owed_clocks; /* what rounding has added to the bursts, to be taken from the idle time */
    uint64_t muted_until_ps;
    struct lane_packet packet;
    size_t packet_size;
    uint8_t flips[MAX_PACKET_SIZE];
    struct lane lanes[LANE_FILE_LANES + 1];

    /* LVDS and DVP: the record before */
    struct record_header last;
};

static void flush(struct lane_writer *writer)
{
    fwrite(writer->buffer, 1, writer->buffered, writer->stream);
    writer->buffered = 0;
}

static void put_line(struct lane_writer *writer, uint64_t word, size_t digits)
{
    if (writer->buffered + LONGEST_LINE > BUFFER_SIZE) {
        flush(writer);
    }
    char *line = writer->buffer + writer->buffered;
    for (size_t i = digits; i > 0; i--, word >>= 4) {
        line[i - 1] = "0123456789abcdef"[word & 0xF];
    }
    line[digits] = '\n';
    writer->buffered += digits + 1;
    writer->clocks++;
}

static void announce(struct lane_writer *writer, const mirasim_link *link)
{
    const bool same_rate = link->lane_bps == writer->link.lane_bps ||
                           (link->type == MIRASIM_LINK_MANCHESTER && writer->clocks > 0);
    if (link->type != writer->link.type || link->lanes != writer->link.lanes || !same_rate) {
        writer->link = *link;
        flush(writer);
        fprintf(writer->stream, LANE_FILE_SIGNATURE " %s %s %" PRIu32 " %" PRIu64 "\n",
                lane_link_name(link->type), lane_form_name(writer->form), link->lanes,
                link->lane_bps);
    }
}

/* After its data a lane holds the inverse of the last bit. Patterns repeat. */
static struct symbol next_symbol(struct lane *lane, enum lane_form form)
{
    if (lane->size == 0) {
        return (struct symbol){.low_power = (uint8_t)lane->state};
    }
    const size_t position = lane->position++;
    const size_t index = form == LANE_BITS ? position / 8 : position;
    const bool valid = lane->state == MIRASIM_LANE_HS_DATA && index < lane->size;
    const uint8_t byte = valid ? lane->bytes[index]
                         : lane->state == MIRASIM_LANE_HS_DATA
                             ? (lane->bytes[lane->size - 1] & 0x80 ? 0x00 : 0xFF)
                             : lane->bytes[index % lane->size];
    return (struct symbol){(uint8_t)(form == LANE_BITS ? byte >> position % 8 & 1 : byte), 0, true,
                           valid};
}

static void put_dphy_clock(struct lane_writer *writer)
{
    uint64_t word = 0;
    for (uint32_t i = 0; i < writer->link.lanes; i++) {
        struct lane *lane = &writer->lanes[i];
        lane->past[writer->clocks % COUNT_OF(lane->past)] = next_symbol(lane, writer->form);
        const struct symbol s = lane->past[(writer->clocks + COUNT_OF(lane->past) - lane->delay) %
                                           COUNT_OF(lane->past)];
        word |= writer->form == LANE_BITS
                    ? (uint64_t)(s.data | s.active << DPHY_BITS_ACTIVE) << i |
                          (uint64_t)s.low_power << (DPHY_BITS_LOW_POWER + 2 * i)
                    : (uint64_t)s.data << 8 * i | (uint64_t)s.valid << (DPHY_BYTES_VALID + i) |
                          (uint64_t)s.active << (DPHY_BYTES_ACTIVE + i);
    }
    if (writer->form == LANE_BITS) {
        const struct symbol clock = next_symbol(&writer->lanes[CLOCK_LANE], LANE_BITS);
        word |= (uint64_t)(clock.data | clock.active << 1 | clock.low_power << 2)
                << DPHY_BITS_CLOCK;
    }
    put_line(writer, word, writer->form == LANE_BITS ? 5 : 10);
}

/* Each state lasts a whole number of clocks, and never less than it should. */
static void run_until(struct lane_writer *writer, uint64_t time_ps)
{
    const double rounding_noise = 0.01;
    uint64_t duration_ps = time_ps > writer->time_ps ? time_ps - writer->time_ps : 0;
    writer->time_ps += duration_ps;
    bool resting = true;
    bool sending = false;
    for (uint32_t i = 0; i < writer->link.lanes; i++) {
        resting = resting && writer->lanes[i].state == MIRASIM_LANE_LP11;
        sending = sending || writer->lanes[i].state == MIRASIM_LANE_HS_DATA;
    }
    const bool calibrating =
        writer->lanes[0].state == MIRASIM_LANE_HS_PATTERN && writer->lanes[0].size == 1;
    duration_ps = sending || calibrating ? duration_ps : MIN(duration_ps, writer->max_idle_ps);
    const double clocks_a_ps =
        (double)writer->link.lane_bps * 1e-12 / (writer->form == LANE_BITS ? 1 : 8);
    const double exact = (double)duration_ps * clocks_a_ps;
    const double least = resting ? (double)MIN(duration_ps, HS_EXIT_PS) * clocks_a_ps : exact;
    const double clocks = ceil(MAX(least, exact - writer->owed_clocks) - rounding_noise);
    writer->owed_clocks += clocks - exact;
    for (uint64_t i = 0; (double)i < clocks && !ferror(writer->stream); i++) {
        put_dphy_clock(writer);
    }
}

void lane_writer_event(struct lane_writer *writer, const mirasim_lane_event *event)
{
    const uint32_t index = event->lane == MIRASIM_LANE_CLOCK ? CLOCK_LANE : (uint32_t)event->lane;
    struct lane *lane = &writer->lanes[index];
    const bool follows_data =
        event->state == MIRASIM_LANE_HS_TRAIL && lane->state == MIRASIM_LANE_HS_DATA;
    if (event->time_ps < writer->muted_until_ps || follows_data) {
        return;
    }
    run_until(writer, event->time_ps);
    if (event->link->lane_bps != 0) {
        announce(writer, event->link);
    }
    lane->state = event->state;
    lane->size = event->size;
    lane->position = 0;
    if (event->size > 0) {
        memcpy(lane->bytes, event->bytes, event->size);
    }
    /* Scrambling and a swap of wires only flip bits too, so the order does not matter. */
    if (event->state == MIRASIM_LANE_HS_DATA) {
        for (size_t i = index, at = 0; i < writer->packet_size; i += event->link->lanes) {
            lane->bytes[at++] ^= writer->flips[i];
        }
    } else if (event->state == MIRASIM_LANE_HS_SYNC && index == writer->packet.sync_lane) {
        lane->bytes[0] ^= writer->packet.sync_flips;
        writer->packet.sync_flips = 0;
    }
}

static void expect_burst(struct lane_writer *writer, const struct lane_packet *packet)
{
    writer->packet = *packet;
    writer->packet_size = packet->clean->size;
    writer->muted_until_ps = packet->bytes == NULL ? packet->clean->end_ps : 0;
    for (size_t i = 0; packet->bytes != NULL && i < writer->packet_size; i++) {
        writer->flips[i] = packet->bytes[i] ^ packet->clean->bytes[i];
    }
    if (packet->skew_ui != 0) {
        run_until(writer, packet->clean->start_ps);
        writer->lanes[packet->skewed_lane].delay =
            writer->form == LANE_BITS ? packet->skew_ui : (packet->skew_ui + 7) / 8;
    }
}

/* A word of each lane, the first bit on top. */
static void put_words(struct lane_writer *writer, const uint16_t *words, uint32_t lanes,
                      uint32_t bits, bool valid)
{
    if (writer->form == LANE_BYTES) {
        uint64_t line = valid ? ((UINT64_C(1) << lanes) - 1) << WORDS_VALID : 0;
        for (uint32_t i = 0; i < lanes; i++) {
            line |= (uint64_t)words[i] << WORD_FIELD_BITS * i;
        }
        put_line(writer, line, 13);
    } else if (writer->link.type == MIRASIM_LINK_DVP) {
        put_line(writer, words[0], 4);
    } else {
        for (uint32_t bit = bits; bit > 0; bit--) {
            uint64_t line = 0;
            for (uint32_t i = 0; i < lanes; i++) {
                line |= (uint64_t)(words[i] >> (bit - 1) & 1) << i;
            }
            put_line(writer, line, 1);
        }
    }
}

static void put_blanking(struct lane_writer *writer, uint64_t until)
{
    const struct word_format *format = &writer->last.format;
    if (format->lanes == 0) {
        return;
    }
    const uint64_t end = writer->last.position + writer->last.count;
    const uint64_t count =
        MIN(until > end ? until - end : 0, record_position(format, writer->max_idle_ps));
    uint16_t idle[2 * RECORD_MAX_LANES] = {0};
    for (uint32_t i = 0; i < 2 * format->lanes; i++) {
        idle[i] = format->idle[i / format->lanes];
    }
    if (format->type == MIRASIM_LINK_LVDS) {
        lvds_turn_words(format, idle, 2);
    }
    for (uint64_t i = 0; i < count && !ferror(writer->stream); i++) {
        put_words(writer, idle + i % 2 * format->lanes, format->lanes, format->word_bits, false);
    }
}

static void put_record(struct lane_writer *writer, const mirasim_link *link, const uint8_t *record)
{
    struct record_header header;
    uint16_t words[RECORD_MAX_WORDS];
    if (record_read_header(link->type, record, &header) != RECORD_VALID) {
        return;
    }
    record_read_words(link_kernels_for(isa_best()), &header, record, words);
    put_blanking(writer, header.position);
    announce(writer, link);
    flush(writer);
    fputs(LANE_FILE_RECORD, writer->stream);
    for (size_t i = 0; i < RECORD_HEADER_SIZE; i++) {
        fprintf(writer->stream, "%02x", record[i]);
    }
    putc('\n', writer->stream);
    for (uint32_t i = 0; i < header.count; i++) {
        put_words(writer, words + i * header.format.lanes, header.format.lanes,
                  header.format.word_bits, true);
    }
    writer->last = header;
}

void lane_writer_packet(struct lane_writer *writer, const struct lane_packet *packet)
{
    const mirasim_link *link = packet->clean->link;
    if (link->type == MIRASIM_LINK_CSI2) {
        expect_burst(writer, packet);
    } else if (packet->bytes != NULL && link->type == MIRASIM_LINK_MANCHESTER) {
        announce(writer, link);
        for (size_t i = 0; i < packet->clean->size; i++) {
            put_words(writer, &(uint16_t){packet->bytes[i]}, 1, 8, true);
        }
    } else if (packet->bytes != NULL) {
        put_record(writer, link, packet->bytes);
    }
}

void lane_writer_finish(struct lane_writer *writer)
{
    enum { LAST_IDLE_WORDS = 8 };
    if (writer->link.type == MIRASIM_LINK_CSI2 && writer->link.lanes > 0) {
        run_until(writer, writer->time_ps + HS_EXIT_PS);
        for (uint32_t i = 0; i < MAX_SKEW_UI; i++) {
            put_dphy_clock(writer);
        }
    }
    put_blanking(writer, writer->last.position + writer->last.count + LAST_IDLE_WORDS);
    flush(writer);
}

struct lane_writer *lane_writer_create(FILE *stream, enum lane_form form, uint64_t max_idle_ps)
{
    struct lane_writer *writer = calloc(1, sizeof *writer);
    if (writer != NULL) {
        writer->stream = stream;
        writer->form = form;
        writer->max_idle_ps = max_idle_ps;
    }
    return writer;
}

void lane_writer_destroy(struct lane_writer *writer)
{
    free(writer);
}
