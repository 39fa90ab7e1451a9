/*
 * What a row of pixels makes of its light before any noise is drawn: the mean level of each pixel,
 * and its standard deviation. While nothing changes, that is the same in every frame, and is kept.
 */
#ifndef SIM_PIXEL_RESPONSE_H
#define SIM_PIXEL_RESPONSE_H

#include "sim/pixel/die.h"

/* One interval in which the pixels collect light. */
struct collection {
    const struct light_view *view; /* already exposed */
    float light_scale;
    const float *row_light_scales; /* by array row, in its place, under a rolling shutter */
    float dark_e;
    float black_sun_e;
};

/* Holds the rows of one die in one scene. */
struct response_cache;

/* What all rows of one frame share. */
struct exposure {
    const struct pixel_physics *physics;
    const struct die *die;
    struct response_cache *cache;
    struct shutter shutter;
    struct collection last;
    struct collection earlier; /* unused under SHUTTER_ONCE */
    bool noisy;
    uint64_t noise_key;
};

struct response_scratch {
    _Alignas(64) float light[2][PLAN_MAX_WIDTH + LIGHT_ROW_SLACK];
    _Alignas(64) float mean[2][PLAN_MAX_WIDTH];
    _Alignas(64) float variance[PLAN_MAX_WIDTH];
    _Alignas(64) int16_t levels[PLAN_MAX_WIDTH];
    _Alignas(64) int16_t sigmas[PLAN_MAX_WIDTH];
};

struct row_request {
    const struct pixel_kernels *kernels;
    const struct exposure *exposure;
    const struct span_plan *span;
    uint32_t y;
    struct column_range columns; /* on the array, and not empty */
    uint64_t read_ps;
};

/* From the request's first column on, in the units of quantise_row. */
struct row_response {
    const int16_t *levels;
    const int16_t *sigmas;
    size_t next_row;
    uint32_t fraction_bits;
    struct kept_row *held;
};

/* NULL when out of memory. */
struct response_cache *response_cache_create(const struct light_array *array);
void response_cache_destroy(struct response_cache *cache);

struct collection collection_make(const struct pixel_physics *physics, uint64_t duration_ps,
                                  double temperature_c);

/* Valid until it is released. Several threads may ask at once, even for the same row. */
struct row_response response_acquire(const struct row_request *request,
                                     struct response_scratch *scratch);
void response_release(const struct row_response *response);

#endif
