/* LVDS, as the Mira030's section 7.4.2 has it, and its stream and receiver. */
#include "tests/link/word_stream.h"
#include "tests/smartsens/small_mode.h"

static struct word_stream stream;

static struct rig *two_lvds_frames(int part, const char *steps)
{
    struct rig *rig = small_rig(part);
    rig_steps(rig, part == MIRA030 ? "0x3022=0x08" : "0x4B01=0x08");
    rig_steps(rig, steps);
    rig_record_packets(rig);
    rig_start(rig);
    rig_wait_frames(rig, 2);
    join_packets(rig, &stream);
    return rig;
}

static void assert_sync(const mirasim_packet *record, size_t first, uint32_t lanes, uint32_t bits,
                        uint32_t code)
{
    for (size_t k = 0; k < 4 * lanes; k++) {
        const uint32_t words[] = {(1U << bits) - 1, 0, 0, code << (bits - 8)};
        ck_assert_uint_eq(word_at(record, first * lanes + k), words[k / lanes]);
    }
}

/* Figures 30 and 31. */
START_TEST(a_frame_is_its_lines_between_sync_codes_and_one_dummy_line)
{
    static const char *const DEPTHS[] = {"0x302B=0x00", "0x302B=0x20", "0x302B=0x40"};
    const uint32_t lanes = 1U << _i / 3;
    const uint32_t bits = 8 + 2 * (_i % 3);
    struct rig *rig = two_lvds_frames(lanes == 4 ? MIRA130 : MIRA030, DEPTHS[_i % 3]);
    rig_ok(rig, mirasim_sensor_stop(rig->sensor));
    rig_forget(rig);
    rig_set(rig, "LANES_LESS_1", lanes - 1);
    const mirasim_frame *frame = rig_snap(rig);
    ck_assert_uint_eq(rig->packets.count, HEIGHT + 1);
    for (uint32_t y = 0; y <= HEIGHT; y += 8) {
        const mirasim_packet *record = rig_packet(rig, y);
        ck_assert_uint_eq(record->size, 44 + 2 * (WIDTH + 8 * lanes));
        assert_sync(record, 0, lanes, bits, y < HEIGHT ? 0x80 : 0xAB);
        assert_sync(record, 4 + WIDTH / lanes, lanes, bits, y < HEIGHT ? 0x9D : 0xB6);
        for (uint32_t x = 0; x < WIDTH; x++) {
            const uint32_t filler = x / lanes % 2 ? 0x080 : 0x010;
            ck_assert_uint_eq(word_at(record, 4 * lanes + x),
                              y < HEIGHT ? pixel_at(frame, x, y) : filler);
        }
    }
    join_packets(rig, &stream);
    const struct decoded decoded = decode_words(&stream, 7);
    ck_assert_str_eq(decoded.violations, "");
    ck_assert(decoded.last.bits == bits && decoded.last.width == WIDTH &&
              decoded.last.height == HEIGHT);
    ck_assert_mem_eq(decoded.pixels, frame->pixels, sizeof decoded.pixels);
    assert_clean(rig);
    rig_destroy(rig);
}
END_TEST

/* At 360 Mbit/s, a line of 10 us is 360 words. */
START_TEST(the_header_describes_the_link_and_counts_the_blanking)
{
    static const uint8_t HEAD[] = {'L',  'V',  'D',  'S',  1,    2,    10, 10, 0, 0,    64,
                                   0,    32,   0,    1,    0,    0,    0,  40, 0, 0x23, 0x01,
                                   0x55, 0x02, 0x00, 0x2A, 0x75, 0x15, 0,  0,  0, 0};
    struct rig *rig = two_lvds_frames(MIRA030, "0x4B02=0x01 0x4B03=0x23 0x4B04=0x02 0x4B05=0x55");
    const mirasim_packet *first = rig_packet(rig, 0);
    ck_assert_mem_eq(first->bytes, HEAD, sizeof HEAD);
    const uint64_t position = little_endian(first->bytes + 32, 8);
    assert_near(position, first->start_ps * 36e-6 + 0.5, 0.501);
    for (size_t k = 0; k < rig->packets.count; k++) {
        const size_t line = k / (HEIGHT + 1) * FRAME_LINES + k % (HEIGHT + 1);
        ck_assert_uint_eq(little_endian(rig_packet(rig, k)->bytes + 32, 8), position + 360 * line);
    }
    ck_assert_uint_eq(word_at(rig_packet(rig, HEIGHT), 10), 0x255);
    reseal(stream.bytes, first->size);
    ck_assert_mem_eq(stream.bytes, first->bytes, first->size);
    rig_destroy(rig);
}
END_TEST

