/* The Manchester line's sampler, and its receivers on whole, cut and damaged streams. */
#include "sim/core/util.h"
#include "sim/link/manchester_receiver.h"
#include "sim/link/manchester_sampler.h"
#include "tests/naneye/line.h"
#include "tests/support/fuzz.h"
#include "tests/support/steps.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { FRAMES = 3, PIXELS = 249 * 250, SECOND = LINE_CYCLE_BYTES, ROWS = SECOND + LINE_LEAD_BYTES };

struct outcome {
    const struct rig *rig;
    /* For each frame: the index of the sensor's that it equals, '?' if none, or 'x' if damaged. */
    char frames[16];
    uint32_t violations;
    uint64_t offset; /* these are of the first */
    char violation[320];
};

static void on_frame(void *user, const struct received_frame *frame)
{
    struct outcome *outcome = user;
    char *mark = &outcome->frames[MIN(frame->index, sizeof outcome->frames - 2)];
    *mark = frame->intact ? '?' : 'x';
    for (size_t i = 0; frame->intact && i < outcome->rig->frames.count; i++) {
        if (memcmp(frame->pixels, rig_frame(outcome->rig, i)->pixels, PIXELS * sizeof(uint16_t)) ==
            0) {
            *mark = (char)('0' + i);
        }
    }
}

static void on_violation(void *user, const struct link_violation *violation)
{
    struct outcome *outcome = user;
    if (outcome->violations++ == 0) {
        outcome->offset = violation->offset;
        snprintf(outcome->violation, sizeof outcome->violation, "%s: %s", violation->id,
                 violation->message);
    }
}

static struct outcome receive(const struct rig *rig, const struct receiver_kind *kind,
                              const uint8_t *bytes, size_t size)
{
    struct outcome outcome = {.rig = rig};
    void *receiver =
        kind->create(isa_best(), &(struct link_listener){.user = &outcome,
                                                         .wants_pixels = true,
                                                         .on_frame = on_frame,
                                                         .on_violation = on_violation});
    uint64_t seed = size;
    for (size_t piece = 0; size > 0; bytes += piece, size -= piece) {
        piece = random_next(&seed) % 5000;
        piece = MIN(piece, size);
        kind->feed(receiver, bytes, piece);
    }
    kind->finish(receiver);
    kind->destroy(receiver);
    return outcome;
}

static struct rig *recorded(const char *steps, size_t frames)
{
    struct rig *rig = rig_powered("naneye");
    rig_scene(rig, "chart");
    rig_record_packets(rig);
    rig_steps(rig, steps);
    rig_wait_frames(rig, frames - rig->frames.count);
    return rig;
}

static void assert_outcome(struct outcome outcome, const char *frames)
{
    ck_assert_str_eq(outcome.violation, "");
    ck_assert_str_eq(outcome.frames, frames);
}

static bool keep(void *user, const uint8_t *bytes, size_t size)
{
    memcpy(user, bytes, size);
    return true;
}

/* Chips of 10 ns, a gap of 20 ns, then chips of 5 ns; a sample every 4 ns. Worked out by hand. */
START_TEST(samples_are_the_level_at_their_time)
{
    uint8_t samples[8] = {0};
    struct manchester_sampler sampler;
    manchester_sampler_init(&sampler, &(struct sampler_settings){250000000, 0, 1}, keep, samples);
    manchester_sampler_feed(&sampler,
                            &(mirasim_packet){7000, 87000, (uint8_t[]){0xA5}, 1, NULL, -1, 0});
    manchester_sampler_feed(&sampler,
                            &(mirasim_packet){107000, 147000, (uint8_t[]){0xF1}, 1, NULL, -1, 0});
    manchester_sampler_finish(&sampler);
    ck_assert_uint_eq(sampler.samples, 35);
    ck_assert_mem_eq(samples, ((uint8_t[]){0xE7, 0x06, 0x30, 0x7C, 0x20, 0}), 6);
}
END_TEST

