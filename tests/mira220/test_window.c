/* Windows, flips, contexts and colour filters: sections 8.2.3 to 8.2.5, 8.5.7.2 and 11. */
#include "tests/mira220/small_mode.h"

#include <string.h>

/* The whole array, from an ideal sensor, for the windows to be held against. */
static struct rig *chart_rig(const mirasim_frame **array)
{
    struct rig *rig = rig_with_preset("mira220", "default");
    rig_noise(rig, false);
    rig_scene(rig, "chart");
    *array = rig_snap(rig);
    return rig;
}

struct part {
    uint32_t first_line, lines;
    uint32_t x, y;
    bool hflip, vflip;
};

/* Within one code, for the light that leaks in while a row waits. */
static void assert_shows(const mirasim_frame *frame, const mirasim_frame *array, struct part part)
{
    for (uint32_t line = 0; line < part.lines; line++) {
        for (uint32_t x = 0; x < frame->width; x++) {
            const int expected = pixel_at(array, part.x + (part.hflip ? frame->width - 1 - x : x),
                                          part.y + (part.vflip ? part.lines - 1 - line : line));
            const int code = pixel_at(frame, x, part.first_line + line);
            if (code < expected - 1 || code > expected + 1) {
                ck_abort_msg("(%u, %u) is %d, not %d", x, part.first_line + line, code, expected);
            }
        }
    }
}

START_TEST(random_windows_and_flips_show_their_part_of_the_array)
{
    const mirasim_frame *array = NULL;
    struct rig *rig = chart_rig(&array);
    uint64_t seed = 7;
    for (int i = 0; i < 16; i++) {
        const uint32_t width = 2 + random_next(&seed) % 800 * 2;
        const uint32_t height = 1 + random_next(&seed) % 200;
        const uint32_t x = random_next(&seed) % (801 - width / 2) * 2;
        const uint32_t y = random_next(&seed) % (1401 - height);
        set_window(rig, x, y, width, height);
        rig_set(rig, "HFLIP", i & 1);
        rig_set(rig, "VFLIP", i >> 1 & 1);
        const mirasim_frame *frame = rig_snap(rig);
        ck_assert(frame->width == width && frame->height == height);
        assert_shows(frame, array, (struct part){0, height, x, y, i & 1, i & 2});
    }
    assert_clean(rig);
    rig_destroy(rig);
}
END_TEST

static void write_33_bits(struct rig *rig, uint16_t address, const uint32_t parts[3])
{
    const uint64_t word = parts[0] | parts[1] << 11 | (uint64_t)parts[2] << 22;
    for (int i = 0; i < 5; i++) {
        rig_write(rig, address + i, (uint8_t)(word >> 8 * i));
    }
}

/* Table 18, and the note to Table 20. */
START_TEST(three_windows_make_one_frame_and_flip_each_in_place)
{
    const uint32_t starts[] = {100, 601, 1100};
    const uint32_t sizes[] = {90, 37, 300};
    const mirasim_frame *array = NULL;
    struct rig *rig = chart_rig(&array);
    write_33_bits(rig, 0x107D, starts);
    write_33_bits(rig, 0x1087, sizes);
    rig_set(rig, "VFLIP", _i);
    const mirasim_frame *frame = rig_snap(rig);
    ck_assert_uint_eq(frame->height, 427);
    ck_assert_uint_eq(frame->period_ps, (427 + 0x0B32) * ROW_PS);
    for (uint32_t i = 0, line = 0; i < 3; line += sizes[i++]) {
        assert_shows(frame, array, (struct part){line, sizes[i], 0, starts[i], false, _i});
    }
    assert_clean(rig);
    rig_destroy(rig);
}
END_TEST

/* Context B differs from A in every field that has two. */
static void set_context_b(struct rig *rig)
{
    write_33_bits(rig, 0x1105, (const uint32_t[]){300, 0, 0});
    write_33_bits(rig, 0x110A, (const uint32_t[]){48, 0, 0});
    rig_set(rig, "VBLANK_B", 400);
    rig_set(rig, "ROW_LENGTH_B", 600);
    rig_set(rig, "EXP_TIME_B", 64);
    rig_set(rig, "NB_OF_FRAMES_B", 2);
    rig_set(rig, "HSIZE_B", 100);
    rig_set(rig, "HSTART_B", 350);
    rig_set(rig, "HFLIP_B", 1);
}

START_TEST(context_b_has_its_own_settings)
{
    const mirasim_frame *array = NULL;
    struct rig *rig = chart_rig(&array);
    set_context_b(rig);
    rig_set(rig, "CONTEXT_SEL", 1);
    rig_set(rig, "MIPI_HSIZE", 200);
    rig_set(rig, "IMAGER_RUN_CONT", 0);
    rig_set(rig, "IMAGER_STATE", 0x10);
    rig_set(rig, "IMAGER_RUN", 1);
    const mirasim_frame *frame = rig_wait_frames(rig, 2);
    assert_contains(rig_no_frame(rig), "NB_OF_FRAMES=2");
    ck_assert(frame->width == 200 && frame->height == 48);
    ck_assert_uint_eq(frame->period_ps, ROW_PS * 2 * (48 + 400));
    ck_assert_uint_eq(frame->exposure_ps, ROW_PS * 2 * 64 + OVERLAP_PS);
    assert_shows(frame, array, (struct part){0, 48, 700, 300, true, false});
    assert_clean(rig);
    rig_destroy(rig);
}
END_TEST

