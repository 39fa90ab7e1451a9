/* The CSI-2 receiver, on packets written out by hand and on damaged streams. */
#include "sim/core/util.h"
#include "sim/link/csi2_receiver.h"
#include "tests/support/suite.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { WIDTH = 40, HEIGHT = 6, FRAME_SIZE = 8 + HEIGHT * (WIDTH + 6), STREAM_LIMIT = 1 << 20 };

struct stream {
    size_t size;
    uint8_t bytes[STREAM_LIMIT];
};

struct outcome {
    char violations[256]; /* the first ids, each followed by a blank */
    uint64_t first_offset;
    uint32_t frames;
    uint32_t intact_frames;
    struct received_frame last;
    uint16_t pixels[WIDTH * HEIGHT];
    uint64_t digest; /* of all that was reported */
};

static struct stream stream;

static void digest(struct outcome *outcome, uint64_t value)
{
    outcome->digest = (outcome->digest ^ value) * 1099511628211U;
}

static void on_frame(void *user, const struct received_frame *frame)
{
    struct outcome *outcome = user;
    outcome->frames++;
    outcome->intact_frames += frame->intact;
    digest(outcome, frame->offset);
    /* Garbage can pass for a header, and open a frame on another channel. */
    if (frame->channel != 0) {
        return;
    }
    outcome->last = *frame;
    for (size_t i = 0; i < (size_t)frame->width * frame->height; i++) {
        outcome->pixels[i % COUNT_OF(outcome->pixels)] = frame->pixels[i];
        digest(outcome, frame->pixels[i]);
    }
}

static void on_violation(void *user, const struct link_violation *violation)
{
    struct outcome *outcome = user;
    const size_t used = strlen(outcome->violations);
    outcome->first_offset = used == 0 ? violation->offset : outcome->first_offset;
    snprintf(outcome->violations + used, sizeof outcome->violations - used, "%s ", violation->id);
    digest(outcome, violation->offset);
}

static struct outcome receive(size_t piece)
{
    struct outcome outcome = {0};
    const struct link_listener listener = {&outcome, true, NULL, on_frame, on_violation};
    struct csi2_receiver *receiver = csi2_receiver_create(isa_best(), &listener);
    for (size_t at = 0; at < stream.size; at += piece) {
        csi2_receiver_feed(receiver, stream.bytes + at, MIN(piece, stream.size - at));
    }
    csi2_receiver_finish(receiver);
    csi2_receiver_destroy(receiver);
    return outcome;
}

static void put_header(uint32_t channel, uint32_t type, uint32_t field)
{
    csi2_write_header(stream.bytes + stream.size, channel, type, field);
    stream.size += CSI2_HEADER_SIZE;
}

/* With the CRC of a plain shift register. */
static void put_long(uint32_t channel, uint32_t type, uint32_t size, uint64_t *seed)
{
    put_header(channel, type, size);
    uint32_t crc = 0xFFFF;
    for (uint32_t i = 0; i < size; i++) {
        stream.bytes[stream.size] = random_next(seed);
        crc ^= stream.bytes[stream.size++];
        for (int bit = 0; bit < 8; bit++) {
            crc = crc >> 1 ^ (crc & 1 ? 0x8408 : 0);
        }
    }
    stream.bytes[stream.size++] = crc & 0xFF;
    stream.bytes[stream.size++] = crc >> 8;
}

static void make_frames(uint32_t count, uint64_t seed)
{
    stream.size = 0;
    for (uint32_t number = 1; number <= count; number++) {
        put_header(0, CSI2_FRAME_START, number);
        for (int line = 0; line < HEIGHT; line++) {
            put_long(0, CSI2_RAW8, WIDTH, &seed);
        }
        put_header(0, CSI2_FRAME_END, number);
    }
}