/* At 100 samples a chip, 20% moves an edge by up to 10. */
START_TEST(jitter_moves_edges_by_up_to_half_of_it)
{
    static uint8_t samples[SAMPLER_BUFFER_SIZE];
    uint8_t chips[125];
    memset(chips, 0xAA, sizeof chips);
    struct manchester_sampler sampler;
    manchester_sampler_init(&sampler, &(struct sampler_settings){1000000000, 0.2, 7}, keep,
                            samples);
    manchester_sampler_feed(
        &sampler, &(mirasim_packet){0, 100 * MIRASIM_US, chips, sizeof chips, NULL, -1, 0});
    manchester_sampler_finish(&sampler);
    int32_t least = 0;
    int32_t most = 0;
    for (int32_t i = 1; i < 100000; i++) {
        if ((samples[i / 8] >> (7 - i % 8) & 1) !=
            (samples[(i - 1) / 8] >> (7 - (i - 1) % 8) & 1)) {
            least = MIN(least, (i + 50) % 100 - 50);
            most = MAX(most, (i + 50) % 100 - 50);
        }
    }
    ck_assert_int_eq(least, -9);
    ck_assert_int_eq(most, 10);
}
END_TEST

static const struct {
    const char *steps;
    uint32_t mhz;
    double jitter;
} LINES[] = {{"VDDD=2400", 300, 0.2},
             {"VDDD=1600", 300, 0.2},
             {"VDDD=2400", 220, 0},
             {"VDDD=2100", 1000, 0.5},
             {"VDDD=1600 us=9000 VDDD=2400 us=5000 VDDD=2350 us=2000 VDDD=1600", 300, 0.2},
             {"us=17600 VDDD=1700", 300, 0.2}};

START_TEST(the_clock_is_recovered)
{
    struct rig *rig = recorded(LINES[_i].steps, 2);
    const struct recording line =
        line_samples(rig, LINES[_i].mhz * 1000000ULL, LINES[_i].jitter, _i);
    ck_assert_ptr_eq(receiver_kind_for("capture", line.bytes, RECEIVER_HEAD_SIZE),
                     &SAMPLES_RECEIVER);
    assert_outcome(receive(rig, &SAMPLES_RECEIVER, line.bytes, line.size), "01");
    free(line.bytes);
    rig_destroy(rig);
}
END_TEST

/* Code 341 is 101010101010 on the line, which looks like a marker at half the rate. */
START_TEST(alternating_pixels_do_not_halve_the_clock)
{
    struct rig *rig = rig_powered("naneye");
    rig_noise(rig, false);
    rig_light(rig, 0.8);
    const mirasim_frame *trial = rig_wait_frames(rig, 1);
    rig_light(rig, 0.8 * (341 - trial->black_level) / (pixel_at(trial, 9, 9) - trial->black_level));
    rig_wait_frames(rig, 1);
    rig_forget(rig);
    rig_record_packets(rig);
    ck_assert_uint_eq(pixel_at(rig_wait_frames(rig, 2), 9, 9), 341);
    const struct recording line = line_samples(rig, 300000000, 0.2, 1);
    assert_outcome(receive(rig, &SAMPLES_RECEIVER, line.bytes + 99000, line.size - 99000), "1");
    free(line.bytes);
    rig_destroy(rig);
}
END_TEST

static void drop_bits(struct recording *line, size_t bits)
{
    line->size -= bits / 8;
    memmove(line->bytes, line->bytes + bits / 8, line->size);
    line->bytes[line->size] = 0;
    for (size_t i = 0; i < line->size; i++) {
        line->bytes[i] = (line->bytes[i] << 8 | line->bytes[i + 1]) >> (8 - bits % 8);
    }
}

/* In chips: the sync pattern, the first row, the middle, the last row, the end and the window. */
static const size_t STARTS[] = {0, 1, 3001, 6005, 6100, 700003, 1515002, 1518050, 1525007};

START_TEST(frames_are_found_wherever_a_capture_starts)
{
    const bool sampled = _i % 2;
    const size_t start = STARTS[_i / 2];
    struct rig *rig = recorded("", 2);
    struct recording line = sampled ? line_samples(rig, 300000000, 0.1, 1) : line_chips(rig);
    drop_bits(&line, sampled ? (size_t)((double)start * 300e6 / (56.4 * 1530216)) : start);
    const struct receiver_kind *kind = receiver_kind_for("capture", line.bytes, RECEIVER_HEAD_SIZE);
    ck_assert_ptr_eq(kind, sampled ? &SAMPLES_RECEIVER : &CHIPS_RECEIVER);
    assert_outcome(receive(rig, kind, line.bytes, line.size), start < 6024 ? "01" : "1");
    free(line.bytes);
    rig_destroy(rig);
}
END_TEST