/* Table 21 and Figure 22: the first frame in which each setting is context B's. */
static const struct {
    uint8_t switch_select;
    bool while_exposing; /* frame 1; otherwise just before that */
    size_t exposure_from, size_from, gain_from;
} SWITCHES[] = {{0x40, true, 2, 1, 1},  {0x44, true, 2, 2, 1},  {0x00, true, 2, 1, 1},
                {0x40, false, 1, 1, 1}, {0x44, false, 1, 1, 1}, {0x00, false, 2, 1, 1}};

START_TEST(a_dynamic_switch_waits_for_the_start_or_end_of_integration)
{
    struct rig *rig = small_rig();
    set_context_b(rig);
    rig_set(rig, "ROW_LENGTH_B", 300);
    rig_set(rig, "HSIZE_B", WIDTH / 2);
    rig_write(rig, 0x401A, 4);
    rig_write(rig, 0x1101, SWITCHES[_i].switch_select);
    rig_write(rig, 0x1100, 2);
    rig_start(rig);
    rig_wait_frames(rig, 1);
    rig_wait_level(rig, "EXPOSURE", SWITCHES[_i].while_exposing);
    rig_write(rig, 0x1100, 3);
    rig_wait_frames(rig, 3);
    for (size_t i = 0; i < 4; i++) {
        const mirasim_frame *frame = rig_frame(rig, i);
        const uint32_t rows = i >= SWITCHES[_i].exposure_from ? 64 : EXPOSURE_ROWS;
        ck_assert_uint_eq(frame->exposure_ps, rows * ROW_PS + OVERLAP_PS);
        ck_assert_uint_eq(frame->height, i >= SWITCHES[_i].size_from ? 48 : HEIGHT);
        ck_assert_double_eq(frame->analog_gain, i >= SWITCHES[_i].gain_from ? 2 : 1);
        ck_assert(frame->complete);
    }
    assert_clean(rig);
    rig_destroy(rig);
}
END_TEST

/* Figure 22, case 2: with every group on SOI, no frame mixes the two contexts. */
START_TEST(a_switch_too_late_for_its_exposure_waits_as_a_whole)
{
    struct rig *rig = small_rig();
    set_context_b(rig);
    rig_set(rig, "ROW_LENGTH_B", 300);
    rig_set(rig, "EXP_TIME_B", 220); /* would have had to start during the readout */
    rig_set(rig, "HSIZE_B", WIDTH / 2);
    rig_set(rig, "CONTEXT_SW_SEL", 0x1FF);
    rig_set(rig, "CONTEXT_SEL", 2);
    rig_start(rig);
    rig_wait_frames(rig, 1);
    rig_write(rig, 0x1100, 3);
    ck_assert(!rig_level(rig, "EXPOSURE"));
    const mirasim_frame *last_of_a = rig_wait_frames(rig, 1);
    const mirasim_frame *first_of_b = rig_wait_frames(rig, 1);
    ck_assert_uint_eq(last_of_a->exposure_ps, EXPOSURE_ROWS * ROW_PS + OVERLAP_PS);
    ck_assert_uint_eq(last_of_a->height, HEIGHT);
    ck_assert_uint_eq(first_of_b->exposure_ps, 220 * ROW_PS + OVERLAP_PS);
    ck_assert_uint_eq(first_of_b->height, 48);
    assert_clean(rig);
    rig_destroy(rig);
}
END_TEST

/* Figure 22, case 3. */
START_TEST(an_immediate_switch_tears_the_frame)
{
    const mirasim_frame *array = NULL;
    struct rig *rig = chart_rig(&array);
    write_33_bits(rig, 0x1105, (const uint32_t[]){0, 0, 0});
    write_33_bits(rig, 0x110A, (const uint32_t[]){1400, 0, 0});
    rig_set(rig, "HSTART_B", 0);
    rig_set(rig, "HFLIP_B", 1);
    rig_start(rig);
    rig_wait_level(rig, "READOUT", 1);
    rig_wait_ps(rig, 700 * ROW_PS);
    rig_write(rig, 0x1100, 1); /* which takes 11.6 rows */
    const mirasim_frame *frame = rig_wait_frames(rig, 1);
    assert_shows(frame, array, (struct part){0, 712, 0, 0, false, false});
    assert_shows(frame, array, (struct part){712, 688, 0, 712, true, false});
    assert_raised(rig, "context-torn");
    rig_destroy(rig);
}
END_TEST

