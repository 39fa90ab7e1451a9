/* The on-chip corrections and statistics: sections 8.4 and 8.5.3. */
#include "tests/mira220/small_mode.h"

#include <math.h>
#include <stdlib.h>

START_TEST(black_sun_protection_keeps_the_sun_white)
{
    struct rig *rig = ideal_rig();
    rig_scene(rig, "sun");
    set_window(rig, 960, 552, 16, 16); /* within its disc */
    const mirasim_frame *protected = rig_snap(rig);
    ck_assert_double_eq(frame_statistics(protected).least, protected->white_level);
    rig_set(rig, "BSP", 0xF);
    ck_assert_double_le(frame_statistics(rig_snap(rig)).most, protected->black_level + 10);
    /* Ordinary saturation needs no protection. */
    rig_scene(rig, "flat");
    rig_light(rig, 100);
    ck_assert_double_eq(frame_statistics(rig_snap(rig)).least, protected->white_level);
    rig_destroy(rig);
}
END_TEST

static struct rig *dark_rig(void)
{
    struct rig *rig = small_rig();
    rig_scene(rig, "dark");
    set_central_window(rig, 400, 300);
    return rig;
}

static struct image_statistics temporal_statistics(struct rig *rig)
{
    const mirasim_frame *first = rig_snap(rig);
    return difference_statistics(first, rig_snap(rig));
}

START_TEST(digital_cds_removes_column_stripes_and_noise)
{
    struct rig *rig = dark_rig();
    const double noise = temporal_statistics(rig).deviation;
    ck_assert_double_lt(frame_statistics(rig_frame(rig, 0)).column_deviation, 0.3);
    rig_set(rig, "CDS_IMG", 0);
    const struct image_statistics without = temporal_statistics(rig);
    ck_assert_double_gt(without.deviation, 1.3 * noise);
    ck_assert_double_gt(frame_statistics(rig_snap(rig)).column_deviation, 5);
    ck_assert_double_lt(without.column_deviation, 0.5); /* the stripes stand still */
    rig_destroy(rig);
}
END_TEST

/* Section 6.4.2: what is left is below the read noise. The vendor measured 0.54 codes. */
START_TEST(row_noise_correction_removes_flickering_rows)
{
    struct rig *rig = dark_rig();
    const struct image_statistics corrected = temporal_statistics(rig);
    assert_near(corrected.row_deviation / sqrt(2), 0.54, 0.08);
    rig_set(rig, "CDS_RNC", 0);
    ck_assert_double_gt(temporal_statistics(rig).row_deviation, 2 * corrected.row_deviation);
    rig_set(rig, "RNC_EN", 0);
    ck_assert_double_gt(temporal_statistics(rig).row_deviation, corrected.deviation);
    rig_destroy(rig);
}
END_TEST

START_TEST(defect_correction_removes_hot_and_weak_pixels)
{
    struct rig *rig = rig_with_preset("mira220", "default");
    const struct image_statistics raw = frame_statistics(rig_snap(rig));
    ck_assert(raw.most > raw.mean + 250 && raw.least < raw.mean - 500);
    rig_set(rig, "DC_CFG", 1 | _i << 1);
    rig_set(rig, "DC_LIMIT_LOW", 4);
    rig_set(rig, "DC_LIMIT_HIGH", 4);
    const struct image_statistics corrected = frame_statistics(rig_snap(rig));
    ck_assert(corrected.most < raw.mean + 180 && corrected.least > raw.mean - 180);
    rig_destroy(rig);
}
END_TEST

static int by_value(const void *a, const void *b)
{
    return *(const int *)a - *(const int *)b;
}

struct correction {
    uint32_t along_row, replacement, low, high, high_mode;
};

/* Section 8.4.5, with fractions dropped. */
static int corrected_code(const mirasim_frame *raw, uint32_t x, uint32_t y, struct correction rule)
{
    const int code = pixel_at(raw, x, y);
    if (rule.along_row ? x < 2 || x + 2 >= raw->width
                       : x < 1 || x + 1 >= raw->width || y < 1 || y + 1 >= raw->height) {
        return code;
    }
    int around[4];
    for (int i = 0; i < 4; i++) {
        around[i] = rule.along_row ? pixel_at(raw, x + (const int[]){-2, -1, 1, 2}[i], y)
                                   : pixel_at(raw, x + (const int[]){-1, 1, 0, 0}[i],
                                              y + (const int[]){0, 0, -1, 1}[i]);
    }
    const int pairs[] = {around[0] + around[1], around[2] + around[3]};
    qsort(around, 4, sizeof *around, by_value);
    const double lower = around[0] * (1 - pow(2, -(double)rule.low));
    const double higher =
        around[3] + (rule.high_mode ? ~around[3] & 0xFFF : around[3]) * pow(2, -(double)rule.high);
    const int replacements[] = {(around[1] + around[2]) / 2, (pairs[0] + pairs[1]) / 4,
                                pairs[pairs[0] > pairs[1]] / 2, pairs[pairs[0] < pairs[1]] / 2};
    return code < lower || code > higher ? replacements[rule.replacement] : code;
}

static struct rig *noisy_chart_rig(void)
{
    struct rig *rig = small_rig();
    rig_scene(rig, "chart");
    set_central_window(rig, 404, 40);
    return rig;
}

