/* Neither the instruction set, the threads nor what is cached may change a byte. */
#include "tests/support/rig.h"

#include <string.h>

static const char *const SCENES[] = {"chart", "motion", "flicker", "flood", "sun"};

struct change {
    const char *field;
    uint32_t most;
};

static const struct change CHANGES[] = {{"EXP_TIME", 400},
                                        {"HFLIP", 1},
                                        {"VFLIP", 1},
                                        {"DC_CFG", 0x33},
                                        {"CDS_IMG", 1},
                                        {"BSP", 15},
                                        {"RNC_DARK_TARGET", 200},
                                        {"HSTART", 400},
                                        {"VSTART1", 900},
                                        {"HIST_EN", 1}};

/* The same seeded changes each time, one before each frame. */
static struct rig *run(int scene, const char *isa, uint32_t threads, bool forgetful)
{
    struct rig *rig = rig_with_preset("mira220-rgb", "640x480");
    if (mirasim_board_set_isa(rig->board, isa) != MIRASIM_OK) {
        assert_contains(mirasim_board_error(rig->board), "cannot run");
    }
    rig_ok(rig, mirasim_board_set_threads(rig->board, threads));
    rig_scene(rig, SCENES[scene]);
    rig_record_packets(rig);
    rig_set(rig, "VSIZE1", 100);
    rig_set(rig, "HSIZE", 301);
    rig_set(rig, "MIPI_HSIZE", 602);
    rig_set(rig, "VBLANK", 500);
    rig_start(rig);
    uint64_t seed = (uint64_t)scene + 1;
    for (size_t i = 0; i < sizeof CHANGES / sizeof CHANGES[0] + 2; i++) {
        const struct change *change = &CHANGES[i % (sizeof CHANGES / sizeof CHANGES[0])];
        rig_set(rig, change->field, 1 + random_next(&seed) % change->most);
        rig_ok(rig, mirasim_sensor_set_temperature_c(rig->sensor, i == 4 ? 85 : 25));
        rig_light(rig, i == 7 ? 0.5 : 1);
        /* The later frames have the same settings, so only what moved is computed again. */
        for (int frame = 0; frame < 3; frame++) {
            if (forgetful) {
                rig_noise(rig, true);
            }
            rig_wait_frames(rig, 1);
        }
    }
    return rig;
}

START_TEST(the_stream_is_the_same_however_it_is_computed)
{
    struct rig *reference = run(_i, "portable", 1, true);
    struct rig *others[] = {run(_i, "avx2", 3, false), run(_i, "avx512", 7, false)};
    ck_assert_uint_gt(reference->packets.count, 1200);
    for (size_t k = 0; k < 2; k++) {
        ck_assert_uint_eq(others[k]->packets.count, reference->packets.count);
        for (size_t i = 0; i < reference->packets.count; i++) {
            const mirasim_packet *a = rig_packet(reference, i);
            const mirasim_packet *b = rig_packet(others[k], i);
            ck_assert(a->size == b->size && memcmp(a->bytes, b->bytes, a->size) == 0);
        }
        rig_destroy(others[k]);
    }
    rig_destroy(reference);
}
END_TEST

START_TEST(fixed_pattern_and_noise_follow_the_physical_pixel)
{
    struct rig *whole = rig_with_preset("mira220", "default");
    struct rig *window = rig_with_preset("mira220", "640x480");
    rig_scene(whole, "dark");
    rig_scene(window, "dark");
    const mirasim_frame *all = rig_snap(whole);
    const mirasim_frame *part = rig_snap(window);
    for (uint32_t y = 0; y < 480; y++) {
        ck_assert_mem_eq(part->pixels + y * 640, all->pixels + (460 + y) * 1600 + 480, 640 * 2);
    }
    rig_destroy(whole);
    rig_destroy(window);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, the_stream_is_the_same_however_it_is_computed, 0, 5);
    tcase_add_test(tests, fixed_pattern_and_noise_follow_the_physical_pixel);
}