START_TEST(bit_order_and_inversion_show_in_the_words_and_are_undone)
{
    struct rig *rig = two_lvds_frames(MIRA030, "0x4B00=0x00 0x3652=0x4C 0x3654=0x0C WIDTH=63");
    const mirasim_packet *record = rig_packet(rig, 0);
    ck_assert(record->bytes[8] == 3 && record->bytes[9] == 2);
    ck_assert(word_at(record, 6) == 0x001 && word_at(record, 7) == 0x3FE); /* 0x200 */
    ck_assert_uint_eq(word_at(record, 78), 0x0B9);                         /* 0x274 */
    const struct decoded decoded = decode_words(&stream, 1000);
    ck_assert_str_eq(decoded.violations, "");
    ck_assert_mem_eq(decoded.pixels, rig_frame(rig, 1)->pixels, sizeof(uint16_t) * 63 * HEIGHT);
    rig_destroy(rig);
}
END_TEST

enum { RECORD = 44 + 2 * (WIDTH + 16), FRAME = (HEIGHT + 1) * RECORD };

START_TEST(each_kind_of_damage_has_its_name)
{
    static const struct {
        size_t at, removed;
        uint8_t flipped;
        bool resealed;
        const char *says;
    } CASES[] = {{RECORD + 100, 0, 1, false, "payload-crc "},
                 {RECORD + 10, 0, 1, false, "resynchronised line-missing "},
                 {RECORD + 54, 0, 1, true, "sync-code "},
                 {2 * RECORD - 4, 0, 1, true, "sync-code "},
                 {RECORD + 4, 0, 2, true, "version line-missing "},
                 {RECORD + 5, 0, 8, true, "header-invalid line-missing "},
                 {RECORD, RECORD, 0, false, "line-missing "},
                 {FRAME - RECORD, RECORD, 0, false, "frame-end-missing "},
                 {2 * FRAME - 9, 9, 0, false, "truncated frame-end-missing "}};
    struct rig *rig = two_lvds_frames(MIRA030, "");
    remove_bytes(&stream, CASES[_i].at, CASES[_i].removed);
    stream.bytes[CASES[_i].at] ^= CASES[_i].flipped;
    if (CASES[_i].resealed) {
        reseal(stream.bytes + RECORD, RECORD);
    }
    const struct decoded decoded = decode_words(&stream, 333);
    ck_assert_str_eq(decoded.violations, CASES[_i].says);
    ck_assert(decoded.frames == 2 && decoded.intact_frames == 1);
    rig_destroy(rig);
}
END_TEST

START_TEST(a_lost_frame_shows_in_the_numbers)
{
    struct rig *rig = two_lvds_frames(MIRA030, "");
    rig_wait_frames(rig, 1);
    join_packets(rig, &stream);
    remove_bytes(&stream, FRAME, FRAME);
    ck_assert_str_eq(decode_words(&stream, FRAME).violations, "frame-number ");
    rig_destroy(rig);
}
END_TEST

START_TEST(the_receiver_recovers_from_any_damage)
{
    struct rig *rig = two_lvds_frames(_i, "");
    assert_recovery(rig, _i);
    rig_destroy(rig);
}
END_TEST

/* With right checksums, so that the values reach the receiver. */
START_TEST(a_header_that_lies_is_reported_or_harmless)
{
    uint64_t seed = 5;
    struct rig *rig = two_lvds_frames(MIRA030, "");
    for (int round = 0; round < 300; round++) {
        join_packets(rig, &stream);
        uint8_t *record = stream.bytes + random_next(&seed) % HEIGHT * RECORD;
        record[4 + random_next(&seed) % 16] = random_next(&seed) >> random_next(&seed) % 32;
        reseal(record, RECORD);
        ck_assert(decode_words(&stream, FRAME).last.intact);
    }
    rig_destroy(rig);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, a_frame_is_its_lines_between_sync_codes_and_one_dummy_line, 0, 9);
    tcase_add_test(tests, the_header_describes_the_link_and_counts_the_blanking);
    tcase_add_test(tests, bit_order_and_inversion_show_in_the_words_and_are_undone);
    tcase_add_loop_test(tests, each_kind_of_damage_has_its_name, 0, 9);
    tcase_add_test(tests, a_lost_frame_shows_in_the_numbers);
    tcase_add_loop_test(tests, the_receiver_recovers_from_any_damage, 0, BOTH);
    tcase_add_test(tests, a_header_that_lies_is_reported_or_harmless);
}
