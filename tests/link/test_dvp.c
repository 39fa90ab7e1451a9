/* The Mira030's parallel output, and its stream and receiver. */
#include "tests/link/word_stream.h"
#include "tests/smartsens/small_mode.h"

enum { LREF = 1 << 12, FSYNC = 1 << 13, EDGE = 46, LINE = 44 + 2 * WIDTH };

static struct word_stream stream;

static struct rig *two_dvp_frames(const char *steps)
{
    struct rig *rig = small_rig(MIRA030);
    rig_steps(rig, "0x3018=0x1F 0x3019=0xFF 0x301C=0xB4");
    rig_steps(rig, steps);
    rig_record_packets(rig);
    rig_start(rig);
    rig_wait_frames(rig, 2);
    join_packets(rig, &stream);
    return rig;
}

START_TEST(the_pads_carry_the_pixel_from_the_top_and_the_host_takes_its_share)
{
    static const struct {
        const char *steps;
        uint32_t on_pads, sampled;
    } DEPTHS[] = {{"", 10, 8}, {"0x3031=8", 8, 8}, {"0x3031=10", 10, 10}, {"0x3031=12", 12, 12}};
    struct rig *rig = two_dvp_frames(DEPTHS[_i].steps);
    const mirasim_frame *frame = rig_frame(rig, 0);
    ck_assert_uint_eq(frame->bits, DEPTHS[_i].sampled);
    ck_assert_uint_eq(frame->white_level, (1U << frame->bits) - 1);
    ck_assert_uint_eq(frame->black_level, 0x91 >> (12 - frame->bits));
    uint32_t pads = 0;
    for (uint32_t x = 0; x < WIDTH; x++) {
        const uint32_t word = word_at(rig_packet(rig, 2 + 3), x);
        ck_assert_uint_eq((word ^ LREF) >> (12 - frame->bits), pixel_at(frame, x, 3));
        pads |= word;
    }
    ck_assert_uint_eq(pads & -pads, 1U << (12 - DEPTHS[_i].on_pads));
    const struct decoded decoded = decode_words(&stream, 11);
    ck_assert_str_eq(decoded.violations, "");
    ck_assert(decoded.intact_frames == 2 && decoded.last.bits == frame->bits);
    ck_assert_mem_eq(decoded.pixels, rig_frame(rig, 1)->pixels, sizeof decoded.pixels);
    assert_clean(rig);
    rig_destroy(rig);
}
END_TEST

START_TEST(fsync_and_the_lines_are_counted_in_pixel_clocks)
{
    struct rig *rig = two_dvp_frames("");
    const uint8_t *rise = rig_packet(rig, 0)->bytes;
    const uint64_t start = little_endian(rise + 32, 8);
    ck_assert_mem_eq(rise, "DVP_\1\1\16\10", 8);
    ck_assert_uint_eq(little_endian(rise + 24, 8), 72000000);
    ck_assert_uint_eq(rig->packets.count, 2 * (2 + HEIGHT));
    for (size_t k = 0; k < rig->packets.count; k++) {
        const mirasim_packet *record = rig_packet(rig, k);
        const size_t place = k % (2 + HEIGHT);
        const size_t line = k / (2 + HEIGHT) * FRAME_LINES + place + (place < 2 ? 0 : OFFSET);
        ck_assert_uint_eq(little_endian(record->bytes + 32, 8), start + 720 * line);
        ck_assert_uint_eq(word_at(record, 0) & (LREF | FSYNC), place == 0   ? FSYNC
                                                               : place == 1 ? 0
                                                                            : LREF);
        ck_assert_uint_eq(little_endian(record->bytes + 20, 4), place == 0 ? FSYNC * 0x10001U : 0);
    }
    rig_destroy(rig);
}
END_TEST

START_TEST(a_lost_fsync_a_short_frame_and_a_dropout_of_lref_are_named)
{
    struct rig *rig = two_dvp_frames("");
    remove_bytes(&stream, 0, 2 * EDGE);
    ck_assert_str_eq(decode_words(&stream, 100).violations, "frame-start-missing ");
    join_packets(rig, &stream);
    stream.bytes[2 * EDGE + 42 + 9] ^= LREF >> 8;
    reseal(stream.bytes + 2 * EDGE, LINE);
    ck_assert_str_eq(decode_words(&stream, 100).violations, "sync-code ");
    rig_steps(rig, "reading=1 us=200 XSHUTDOWN=0");
    join_packets(rig, &stream);
    const struct decoded decoded = decode_words(&stream, 100);
    ck_assert_str_eq(decoded.violations, "frame-end-missing ");
    ck_assert_uint_eq(decoded.last.height, rig_frame(rig, 2)->height);
    rig_destroy(rig);
}
END_TEST

START_TEST(the_receiver_recovers_from_any_damage)
{
    struct rig *rig = two_dvp_frames("");
    assert_recovery(rig, 9);
    rig_destroy(rig);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, the_pads_carry_the_pixel_from_the_top_and_the_host_takes_its_share,
                        0, 4);
    tcase_add_test(tests, fsync_and_the_lines_are_counted_in_pixel_clocks);
    tcase_add_test(tests, a_lost_fsync_a_short_frame_and_a_dropout_of_lref_are_named);
    tcase_add_test(tests, the_receiver_recovers_from_any_damage);
}