static const struct {
    uint32_t width;
    uint8_t r4006, r4007[2], r401c[2]; /* with and without row-noise correction */
} TABLE_38[] = {{1600, 0x8, {0x00, 0x88}, {0xF, 0x7}},
                {1280, 0xC, {0x44, 0xCC}, {0xB, 0x3}},
                {640, 0xE, {0x66, 0xEE}, {0x9, 0x1}}};

START_TEST(table_38_switches_off_only_the_columns_outside_its_window)
{
    const uint32_t width = TABLE_38[_i / 2].width;
    struct rig *rig = ideal_rig();
    set_central_window(rig, width, 4);
    rig_set(rig, "RNC_EN", _i % 2 ? 0 : 3);
    const mirasim_frame *before = rig_snap(rig);
    rig_write(rig, 0x4006, TABLE_38[_i / 2].r4006);
    rig_write(rig, 0x4007, TABLE_38[_i / 2].r4007[_i % 2]);
    rig_write(rig, 0x401C, 0x60 | TABLE_38[_i / 2].r401c[_i % 2]);
    ck_assert(same_pixels(rig_snap(rig), before));
    assert_clean(rig);
    if (width < 1600) {
        set_central_window(rig, width + 4, 4);
        const mirasim_frame *wider = rig_snap(rig);
        ck_assert(pixel_at(wider, 1, 0) == 0 && pixel_at(wider, width + 2, 0) == 0);
        ck_assert(pixel_at(wider, 2, 0) > 0 && pixel_at(wider, width + 1, 0) > 0);
        assert_raised(rig, "columns-powered-down");
    }
    rig_destroy(rig);
}
END_TEST

/* The orders that the vendor's drivers and scripts give. */
static const struct {
    const char *model;
    bool hflip, vflip;
    uint32_t x, y;
    const char *tile;
} FILTERS[] = {{"mira220-rgb", 0, 0, 0, 0, "GRBG"},
               {"mira220-rgb", 1, 0, 0, 0, "RGGB"},
               {"mira220-rgb", 0, 1, 0, 0, "BGGR"},
               {"mira220-rgb", 1, 1, 0, 0, "GBRG"},
               {"mira220-rgb", 0, 0, 2, 1, "BGGR"},
               {"mira220-rgbir", 0, 0, 0, 0, "GIGIRGBGGIGIBGRG"},
               {"mira220-rgbir", 0, 1, 0, 0, "BGRGGIGIRGBGGIGI"},
               {"mira220-rgbir", 1, 0, 0, 0, "IGIGGBGRIGIGGRGB"},
               {"mira220-rgbir", 0, 0, 2, 0, "GIGIBGRGGIGIRGBG"}};

START_TEST(each_colour_lights_its_own_pixels)
{
    static const char *const SCENES[] = {UNIFORM_SCENE("\"spectrum\": [1, 0, 0, 0, 0]"),
                                         UNIFORM_SCENE("\"spectrum\": [0, 1, 0, 0, 0]"),
                                         UNIFORM_SCENE("\"spectrum\": [0, 0, 1, 0, 0]")};
    const char *tile = FILTERS[_i].tile;
    const uint32_t side = strlen(tile) == 4 ? 2 : 4;
    struct rig *rig = small_variant(FILTERS[_i].model);
    rig_noise(rig, false);
    set_window(rig, FILTERS[_i].x, FILTERS[_i].y, 8, 8);
    rig_set(rig, "HFLIP", FILTERS[_i].hflip);
    rig_set(rig, "VFLIP", FILTERS[_i].vflip);
    for (int colour = 0; colour < 3; colour++) {
        rig_scene(rig, SCENES[colour]);
        const mirasim_frame *frame = rig_snap(rig);
        const double half = (frame_statistics(frame).most + frame->black_level) / 2;
        ck_assert_str_eq(frame->color_filter, tile);
        for (uint32_t i = 0; i < 64; i++) {
            const char filter = tile[i / 8 % side * side + i % side];
            ck_assert_int_eq(frame->pixels[i] > half, filter == "BGR"[colour]);
        }
    }
    /* Table 5: every filter passes the infrared alike. */
    rig_scene(rig, UNIFORM_SCENE("\"spectrum\": \"850nm\""));
    const struct image_statistics infrared = frame_statistics(rig_snap(rig));
    ck_assert(infrared.least > 1000 && infrared.most - infrared.least <= 1);
    rig_destroy(rig);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, random_windows_and_flips_show_their_part_of_the_array);
    tcase_add_loop_test(tests, three_windows_make_one_frame_and_flip_each_in_place, 0, 2);
    tcase_add_test(tests, context_b_has_its_own_settings);
    tcase_add_loop_test(tests, a_dynamic_switch_waits_for_the_start_or_end_of_integration, 0,
                        COUNT(SWITCHES));
    tcase_add_test(tests, a_switch_too_late_for_its_exposure_waits_as_a_whole);
    tcase_add_test(tests, an_immediate_switch_tears_the_frame);
    tcase_add_loop_test(tests, table_38_switches_off_only_the_columns_outside_its_window, 0, 6);
    tcase_add_loop_test(tests, each_colour_lights_its_own_pixels, 0, COUNT(FILTERS));
}