START_TEST(any_transition_word_and_a_shorter_sync_pattern_are_fine)
{
    const uint8_t words[][3] = {
        {0x65, 0xA9, 0x66}, {0xFF, 0xFF, 0xFF}, {0, 0, 0}, {0xA9, 0x55, 0x55}};
    struct rig *rig = recorded("", FRAMES);
    struct recording line = line_chips(rig);
    memcpy(line.bytes + LINE_LEAD_BYTES - 3, words[_i], 3);
    memcpy(line.bytes + ROWS - 3, words[_i], 3);
    memmove(line.bytes + SECOND, line.bytes + SECOND + 3, line.size - SECOND - 3);
    assert_outcome(receive(rig, &CHIPS_RECEIVER, line.bytes, line.size - 3), "012");
    free(line.bytes);
    rig_destroy(rig);
}
END_TEST

enum harm { FLIP, ZERO, CUT_OUT, TRUNCATE };

static const struct damage {
    enum harm harm;
    size_t at;
    size_t size;
    const char *frames;
    const char *says;
} DAMAGE[] = {
    {FLIP, ROWS + 9 * LINE_ROW_BYTES + 9 + 3 * 20, 0x10, "0x2",
     "not-manchester: frame 1, row 10: column 21"},
    {FLIP, ROWS + 9 * LINE_ROW_BYTES + 9 + 3 * 20, 0xC0, "0x2", "start-stop: frame 1, row 10"},
    {FLIP, ROWS + 9 * LINE_ROW_BYTES, 1, "0x2", "row-marker: frame 1, row 10"},
    {FLIP, ROWS, 1, "0x2", "row-marker: frame 1, row 1:"},
    {FLIP, ROWS + 249 * LINE_ROW_BYTES, 1, "0x2", "row-marker: frame 1, row 250"},
    {FLIP, SECOND, 1, "012", "sync: frame 1"},
    {FLIP, SECOND + 300, 1, "012", "sync: frame 1"},
    {FLIP, SECOND - 300, 1, "012", "window: "},
    {FLIP, SECOND - LINE_WINDOW_BYTES - 3, 1, "012", "end-of-frame: "},
    {ZERO, ROWS + 5 * LINE_ROW_BYTES - 3, 3000, "0x2", "runs to row 9"},
    {ZERO, SECOND, LINE_CYCLE_BYTES, "02", "no-frame: "},
    {CUT_OUT, ROWS + 5 * LINE_ROW_BYTES + 99, 1, "0x2",
     "row-length: frame 1, row 6: the next row comes 8 half-bits early"},
    {CUT_OUT, SECOND - 300, 30, "012", "window: "},
    {CUT_OUT, ROWS + 100 * LINE_ROW_BYTES, (size_t)150 * LINE_ROW_BYTES + 9 + LINE_WINDOW_BYTES,
     "0x2", "rows-missing: frame 1 has 100"},
    {TRUNCATE, ROWS + 100 * LINE_ROW_BYTES + 50, 0, "0x",
     "truncated: the stream ends in frame 1, after 100"},
    {TRUNCATE, ROWS + 100 * LINE_ROW_BYTES, 0, "0x",
     "truncated: the stream ends in frame 1, after 100"},
    {TRUNCATE, ROWS + 50, 0, "0x", "truncated: the stream ends in frame 1, after 0"},
};

static void harm(struct recording *line, const struct damage *damage)
{
    uint8_t *at = line->bytes + damage->at;
    if (damage->harm == FLIP) {
        *at ^= damage->size;
    } else if (damage->harm == ZERO) {
        memset(at, 0, damage->size);
    } else if (damage->harm == CUT_OUT) {
        line->size -= damage->size;
        memmove(at, at + damage->size, line->size - damage->at);
    } else {
        line->size = damage->at;
    }
}

