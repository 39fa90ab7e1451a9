/* The frame to the half-bit, and its timing. */
#include "sim/core/util.h"
#include "sim/link/manchester.h"
#include "tests/naneye/line.h"
#include "tests/support/steps.h"

#include <stdlib.h>

static uint32_t chips(const char *text)
{
    return strtoul(text, NULL, 2);
}

/* Section 7.4.1 works the first two out. */
START_TEST(words_are_encoded_as_the_datasheet_shows)
{
    ck_assert_uint_eq(manchester_encode(chips("0110001101")), chips("011001011010100101100110"));
    ck_assert_uint_eq(MANCHESTER_ZERO_WORD, chips("101010101010101010101010"));
    ck_assert_uint_eq(manchester_encode(0), chips("011010101010101010101010"));
    ck_assert_uint_eq(manchester_encode(1023), chips("010101010101010101010110"));
    ck_assert_uint_eq(manchester_decode(chips("011001011010100101100110")), 397);
}
END_TEST

/* As the datasheet puts it: each of the 12 bits twice, exclusive-or the clock. */
static uint32_t exor_with_clock(uint32_t twelve_bits)
{
    uint32_t doubled = 0;
    for (uint32_t bit = 0; bit < 12; bit++) {
        doubled |= (twelve_bits >> bit & 1) * 3 << 2 * bit;
    }
    return doubled ^ 0xAAAAAA;
}

static void expect_words(const uint8_t **at, uint32_t word, uint32_t count)
{
    for (; count > 0; count--, *at += 3) {
        const uint32_t found = (*at)[0] << 16 | (*at)[1] << 8 | (*at)[2];
        if (found != word) {
            ck_abort_msg("0x%06X, not 0x%06X", found, word);
        }
    }
}

START_TEST(the_stream_follows_figure_20_from_power_up)
{
    struct rig *rig = rig_unpowered(_i ? "naneye-rgb" : "naneye");
    rig_scene(rig, "chart");
    rig_record_packets(rig);
    rig_steps(rig, "VDDD=2100");
    rig_wait_frames(rig, 2);
    const struct recording stream = line_chips(rig);
    ck_assert_uint_eq(stream.size, (size_t)2 * 63759 * 3);
    const uint8_t *at = stream.bytes;
    for (size_t i = 0; i < 2; i++) {
        const uint16_t *pixel = rig_frame(rig, i)->pixels;
        expect_words(&at, exor_with_clock(0), 250 + 1);
        for (uint32_t y = 0; y < 250; y++) {
            expect_words(&at, exor_with_clock(0), 3);
            for (uint32_t x = 0; x < (y < 249 ? 249 : 248); x++) {
                expect_words(&at, exor_with_clock(0x800 | *pixel++ << 1), 1);
            }
        }
        expect_words(&at, 0, 4 + 505);
    }
    free(stream.bytes);
    rig_destroy(rig);
}
END_TEST

START_TEST(the_phases_last_their_pixel_periods)
{
    struct rig *rig = rig_unpowered("naneye");
    rig_record_signals(rig);
    rig_steps(rig, "VDDD=2100");
    const mirasim_frame *frame = rig_wait_frames(rig, 2);
    const double period_ps = 1e12 / 56.4 / 63759;
    assert_near(rig_edge_ps(rig, "READOUT", 1, 0), 251 * period_ps, 1000);
    assert_near(rig_edge_ps(rig, "CONFIG", 1, 0), (63759 - 505) * period_ps, 1000);
    assert_near(rig_edge_ps(rig, "SYNC", 1, 1), 63759 * period_ps, 1000);
    assert_near(frame->row_delay_ps, 252 * period_ps, 2);
    assert_near(frame->link->lane_bps, 765108 * 56.4, 1);
    ck_assert_uint_eq(frame->end_ps, rig_edge_ps(rig, "CONFIG", 1, 1));
    rig_destroy(rig);
}
END_TEST

static double measured_fps(struct rig *rig)
{
    const uint64_t start_ps = rig_wait_frames(rig, 2)->start_ps;
    return 1e12 / (double)(rig_wait_frames(rig, 1)->start_ps - start_ps);
}