START_TEST(a_frame_worked_out_by_hand_is_unpacked)
{
    static const uint8_t BYTES[] = {0x00, 0x01, 0x00, 0x1A, 0x02, 0x01, 0x00, 0x11, 0x2B,
                                    0x05, 0x00, 0x2E, 0x00, 0xFF, 0x55, 0xAA, 0x9C, 0x6E,
                                    0x43, 0x03, 0x01, 0x00, 0x16, 0x01, 0x01, 0x00, 0x1D};
    memcpy(stream.bytes, BYTES, sizeof BYTES);
    stream.size = sizeof BYTES;
    const struct outcome outcome = receive(1);
    ck_assert_str_eq(outcome.violations, "");
    ck_assert_uint_eq(outcome.intact_frames, 1);
    ck_assert(outcome.last.width == 4 && outcome.last.height == 1 && outcome.last.bits == 10);
    static const uint16_t PIXELS[] = {0x000, 0x3FF, 0x155, 0x2AA};
    ck_assert_int_eq(memcmp(outcome.pixels, PIXELS, sizeof PIXELS), 0);
}
END_TEST

/* S and E are a frame's ends and s and e a line's, each with a number; the rest are long packets.
 */
static const struct {
    const char *packets;
    const char *violations;
    uint32_t intact_frames;
} SEQUENCES[] = {
    {"S1 L L H E1 S2 L E2 S1 L E1", "", 3},
    {"S0 L E0 S0 L E0", "", 2},
    {"S1 s1 L e1 s2 L e2 E1", "", 1},
    {"S1 H E1", "", 1},
    {"S1 L v1 V L V w1 E1", "", 2},
    {"S1 L E1 S3 L E3", "frame-number ", 2},
    {"S1 L E2", "frame-number ", 0},
    {"S1 L S2 L E2", "frame-end-missing ", 1},
    {"S1 L", "frame-end-missing ", 0},
    {"L E1", "frame-start-missing ", 0},
    {"S1 L l L E1", "line-length ", 0},
    {"S1 L T E1", "mixed-depths ", 0},
    {"S1 s1 L e1 s3 L e3 E1", "line-number ", 0},
    {"S1 s1 L e1 L E1", "line-sync ", 1},
    {"S1 s1 L s2 L e2 E1", "line-end-missing ", 1},
    {"S1 L e1 E1", "line-start-missing ", 1},
    {"S1 s1 e1 E1", "line-missing ", 0},
    {"S1 L R E1", "data-type ", 1},
};

static void put_named(const char *name, uint64_t *seed)
{
    static const struct {
        char letter;
        uint32_t channel;
        uint32_t type;
        uint32_t size;
    } PACKETS[] = {
        {'S', 0, CSI2_FRAME_START, 0}, {'E', 0, CSI2_FRAME_END, 0},   {'s', 0, CSI2_LINE_START, 0},
        {'e', 0, CSI2_LINE_END, 0},    {'v', 2, CSI2_FRAME_START, 0}, {'w', 2, CSI2_FRAME_END, 0},
        {'L', 0, CSI2_RAW8, 12},       {'l', 0, CSI2_RAW8, 10},       {'T', 0, CSI2_RAW12, 12},
        {'V', 2, CSI2_RAW12, 6},       {'H', 0, CSI2_EMBEDDED, 144},  {'R', 0, 0x3F, 2}};
    for (size_t i = 0; i < COUNT_OF(PACKETS); i++) {
        if (PACKETS[i].letter == name[0] && PACKETS[i].size > 0) {
            put_long(PACKETS[i].channel, PACKETS[i].type, PACKETS[i].size, seed);
        } else if (PACKETS[i].letter == name[0]) {
            put_header(PACKETS[i].channel, PACKETS[i].type, name[1] - '0');
        }
    }
}

START_TEST(each_breach_of_the_protocol_is_named)
{
    uint64_t seed = 1;
    stream.size = 0;
    for (const char *name = SEQUENCES[_i].packets; *name != '\0'; name++) {
        put_named(name, &seed);
    }
    const struct outcome outcome = receive(7);
    ck_assert_str_eq(outcome.violations, SEQUENCES[_i].violations);
    ck_assert_uint_eq(outcome.intact_frames, SEQUENCES[_i].intact_frames);
}
END_TEST

START_TEST(every_flipped_bit_is_found_and_costs_at_most_its_frame)
{
    make_frames(3, 2);
    for (size_t at = FRAME_SIZE; at < (size_t)2 * FRAME_SIZE; at++) {
        const size_t in_frame = at - FRAME_SIZE;
        const size_t in_packet = in_frame < 4 ? in_frame : (in_frame - 4) % (WIDTH + 6);
        const bool in_header = in_packet < CSI2_HEADER_SIZE;
        for (int bit = 0; bit < 8; bit += in_header ? 1 : 7) {
            stream.bytes[at] ^= 1 << bit;
            const struct outcome outcome = receive(STREAM_LIMIT);
            stream.bytes[at] ^= 1 << bit;
            ck_assert_str_eq(outcome.violations, in_header ? "header-repaired " : "payload-crc ");
            ck_assert_uint_eq(outcome.first_offset, at - in_packet);
            ck_assert_uint_eq(outcome.intact_frames, in_header ? 3 : 2);
        }
    }
}
END_TEST