START_TEST(damage_is_placed_and_the_whole_frames_survive)
{
    const struct damage *damage = &DAMAGE[_i];
    struct rig *rig = recorded("", FRAMES);
    struct recording line = line_chips(rig);
    harm(&line, damage);
    const struct outcome outcome = receive(rig, &CHIPS_RECEIVER, line.bytes, line.size);
    ck_assert_str_eq(outcome.frames, damage->frames);
    assert_contains(outcome.violation, damage->says);
    /* Nothing tells one zero of the window from another, and shifted pixels may still be valid. */
    const bool among_zeros = damage->harm != FLIP && damage->at <= SECOND;
    assert_near(outcome.offset, damage->at,
                among_zeros               ? LINE_WINDOW_BYTES + 1
                : damage->harm == CUT_OUT ? LINE_ROW_BYTES
                                          : 3);
    free(line.bytes);
    rig_destroy(rig);
}
END_TEST

/* Damage in the second frame's rows never costs another frame, or passes for a good one. */
START_TEST(random_damage_stays_in_its_frame)
{
    uint64_t seed = _i;
    const bool sampled = _i % 8 == 0;
    struct rig *rig = recorded("", FRAMES);
    struct recording line = sampled ? line_samples(rig, 300000000, 0.1, 1) : line_chips(rig);
    const size_t third = line.size / FRAMES;
    for (uint32_t i = 0; i <= _i % 3U; i++) {
        const size_t at = third + third / 100 + random_next(&seed) % (third * 9 / 10);
        const size_t size = 4 + random_next(&seed) % (random_next(&seed) % 2 ? 16 : 4000);
        const uint32_t kind = random_next(&seed) % 3;
        for (size_t k = 0; kind == FLIP && k < size; k++) {
            line.bytes[at + k] = random_next(&seed);
        }
        harm(&line, &(struct damage){kind, at, size, NULL, NULL});
    }
    const struct outcome outcome =
        receive(rig, sampled ? &SAMPLES_RECEIVER : &CHIPS_RECEIVER, line.bytes, line.size);
    ck_assert_str_eq(outcome.frames, "0x2");
    ck_assert_uint_gt(outcome.offset, third);
    free(line.bytes);
    rig_destroy(rig);
}
END_TEST

/* Pieces of a good stream in any order, between noise and silence. */
START_TEST(no_stream_crashes_a_receiver)
{
    uint64_t seed = _i;
    struct rig *rig = recorded("", 1);
    const struct recording line = line_chips(rig);
    enum { SIZE = 500000 };
    uint8_t *bytes = calloc(SIZE + LINE_CYCLE_BYTES, 1);
    for (size_t at = 0; at < SIZE;) {
        const size_t most[] = {30, 2000, 2000, LINE_CYCLE_BYTES};
        const size_t size = random_next(&seed) % PICK(&seed, most);
        const uint32_t kind = random_next(&seed) % 6;
        const size_t from = kind == 2   ? 0
                            : kind == 3 ? line.size - size
                                        : random_next(&seed) % (line.size - size);
        for (size_t i = 0; i < size && kind > 0; i++) {
            bytes[at + i] = kind == 1 ? random_next(&seed) : line.bytes[from + i];
        }
        at += size;
    }
    const struct outcome outcome =
        receive(rig, _i % 4 ? &CHIPS_RECEIVER : &SAMPLES_RECEIVER, bytes, SIZE);
    ck_assert(outcome.violations > 0 && outcome.offset <= SIZE);
    free(bytes);
    free(line.bytes);
    rig_destroy(rig);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, samples_are_the_level_at_their_time);
    tcase_add_test(tests, jitter_moves_edges_by_up_to_half_of_it);
    tcase_add_loop_test(tests, the_clock_is_recovered, 0, COUNT_OF(LINES));
    tcase_add_test(tests, alternating_pixels_do_not_halve_the_clock);
    tcase_add_loop_test(tests, frames_are_found_wherever_a_capture_starts, 0, 2 * COUNT_OF(STARTS));
    tcase_add_loop_test(tests, any_transition_word_and_a_shorter_sync_pattern_are_fine, 0, 4);
    tcase_add_loop_test(tests, damage_is_placed_and_the_whole_frames_survive, 0, COUNT_OF(DAMAGE));
    tcase_add_loop_test(tests, random_damage_stays_in_its_frame, 0, fuzz_seed_count() / 2);
    tcase_add_loop_test(tests, no_stream_crashes_a_receiver, 0, fuzz_seed_count() / 2);
}