/* Figures 15 and 16. */
static const struct {
    const char *steps;
    double fps;
} RATES[] = {{"VDDD=1600", 42.9},
             {"VDDD=1800", 48.8},
             {"VDDD=2100", 56.4},
             {"VDDD=2400", 62.1},
             {"VDDD=1600 celsius=20", 43.2},
             {"VDDD=1600 celsius=60", 40.8},
             {"VDDD=2000 celsius=60", 51.6},
             {"celsius=20 VDDD=2400", 62.4},
             {"celsius=60 VDDD=2400", 59.7}};

START_TEST(the_rate_follows_supply_and_temperature)
{
    struct rig *rig = rig_with_preset("naneye", "default");
    rig_skip_pixels(rig);
    rig_steps(rig, RATES[_i].steps);
    assert_near(measured_fps(rig), RATES[_i].fps, 0.1);
    assert_clean(rig);
    rig_destroy(rig);
}
END_TEST

START_TEST(a_change_within_a_frame_takes_the_next_row)
{
    struct rig *rig = rig_powered("naneye");
    rig_record_packets(rig);
    const double fast_ps = 1e12 / 56.4 / 63759;
    const double slow_ps = 1e12 / 42.9 / 63759;
    rig_wait_ps(rig, (uint64_t)((251 + 99.5 * 252) * fast_ps));
    rig_steps(rig, "VDDD=1600");
    const mirasim_frame *frame = rig_wait_frames(rig, 1);
    assert_near(frame->start_ps, 251 * fast_ps, 1000);
    assert_near(frame->end_ps - frame->start_ps, 100 * 252 * fast_ps + (150 * 252 + 3) * slow_ps,
                1000);
    assert_near(rig_packet(rig, 100)->end_ps - rig_packet(rig, 100)->start_ps, 252 * fast_ps, 2);
    assert_near(rig_packet(rig, 101)->end_ps - rig_packet(rig, 101)->start_ps, 252 * slow_ps, 2);
    for (size_t i = 1; i < rig->packets.count; i++) {
        ck_assert_uint_eq(rig_packet(rig, i)->start_ps, rig_packet(rig, i - 1)->end_ps);
    }
    rig_destroy(rig);
}
END_TEST

START_TEST(dies_differ_in_rate_within_the_datasheets_limits)
{
    double rates[2];
    for (uint64_t i = 0; i < 2; i++) {
        struct rig *rig = rig_unpowered("naneye");
        rig_skip_pixels(rig);
        rig_ok(rig, mirasim_sensor_set_die_seed(rig->sensor, _i + i));
        rig_steps(rig, "VDDD=2100");
        rates[i] = measured_fps(rig);
        ck_assert(rates[i] > 48.2 && rates[i] < 64.7);
        rig_destroy(rig);
    }
    ck_assert_double_ne(rates[0], rates[1]);
}
END_TEST

START_TEST(losing_the_supply_cuts_the_frame_and_resets_the_register)
{
    struct rig *rig = rig_with_preset("naneye", "default");
    rig_steps(rig, "INVERSE_GAIN=0 reading=1 us=7050 VDDD=0");
    const mirasim_frame *cut = rig_frame(rig, rig->frames.count - 1);
    ck_assert(!cut->complete && cut->height == 100 && cut->analog_gain > 2);
    assert_contains(rig_no_frame(rig), "VDDD is 0 mV");
    rig_steps(rig, "VDDD=2100");
    const mirasim_frame *next = rig_wait_frames(rig, 1);
    ck_assert(next->complete && next->analog_gain == 1);
    rig_destroy(rig);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, words_are_encoded_as_the_datasheet_shows);
    tcase_add_loop_test(tests, the_stream_follows_figure_20_from_power_up, 0, 2);
    tcase_add_test(tests, the_phases_last_their_pixel_periods);
    tcase_add_loop_test(tests, the_rate_follows_supply_and_temperature, 0, COUNT_OF(RATES));
    tcase_add_test(tests, a_change_within_a_frame_takes_the_next_row);
    tcase_add_loop_test(tests, dies_differ_in_rate_within_the_datasheets_limits, 0, 4);
    tcase_add_test(tests, losing_the_supply_cuts_the_frame_and_resets_the_register);
}
