/* Renders whole frames of a scene for tests to measure. Any failure fails the test. */
#ifndef TESTS_SCENES_SCENE_RIG_H
#define TESTS_SCENES_SCENE_RIG_H

#include "sim/pixel/light.h"
#include "tests/support/suite.h"

#define RIG_MS 1000000000ULL

/*
 * By hand: 1 W/m2 on a white surface, through f/2, onto (2 um)^2 is 2.5e-13 W. At 550 nm a photon
 * is 3.61172e-19 J, so a QE of 1 gives this many electrons in a millisecond.
 */
#define RIG_WHITE 692.191
/* That light. In a rig's JSON, ' stands for ". */
#define RIG_GREEN "'irradiance_w_m2': 1, 'spectrum': [0, 1, 0, 0, 0]"
#define RIG_LIT "'lights': [{" RIG_GREEN "}], "

struct scene_rig {
    struct light_array array;
    struct light_viewpoint viewpoint;
    struct light_exposure exposure;
    uint64_t read_ps;
    struct light_scene *scene;
    struct workers *workers;
    struct light_view *view;
    float *electrons;
};

/* 2 um pixels with a QE of 1, exposed for the first millisecond. Change it before opening. */
struct scene_rig rig_make(uint32_t width, uint32_t height);
/* Writes a scene file with these members besides "format", and returns its path. */
const char *rig_scene_file(const char *members);
void rig_open(struct scene_rig *rig, const char *name_or_path);
/* Of rig->exposure. */
void rig_render(struct scene_rig *rig);
/* All three of the above. */
void rig_show(struct scene_rig *rig, const char *members);
void rig_close(struct scene_rig *rig);

double rig_at(const struct scene_rig *rig, uint32_t x, uint32_t y);
double rig_sum(const struct scene_rig *rig);
/* The mean x of a row's light, where pixel x spans x to x + 1. */
double rig_centroid(const struct scene_rig *rig, uint32_t y);

#define assert_near(value, expected, share)                                                        \
    ck_assert_double_eq_tol(value, expected, (expected) * (share))

#endif
