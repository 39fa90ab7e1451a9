#include "sim/link/lane_receiver.h"

#include "sim/core/digit.h"
#include "sim/core/util.h"
#include "sim/link/dphy_receiver.h"
#include "sim/link/lvds_dvp_record.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { LONGEST_LINE = 127, MOST_COMPLAINTS = 20 };

struct lane_receiver {
    enum isa isa;
    struct link_listener listener;
    char line[LONGEST_LINE + 1];
    size_t length;
    bool wide; /* UTF-16, of which only ASCII matters */
    bool after_return;
    uint64_t line_number;
    uint32_t bad_lines;

    mirasim_link_type type;
    enum lane_form form;
    const struct receiver_kind *kind; /* NULL before the first heading */
    void *inner;
    uint64_t offset;

    /* The words of the record or the bytes of the chips being gathered. */
    struct record_header record;
    size_t words_done;
    uint32_t bits_done;
    uint16_t words[RECORD_MAX_WORDS];
    struct dphy_receiver dphy;
};

static void complain(void *context, const char *id, const char *message)
{
    const struct lane_receiver *receiver = context;
    link_report(&receiver->listener, receiver->offset, id, "%s", message);
}

static void reject_line(struct lane_receiver *receiver, const char *cause)
{
    if (receiver->bad_lines++ < MOST_COMPLAINTS) {
        link_report(&receiver->listener, receiver->offset, "lane-file",
                    "line %" PRIu64 " of the file %s", receiver->line_number, cause);
    }
}

static void pass_on(void *context, const uint8_t *bytes, size_t size)
{
    struct lane_receiver *receiver = context;
    receiver->kind->feed(receiver->inner, bytes, size);
    receiver->offset += size;
}

static void end_link(struct lane_receiver *receiver)
{
    if (receiver->kind == NULL) {
        return;
    }
    if (receiver->dphy.in_burst || receiver->record.count > 0) {
        complain(receiver, "truncated", "the lanes break off within a burst or a line");
    }
    receiver->kind->finish(receiver->inner);
    receiver->kind->destroy(receiver->inner);
    receiver->kind = NULL;
}

static void read_heading(struct lane_receiver *receiver, const char *text)
{
    for (mirasim_link_type type = MIRASIM_LINK_CSI2; type <= MIRASIM_LINK_MANCHESTER; type++) {
        for (enum lane_form form = LANE_BITS; form < LANE_FORM_COUNT; form++) {
            char start[32];
            const int length = snprintf(start, sizeof start, " %s %s ", lane_link_name(type),
                                        lane_form_name(form));
            if (strncmp(text, start, (size_t)length) != 0) {
                continue;
            }
            if (receiver->kind == NULL || type != receiver->type || form != receiver->form) {
                end_link(receiver);
                const struct receiver_kind *kind = receiver_kind_named(lane_link_name(type));
                receiver->inner = kind->create(receiver->isa, &receiver->listener);
                receiver->kind = receiver->inner != NULL ? kind : NULL;
                receiver->record.count = 0;
                receiver->dphy.in_burst = false;
            }
            receiver->type = type;
            receiver->form = form;
            const unsigned long lanes = strtoul(text + length, NULL, 10);
            receiver->dphy.lanes = (uint32_t)MIN(MAX(lanes, 1), LANE_FILE_LANES);
            return;
        }
    }
    reject_line(receiver, "names a link or a form that this mirasim does not know");
}

static void read_record_header(struct lane_receiver *receiver, const char *text)
{
    uint8_t bytes[RECORD_HEADER_SIZE] = {0};
    for (size_t i = 0; i < 2 * sizeof bytes && digit_value(text[i]) != NOT_A_DIGIT; i++) {
        bytes[i / 2] = (uint8_t)((uint32_t)bytes[i / 2] << 4 | digit_value(text[i]));
    }
    receiver->words_done = 0;
    receiver->bits_done = 0;
    const bool has_records =
        receiver->type == MIRASIM_LINK_LVDS || receiver->type == MIRASIM_LINK_DVP;
    if (!has_records ||
        record_read_header(receiver->type, bytes, &receiver->record) != RECORD_VALID) {
        receiver->record.count = 0;
        reject_line(receiver, "is not a sound record header");
    }
}

/* True once each lane has a whole word. */
static bool gather_words(struct lane_receiver *receiver, uint64_t value, uint32_t lanes,
                         uint32_t bits)
{
    uint16_t *words = receiver->words + receiver->words_done;
    const bool whole = receiver->form == LANE_BYTES || receiver->type == MIRASIM_LINK_DVP;
    for (uint32_t i = 0; i < lanes; i++) {
        const uint64_t word =
            whole ? value >> WORD_FIELD_BITS * i : (uint64_t)words[i] << 1 | (value >> i & 1);
        words[i] = (uint16_t)(word & ((1U << bits) - 1));
    }
    receiver->bits_done = whole ? 0 : (receiver->bits_done + 1) % bits;
    return receiver->bits_done == 0;
}

