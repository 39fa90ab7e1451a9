#include "sim/link/lvds_dvp_transmitter.h"

#include <string.h>

_Static_assert((int)PLAN_MAX_WIDTH <= (int)RECORD_MAX_WIDTH, "a record holds any line");

/* The lines that a whole frame has, even if this one breaks off. */
static uint32_t lines_due(const struct link_schedule *schedule)
{
    return (schedule->plan->rows + schedule->row_stride - 1) / schedule->row_stride;
}

static struct record_header header_at(const struct link_schedule *schedule, uint32_t line,
                                      uint32_t count, uint64_t time_ps)
{
    const struct word_format *format = &schedule->frame.words;
    return (struct record_header){*format, line, lines_due(schedule), count,
                                  record_position(format, time_ps)};
}

/* One word of blanking keeps lines apart, whatever their phase to the word clock. */
static uint64_t least_line_ps(const struct word_format *format, uint32_t count)
{
    return record_words_ps(format, count + 1);
}

static void send_lines(const struct link_schedule *schedule, uint32_t count, const uint8_t *lines,
                       link_packet_fn *send, void *context)
{
    const struct link_frame *frame = &schedule->frame;
    const uint64_t duration_ps = record_words_ps(&frame->words, count);
    const uint32_t line_count = link_schedule_lines(schedule);
    for (uint32_t line = 0; line < line_count; line++) {
        const uint64_t start_ps = link_line_start_ps(schedule, line);
        send(context, &(mirasim_packet){.start_ps = start_ps,
                                        .end_ps = start_ps + duration_ps,
                                        .bytes = lines + line * frame->line_size,
                                        .size = frame->line_size,
                                        .link = &frame->link});
    }
}

static void send_record(const struct link_schedule *schedule, const struct record_header *header,
                        const uint16_t *words, uint64_t start_ps, link_packet_fn *send,
                        void *context)
{
    uint8_t record[RECORD_MAX_SIZE];
    record_write(link_kernels_for(ISA_PORTABLE), header, words, record);
    send(context,
         &(mirasim_packet){.start_ps = start_ps,
                           .end_ps = start_ps + record_words_ps(&header->format, header->count),
                           .bytes = record,
                           .size = record_size(&header->format, header->count),
                           .link = &schedule->frame.link});
}

/* ---- LVDS ---- */

/* What the pixels leave of the line is filler, so a line with no pixels is the dummy line. */
static void frame_lvds_line(const struct word_format *format, const uint16_t *codes,
                            uint16_t *words)
{
    const uint32_t count = lvds_line_words(format);
    const size_t sync_words = (size_t)LVDS_SYNC_WORDS * format->lanes;
    const size_t data_words = (size_t)count * format->lanes - 2 * sync_words;
    uint16_t *data = words + sync_words;
    lvds_write_sync(format, codes != NULL ? LVDS_ACTIVE_SAV : LVDS_DUMMY_SAV, words);
    if (codes != NULL) {
        memcpy(data, codes, format->width * sizeof *codes);
    }
    for (size_t i = codes != NULL ? format->width : 0; i < data_words; i++) {
        data[i] = format->idle[i / format->lanes % 2];
    }
    lvds_write_sync(format, codes != NULL ? LVDS_ACTIVE_EAV : LVDS_DUMMY_EAV, data + data_words);
    lvds_turn_words(format, words, count);
}

static void build_lvds_line(const struct link_kernels *kernels,
                            const struct link_schedule *schedule, uint32_t line,
                            const uint16_t *codes, uint8_t *record, uint16_t *pixels)
{
    const struct word_format *format = &schedule->frame.words;
    const struct record_header header =
        header_at(schedule, line, lvds_line_words(format), link_line_start_ps(schedule, line));
    uint16_t words[RECORD_MAX_WORDS];
    frame_lvds_line(format, codes, words);
    record_write(kernels, &header, words, record);
    if (pixels != NULL) {
        memcpy(pixels, codes, format->width * sizeof *pixels);
    }
}