START_TEST(a_stream_cut_within_a_frame_is_never_intact)
{
    make_frames(2, 3);
    for (stream.size = FRAME_SIZE + 1; stream.size < (size_t)2 * FRAME_SIZE; stream.size++) {
        const struct outcome outcome = receive(STREAM_LIMIT);
        ck_assert_str_ne(outcome.violations, "");
        ck_assert_uint_eq(outcome.intact_frames, 1);
    }
}
END_TEST

/* Loses, overwrites, zeroes or inserts a run of bytes that begins before `end`. */
static void damage(size_t end, uint64_t *seed)
{
    const size_t size = 1 + random_next(seed) % 100;
    const size_t place = random_next(seed) % end;
    const uint32_t kind = random_next(seed) % 4;
    uint8_t *run = stream.bytes + place;
    if (kind == 0) {
        stream.size -= size;
        memmove(run, run + size, stream.size - place);
        return;
    }
    if (kind == 1) {
        memmove(run + size, run, stream.size - place);
        stream.size += size;
    }
    for (size_t i = 0; i < size; i++) {
        run[i] = kind == 2 ? 0 : run[i] ^ (1 + random_next(seed) % 255);
    }
}

START_TEST(after_any_damage_the_later_frames_come_through)
{
    uint64_t seed = 4;
    for (uint32_t round = 0; round < 1000; round++) {
        make_frames(8, round);
        const struct outcome clean = receive(STREAM_LIMIT);
        for (uint32_t count = 1 + round % 3; count > 0; count--) {
            damage((size_t)3 * FRAME_SIZE, &seed);
        }
        const struct outcome outcome = receive(1 + random_next(&seed) % 500);
        ck_assert_msg(outcome.violations[0] != '\0' || outcome.digest == clean.digest,
                      "round %u: the damage went unseen", round);
        ck_assert_msg(outcome.last.intact && outcome.last.number == 8, "round %u: %s", round,
                      outcome.violations);
        ck_assert_mem_eq(outcome.pixels, clean.pixels, sizeof clean.pixels);
    }
}
END_TEST

/* Long enough for the receiver to move its buffer several times. */
START_TEST(the_size_of_the_pieces_does_not_matter)
{
    uint64_t seed = 5;
    make_frames(3500, 6);
    for (int count = 0; count < 200; count++) {
        damage(stream.size - 200, &seed);
    }
    const struct outcome whole = receive(STREAM_LIMIT);
    ck_assert_uint_gt(whole.intact_frames, 3000);
    ck_assert_uint_lt(whole.intact_frames, 3400);
    ck_assert_uint_eq(receive(1).digest, whole.digest);
    ck_assert_uint_eq(receive(4099).digest, whole.digest);
}
END_TEST

START_TEST(noise_and_zeros_hold_no_frame)
{
    uint64_t seed = 7;
    for (stream.size = 0; stream.size < 200000; stream.size++) {
        stream.bytes[stream.size] = _i == 0 ? 0 : random_next(&seed);
    }
    const struct outcome outcome = receive(1000);
    ck_assert_str_ne(outcome.violations, "");
    ck_assert_uint_eq(outcome.intact_frames, 0);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, a_frame_worked_out_by_hand_is_unpacked);
    tcase_add_loop_test(tests, each_breach_of_the_protocol_is_named, 0, COUNT_OF(SEQUENCES));
    tcase_add_test(tests, every_flipped_bit_is_found_and_costs_at_most_its_frame);
    tcase_add_test(tests, a_stream_cut_within_a_frame_is_never_intact);
    tcase_add_test(tests, after_any_damage_the_later_frames_come_through);
    tcase_add_test(tests, the_size_of_the_pieces_does_not_matter);
    tcase_add_loop_test(tests, noise_and_zeros_hold_no_frame, 0, 2);
}