static void read_clock(struct lane_receiver *receiver, uint64_t value)
{
    const struct word_format *format = &receiver->record.format;
    if (receiver->type == MIRASIM_LINK_CSI2) {
        const bool bits = receiver->form == LANE_BITS;
        const uint32_t active =
            (uint32_t)(value >> (bits ? DPHY_BITS_ACTIVE : DPHY_BYTES_ACTIVE)) & 0xF;
        dphy_receiver_clock(&receiver->dphy, (uint32_t)value, active, bits ? 1 : 8);
    } else if (receiver->type == MIRASIM_LINK_MANCHESTER) {
        receiver->words_done = 0;
        if (gather_words(receiver, value, 1, 8)) {
            pass_on(receiver, &(uint8_t){(uint8_t)receiver->words[0]}, 1);
        }
    } else if (receiver->record.count > 0 &&
               gather_words(receiver, value, format->lanes, format->word_bits)) {
        receiver->words_done += format->lanes;
        if (receiver->words_done == (size_t)receiver->record.count * format->lanes) {
            uint8_t record[RECORD_MAX_SIZE];
            record_write(link_kernels_for(receiver->isa), &receiver->record, receiver->words,
                         record);
            pass_on(receiver, record, record_size(format, receiver->record.count));
            receiver->record.count = 0;
        }
    }
}

static void read_line(struct lane_receiver *receiver)
{
    const char *text = receiver->line;
    receiver->line[receiver->length] = '\0';
    receiver->length = 0;
    receiver->line_number++;
    uint64_t value = 0;
    size_t digits = 0;
    for (uint32_t digit = 0; (digit = digit_value(text[digits])) != NOT_A_DIGIT; digits++) {
        value = value << 4 | digit;
    }
    const char *heading = digits == 0 ? strstr(text, LANE_FILE_SIGNATURE) : NULL;
    if (digits > 0 && text[digits] <= ' ' && receiver->kind != NULL) {
        read_clock(receiver, value);
    } else if (heading != NULL) {
        read_heading(receiver, heading + strlen(LANE_FILE_SIGNATURE));
    } else if (receiver->kind != NULL &&
               strncmp(text, LANE_FILE_RECORD, strlen(LANE_FILE_RECORD)) == 0) {
        read_record_header(receiver, text + strlen(LANE_FILE_RECORD));
    } else if (text[strspn(text, " \t\r")] != '\0' && strncmp(text, "//", 2) != 0) {
        reject_line(receiver, receiver->kind != NULL ? "is not a hexadecimal word"
                                                     : "comes before the \"" LANE_FILE_SIGNATURE
                                                       "\" heading");
    }
}

static void feed(void *context, const uint8_t *bytes, size_t size)
{
    struct lane_receiver *receiver = context;
    for (size_t i = 0; i < size; i++) {
        receiver->wide |= receiver->line_number == 0 && bytes[i] == 0xFF;
        if (receiver->wide && bytes[i] == 0) {
            continue;
        }
        if (bytes[i] == '\r' || (bytes[i] == '\n' && !receiver->after_return)) {
            read_line(receiver);
        } else if (bytes[i] != '\n' && receiver->length < LONGEST_LINE) {
            receiver->line[receiver->length++] = (char)bytes[i];
        }
        receiver->after_return = bytes[i] == '\r';
    }
}

static bool recognises(const uint8_t *head, size_t size)
{
    static const char MARK[] = "// mirasim lanes ";
    size_t matched = 0;
    /* Past any byte-order mark, and the zeros of UTF-16. */
    for (size_t i = 0; i < MIN(size, 2 * sizeof MARK) && MARK[matched] != '\0'; i++) {
        if (head[i] != 0 && head[i] < 0x80 && head[i] != (uint8_t)MARK[matched++]) {
            return false;
        }
    }
    return MARK[matched] == '\0';
}

static void *create(enum isa isa, const struct link_listener *listener)
{
    struct lane_receiver *receiver = calloc(1, sizeof *receiver);
    if (receiver != NULL) {
        receiver->isa = isa;
        receiver->listener = *listener;
        receiver->dphy.take_packet = pass_on;
        receiver->dphy.complain = complain;
        receiver->dphy.context = receiver;
    }
    return receiver;
}

static void finish(void *context)
{
    read_line(context);
    end_link(context);
}

static void destroy(void *context)
{
    struct lane_receiver *receiver = context;
    if (receiver != NULL && receiver->kind != NULL) {
        receiver->kind->destroy(receiver->inner);
    }
    free(receiver);
}

const struct receiver_kind LANE_RECEIVER = {"hex", "lane-file", recognises, create,
                                            feed,  finish,      destroy};