static void send_lvds_frame(const struct link_schedule *schedule, const uint8_t *lines,
                            const uint8_t *statistics, link_packet_fn *send, void *context)
{
    (void)statistics;
    const struct word_format *format = &schedule->frame.words;
    const uint32_t count = lvds_line_words(format);
    send_lines(schedule, count, lines, send, context);
    if (schedule->closed) {
        const struct record_header header =
            header_at(schedule, lines_due(schedule), count, schedule->tail_start_ps);
        uint16_t words[RECORD_MAX_WORDS];
        frame_lvds_line(format, NULL, words);
        send_record(schedule, &header, words, schedule->tail_start_ps, send, context);
    }
}

struct link_frame lvds_link_frame(const struct word_format *format)
{
    static const struct link_kind LVDS_LINK = {build_lvds_line, send_lvds_frame};
    const uint32_t count = lvds_line_words(format);
    return (struct link_frame){.kind = &LVDS_LINK,
                               .link = {MIRASIM_LINK_LVDS, format->lanes, format->clock_hz},
                               .width = format->width,
                               .bits = format->bits,
                               .line_size = record_size(format, count),
                               .line_ps = least_line_ps(format, count),
                               .tail_ps = least_line_ps(format, count),
                               .words = *format};
}

/* ---- DVP ---- */

static void build_dvp_line(const struct link_kernels *kernels, const struct link_schedule *schedule,
                           uint32_t line, const uint16_t *codes, uint8_t *record, uint16_t *pixels)
{
    const struct word_format *format = &schedule->frame.words;
    const uint32_t width = format->width;
    const uint32_t unused_pads = DVP_DATA_PADS - schedule->plan->span.output_bits;
    const struct record_header header =
        header_at(schedule, line, width, link_line_start_ps(schedule, line));
    uint16_t words[RECORD_MAX_WORDS];
    for (size_t x = 0; x < width; x++) {
        words[x] = (uint16_t)(DVP_LREF | codes[x] << unused_pads);
    }
    record_write(kernels, &header, words, record);
    const uint32_t unsampled_pads = DVP_DATA_PADS - format->bits;
    for (size_t x = 0; pixels != NULL && x < width; x++) {
        pixels[x] = (uint16_t)((words[x] & (DVP_LREF - 1)) >> unsampled_pads);
    }
}

static void send_dvp_edge(const struct link_schedule *schedule, uint16_t word, uint64_t time_ps,
                          link_packet_fn *send, void *context)
{
    struct record_header header = header_at(schedule, RECORD_NO_LINE, 1, time_ps);
    header.format.idle[0] = word;
    header.format.idle[1] = word;
    send_record(schedule, &header, &word, time_ps, send, context);
}

static void send_dvp_frame(const struct link_schedule *schedule, const uint8_t *lines,
                           const uint8_t *statistics, link_packet_fn *send, void *context)
{
    (void)statistics;
    const uint64_t start_ps = plan_row_time_ps(schedule->plan, 0);
    send_dvp_edge(schedule, DVP_FSYNC, start_ps, send, context);
    send_dvp_edge(schedule, 0, start_ps + schedule->frame.lead_ps / 2, send, context);
    send_lines(schedule, schedule->frame.width, lines, send, context);
}

struct link_frame dvp_link_frame(uint32_t width, uint32_t host_bits, uint64_t clock_hz,
                                 uint32_t line_clocks, uint16_t frame_number)
{
    static const struct link_kind DVP_LINK = {build_dvp_line, send_dvp_frame};
    const struct word_format format = {.type = MIRASIM_LINK_DVP,
                                       .lanes = 1,
                                       .word_bits = DVP_WORD_BITS,
                                       .bits = host_bits,
                                       .width = width,
                                       .clock_hz = clock_hz,
                                       .frame_number = frame_number};
    return (struct link_frame){.kind = &DVP_LINK,
                               .link = {MIRASIM_LINK_DVP, DVP_DATA_PADS, clock_hz},
                               .width = width,
                               .bits = host_bits,
                               .line_size = record_size(&format, width),
                               .lead_ps = record_words_ps(&format, 2 * line_clocks),
                               .line_ps = least_line_ps(&format, width),
                               .words = format};
}
