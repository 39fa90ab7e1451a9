/* Event detection: section 5.2.2. */
#include "tests/mira016/default_mode.h"

#define WATCHING "EN_EVENT_DETECTION=1 EOB_TARGET=0 AUTO_SWITCHTO_CNTXT=2 EN_AUTO_CNTXT_SWITCH=1 "

/* The whole view changes by this factor, and the threshold resets to 25%. */
static const struct {
    const char *steps;
    double light;
    uint32_t flags;
    bool switches;
} CHANGES[] = {{"", 1.2, 0, false},
               {"", 1.3, 0xFFFF, true},
               {"", 0.7, 0xFFFF, true},
               {"TILE_THRESHOLD=0", 1.45, 0, false},
               {"TILE_THRESHOLD=3", 1.08, 0xFFFF, true},
               {"TILE_MIN_THRESHOLD=30000", 1.3, 0, false},
               {"TILE_MIN_THRESHOLD=30000 TILE_DISCARD_NR_BITS=5", 1.3, 0xFFFF, true},
               {"MAX_FLAGGED_TILES=15", 1.3, 0xFFFF, false},
               {"TILE_DISABLE_MASK=0xFFF0 MIN_FLAGGED_TILES=4", 1.3, 0x000F, true},
               {"TILE_DISABLE_MASK=0xFFF0 MIN_FLAGGED_TILES=5", 1.3, 0x000F, false},
               {"EN_AUTO_CNTXT_SWITCH=0", 1.3, 0xFFFF, false},
               {"SIM_PIXEL_OUTPUT_OFF=1", 1.3, 0xFFFF, true},
               {"EN_EVENT_DETECTION=0", 1.3, 0, false}};

START_TEST(a_change_of_enough_tiles_switches_the_context)
{
    struct rig *rig = rig_with(WATCHING);
    rig_skip_pixels(rig);
    rig_steps(rig, CHANGES[_i].steps);
    rig_start(rig);
    rig_wait_frames(rig, 2);
    rig_light(rig, CHANGES[_i].light);
    rig_wait_frames(rig, 1);
    ck_assert_uint_eq(rig_get(rig, "SIM_FLAGGED_TILES"), CHANGES[_i].flags);
    ck_assert_uint_eq(rig_read(rig, 0x4002), CHANGES[_i].switches ? 2 : 0);
    assert_clean(rig);
    rig_destroy(rig);
}
END_TEST

START_TEST(a_slow_change_shows_only_against_an_older_reference)
{
    struct rig *rig = rig_with(WATCHING);
    rig_set(rig, "CPY_TILES_INTERVAL", _i);
    rig_start(rig);
    for (int frame = 0; frame < 6; frame++) {
        rig_light(rig, 1 + 0.1 * frame);
        rig_wait_frames(rig, 1);
    }
    ck_assert_uint_eq(rig_get(rig, "SIM_EVENT_COUNT"), _i >= 2);
    rig_destroy(rig);
}
END_TEST

START_TEST(the_preset_idles_wakes_and_can_be_sent_back)
{
    struct rig *rig = rig_with_preset("mira016", "wake-on-motion");
    rig_skip_pixels(rig);
    rig_scene(rig, _i ? "wake-on-motion" : "chart");
    rig_start(rig);
    rig_wait_frames(rig, 12);
    for (size_t i = 1; i < 12; i++) {
        /* The figure comes into view at about 0.4 s. */
        assert_near(interval_us(rig, i), _i && i > 6 ? 2777 : 100000, 0.001);
    }
    rig_scene(rig, "flat");
    rig_wait_frames(rig, 2);
    rig_write(rig, 0xE003, 0);
    ck_assert_uint_eq(rig_wait_frames(rig, 5)->period_ps, 100 * MIRASIM_MS);
    assert_clean(rig);
    rig_destroy(rig);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, a_change_of_enough_tiles_switches_the_context, 0, COUNT_OF(CHANGES));
    tcase_add_loop_test(tests, a_slow_change_shows_only_against_an_older_reference, 0, 4);
    tcase_add_loop_test(tests, the_preset_idles_wakes_and_can_be_sent_back, 0, 2);
}