/* Two boards with one seed give one noise, so the first shows what the second had to correct. */
START_TEST(defect_correction_follows_the_datasheets_formulas)
{
    struct rig *plain = noisy_chart_rig();
    struct rig *rig = noisy_chart_rig();
    uint64_t seed = 3;
    for (uint32_t i = 0; i < 16; i++) {
        const struct correction rule = {i & 1, i >> 2, 6 + random_next(&seed) % 10,
                                        random_next(&seed) % 16, i >> 1 & 1};
        rig_set(rig, "DC_CFG", 1 | rule.along_row << 1 | rule.replacement << 4);
        rig_set(rig, "DC_LIMIT_LOW", rule.low);
        rig_set(rig, "DC_LIMIT_HIGH", rule.high);
        rig_set(rig, "DC_LIMIT_HIGH_MODE", rule.high_mode);
        const mirasim_frame *raw = rig_snap(plain);
        const mirasim_frame *frame = rig_snap(rig);
        ck_assert(!same_pixels(raw, frame));
        uint32_t wrong = 0;
        for (uint32_t at = 0; at < raw->width * raw->height; at++) {
            wrong +=
                frame->pixels[at] != corrected_code(raw, at % raw->width, at / raw->width, rule);
        }
        ck_assert_uint_eq(wrong, 0);
    }
    rig_destroy(plain);
    rig_destroy(rig);
}
END_TEST

/* Figures 28 and 29. */
static void assert_histogram(const uint8_t *payload, const mirasim_frame *frame, uint32_t skipped)
{
    uint32_t words[36] = {0xFFFFFFFF, 0};
    for (uint32_t at = 0; at < frame->width * frame->height; at++) {
        const uint32_t code = frame->pixels[at];
        if (at % frame->width / 2 % (skipped + 1) == 0) {
            words[2] += code == 0;
            words[3 + code * 32 / (1U << frame->bits)]++;
            words[35] += code == (1U << frame->bits) - 1;
        }
    }
    for (int i = 0; i < 36; i++, payload += 4) {
        ck_assert_uint_eq(
            payload[0] | payload[1] << 8 | payload[2] << 16 | (uint32_t)payload[3] << 24, words[i]);
    }
}

START_TEST(the_histogram_equals_one_counted_from_the_pixels)
{
    struct rig *rig = noisy_chart_rig();
    rig_record_packets(rig);
    set_depth(rig, 8 + 2 * _i);
    rig_set(rig, "HIST_EN", 1);
    rig_write(rig, 0x2063, 0x04);
    rig_set(rig, "DC_CFG", 1);
    const uint32_t ratios[] = {0, 1, 4, 255};
    for (int i = 0; i < COUNT(ratios); i++) {
        rig_set(rig, "HIST_USAGE_RATIO", ratios[i]);
        const mirasim_frame *frame = rig_snap(rig);
        const mirasim_packet *packet = rig_packet(rig, rig->packets.count - 2);
        ck_assert_mem_eq(packet->bytes, "\x12\x90\x00", 3);
        assert_histogram(packet->bytes + 4, frame, ratios[i]);
        ck_assert_uint_eq(frame->statistics_size, 144);
        ck_assert_mem_eq(frame->statistics, packet->bytes + 4, 144);
    }
    assert_clean(rig);
    rig_destroy(rig);
}
END_TEST

START_TEST(black_and_white_pixels_are_counted_twice)
{
    struct rig *rig = small_rig();
    set_central_window(rig, 1600, 300);
    set_depth(rig, 8);
    rig_write(rig, 0x2091, 0x01);
    rig_set(rig, "HIST_EN", 1);
    rig_set(rig, "HIST_USAGE_RATIO", 0);
    rig_write(rig, 0x2063, 0x04);
    const mirasim_frame *frame = rig_snap(rig);
    ck_assert(frame_statistics(frame).least == 0 && frame_statistics(frame).most == 255);
    assert_histogram(frame->statistics, frame, 0);
    rig_destroy(rig);
}
END_TEST

/* Table 33. */
START_TEST(statistics_can_be_sent_alone)
{
    struct rig *rig = noisy_chart_rig();
    rig_noise(rig, false);
    rig_set(rig, "HIST_EN", 1);
    const mirasim_frame *image = rig_snap(rig);
    ck_assert_uint_eq(image->statistics_size, 0);
    rig_record_packets(rig);
    rig_write(rig, 0x2063, 0x06);
    ck_assert_uint_eq(rig_snap(rig)->height, 0);
    ck_assert_uint_eq(rig->packets.count, 3);
    assert_histogram(rig_packet(rig, 1)->bytes + 4, image, 1);
    assert_clean(rig);
    rig_destroy(rig);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, black_sun_protection_keeps_the_sun_white);
    tcase_add_test(tests, digital_cds_removes_column_stripes_and_noise);
    tcase_add_test(tests, row_noise_correction_removes_flickering_rows);
    tcase_add_loop_test(tests, defect_correction_removes_hot_and_weak_pixels, 0, 2);
    tcase_add_test(tests, defect_correction_follows_the_datasheets_formulas);
    tcase_add_loop_test(tests, the_histogram_equals_one_counted_from_the_pixels, 0, 3);
    tcase_add_test(tests, black_and_white_pixels_are_counted_twice);
    tcase_add_test(tests, statistics_can_be_sent_alone);
}
