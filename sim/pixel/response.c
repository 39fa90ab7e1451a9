#include "sim/pixel/response.h"

#include "sim/core/portable_math.h"
#include "sim/core/util.h"

#include <float.h>
#include <math.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>

enum { HEADROOM_SIGMAS = 6 };

struct lit_collection {
    uint32_t edition;
    float light_scale;
    float dark_e;
    float black_sun_e;
};

/* All that a row's response depends on, but for the die and the light's values. Has no padding. */
struct recipe {
    struct lit_collection collections[2]; /* the last, then the earlier */
    struct shutter shutter;
    struct column_range columns;
    struct column_set black_sun_columns;
    float read_noise_e;
    float column_offset_e;
    float codes_per_e;
    uint32_t fraction_bits;
    uint32_t noisy;
};

struct kept_row {
    atomic_flag busy;
    struct recipe recipe;   /* with no columns until it is filled */
    uint64_t moving_blocks; /* where something moved when it was last used */
};

struct response_cache {
    struct kept_row *rows;
    int16_t *values; /* each row's levels, then its sigmas */
    size_t stride;
};

struct response_cache *response_cache_create(const struct light_array *array)
{
    enum { LINE_VALUES = 32 };
    struct response_cache *cache = calloc(1, sizeof *cache);
    if (cache == NULL) {
        return NULL;
    }
    cache->stride = (size_t)(array->width + LINE_VALUES - 1) / LINE_VALUES * LINE_VALUES;
    cache->rows = calloc(array->height, sizeof *cache->rows);
    cache->values = aligned_alloc(LINE_VALUES * sizeof(int16_t),
                                  2 * cache->stride * array->height * sizeof(int16_t));
    if (cache->rows == NULL || cache->values == NULL) {
        response_cache_destroy(cache);
        return NULL;
    }
    for (uint32_t y = 0; y < array->height; y++) {
        atomic_flag_clear(&cache->rows[y].busy);
    }
    return cache;
}

void response_cache_destroy(struct response_cache *cache)
{
    if (cache != NULL) {
        free(cache->rows);
        free(cache->values);
        free(cache);
    }
}

struct collection collection_make(const struct pixel_physics *physics, uint64_t duration_ps,
                                  double temperature_c)
{
    const double seconds = (double)duration_ps * 1e-12;
    const double doublings =
        (temperature_c - physics->dark_current_at_c) / physics->dark_current_doubling_c;
    return (struct collection){
        .dark_e = (float)(physics->dark_current_e_per_s * portable_exp2(doublings) * seconds),
        .black_sun_e = (float)(physics->black_sun_e_per_s * seconds)};
}

/* As many as leave 16 bits room for the white level and the worst noise around it. */
static uint32_t fraction_bits(const struct pixel_physics *physics, const struct span_plan *span)
{
    const float worst_variance = 2 * physics->full_well_e + span->read_noise_e * span->read_noise_e;
    const float worst_sigma = MAX(span->codes_per_e * sqrtf(worst_variance), 1.0F);
    const float highest = (float)span->white_code + HEADROOM_SIGMAS * worst_sigma;
    const float most_levels_a_code =
        MIN(MAX_LEVEL / highest, (float)INT16_MAX / SIGMA_STEPS_A_LEVEL / worst_sigma);
    uint32_t bits = MAX_FRACTION_BITS;
    while (bits > 0 && (float)(1U << bits) > most_levels_a_code) {
        bits--;
    }
    return bits;
}

static size_t die_offset(const struct row_request *request)
{
    return (size_t)request->y * request->exposure->physics->array.width + request->columns.first;
}

static void add_defects(const struct row_request *request, float *mean)
{
    const struct die *die = request->exposure->die;
    for (const struct defect *defect = die->defects; defect < die->defects + die->defect_count;
         defect++) {
        const uint32_t x = defect->x - request->columns.first;
        if (defect->y == request->y && x < request->columns.count) {
            mean[x] = mean[x] * defect->response + defect->excess_e;
        }
    }
}

static void collect(const struct row_request *request, const struct lit_collection *collection,
                    const float *light, float *mean)
{
    const struct pixel_physics *physics = request->exposure->physics;
    const struct collect_row row = {.light = light,
                                    .prnu = request->exposure->die->prnu + die_offset(request),
                                    .light_scale = collection->light_scale,
                                    .prnu_scale = collection->light_scale *
                                                  (physics->prnu / PATTERN_STEPS_A_SIGMA),
                                    .dark_e = collection->dark_e,
                                    .ceiling_e = 2 * physics->full_well_e};
    request->kernels->collect(mean, &row, request->columns.count);
    add_defects(request, mean);

    const struct column_set *unprotected = &request->span->black_sun_columns;
    const float scale = collection->light_scale / MAX(collection->black_sun_e, 1.0F);
    for (uint32_t i = 0; i < unprotected->count; i++) {
        const struct column_range part = column_overlap(unprotected->ranges[i], request->columns);
        if (part.count > 0) {
            const uint32_t at = part.first - request->columns.first;
            request->kernels->black_sun(mean + at, light + at, scale, physics->full_well_e,
                                        part.count);
        }
    }
}

/* Leaves the mean charge in the scratch's first row, and returns its variance. */
static const float *find_charge(const struct row_request *request, const struct recipe *recipe,
                                const float *const light[2], struct response_scratch *scratch)
{
    const struct pixel_kernels *kernels = request->kernels;
    const struct die *die = request->exposure->die;
    const struct shutter *shutter = &recipe->shutter;
    const size_t count = request->columns.count;
    float *mean = scratch->mean[0];
    collect(request, &recipe->collections[0], light[0], mean);
    if (shutter->kind == SHUTTER_ONCE && recipe->column_offset_e == 0) {
        return mean;
    }
    if (shutter->kind == SHUTTER_ONCE) {
        memcpy(scratch->variance, mean, count * sizeof *mean);
    } else {
        collect(request, &recipe->collections[1], light[1], scratch->mean[1]);
        const bool subtract = shutter->kind == SHUTTER_DIFFERENCE;
        const float well_e = request->exposure->physics->full_well_e;
        const struct combine_row row = {
            .earlier = scratch->mean[1],
            .pattern = die->dsnu + die_offset(request),
            .earlier_limit_e = subtract ? well_e : shutter->knee_e,
            .pattern_e = subtract ? 0 : shutter->knee_spread_e / PATTERN_STEPS_A_SIGMA,
            .earlier_sign = subtract ? -1.0F : 1.0F,
            .last_limit_e = subtract ? well_e : FLT_MAX};
        kernels->combine(mean, scratch->variance, &row, count);
    }
    if (recipe->column_offset_e > 0) {
        kernels->add_scaled(mean, die->column_offsets + request->columns.first,
                            recipe->column_offset_e, count);
    }
    return scratch->variance;
}

static void follow_recipe(const struct row_request *request, const struct recipe *recipe,
                          const float *const light[2], struct response_scratch *scratch,
                          int16_t *levels, int16_t *sigmas)
{
    const float levels_per_e = recipe->codes_per_e * (float)(1U << recipe->fraction_bits);
    const struct quantise_row row = {
        .variance = find_charge(request, recipe, light, scratch),
        .mean = scratch->mean[0],
        .dsnu = request->exposure->die->dsnu + die_offset(request),
        .levels_per_e = levels_per_e,
        .dsnu_levels = levels_per_e * (request->exposure->physics->dsnu_e / PATTERN_STEPS_A_SIGMA),
        .read_variance = recipe->read_noise_e * recipe->read_noise_e,
        /* Makes up for the noise, which is rounded down. */
        .rounding = recipe->noisy ? 0.5F : 0.0F};
    request->kernels->quantise(levels, sigmas, &row, request->columns.count);
}

/* Follows the recipe again in each run of these blocks. */
static void patch(const struct row_request *request, const struct recipe *recipe,
                  const float *const light[2], uint64_t blocks, struct response_scratch *scratch,
                  int16_t *levels, int16_t *sigmas)
{
    _Static_assert(PLAN_MAX_WIDTH <= 64 * LIGHT_BLOCK, "a bit for each block");
    for (uint32_t first = 0; blocks != 0; first += LIGHT_BLOCK, blocks >>= 1) {
        struct column_range run = {first, 0};
        for (; blocks & 1; first += LIGHT_BLOCK, blocks >>= 1) {
            run.count += LIGHT_BLOCK;
        }
        struct row_request part = *request;
        part.columns = column_overlap(run, request->columns);
        if (part.columns.count > 0) {
            const size_t at = part.columns.first - request->columns.first;
            const float *const part_light[2] = {light[0] + at,
                                                light[1] != NULL ? light[1] + at : NULL};
            follow_recipe(&part, recipe, part_light, scratch, levels + at, sigmas + at);
        }
    }
}

static struct lit_collection light_up(const struct row_request *request,
                                      const struct collection *collection, float *scratch,
                                      const float **light, uint64_t *moving_blocks)
{
    const struct light_row row =
        light_view_row(collection->view, request->y, request->columns.first, request->columns.count,
                       request->read_ps, scratch);
    *light = row.values + request->columns.first;
    *moving_blocks |= row.moving_blocks;
    const float light_scale = collection->row_light_scales != NULL
                                  ? collection->row_light_scales[request->y]
                                  : collection->light_scale;
    return (struct lit_collection){row.edition, MIN(row.scale * light_scale, FLT_MAX / 2),
                                   collection->dark_e, collection->black_sun_e};
}

struct row_response response_acquire(const struct row_request *request,
                                     struct response_scratch *scratch)
{
    const struct exposure *exposure = request->exposure;
    const struct span_plan *span = request->span;
    struct recipe recipe = {.shutter = exposure->shutter,
                            .columns = request->columns,
                            .black_sun_columns = span->black_sun_columns,
                            .read_noise_e = span->read_noise_e,
                            .column_offset_e = span->column_offset_e,
                            .codes_per_e = span->codes_per_e,
                            .fraction_bits = fraction_bits(exposure->physics, span),
                            .noisy = exposure->noisy};
    const float *light[2] = {NULL, NULL};
    uint64_t moving = 0;
    recipe.collections[0] =
        light_up(request, &exposure->last, scratch->light[0], &light[0], &moving);
    bool lasting = recipe.collections[0].edition != LIGHT_PASSING;
    if (recipe.shutter.kind != SHUTTER_ONCE) {
        recipe.collections[1] =
            light_up(request, &exposure->earlier, scratch->light[1], &light[1], &moving);
        lasting = lasting && recipe.collections[1].edition != LIGHT_PASSING;
    }

    struct kept_row *kept = &exposure->cache->rows[request->y];
    if (!lasting || atomic_flag_test_and_set_explicit(&kept->busy, memory_order_acquire)) {
        follow_recipe(request, &recipe, light, scratch, scratch->levels, scratch->sigmas);
        return (struct row_response){scratch->levels, scratch->sigmas, 0, recipe.fraction_bits,
                                     NULL};
    }
    int16_t *levels = exposure->cache->values + 2 * exposure->cache->stride * request->y;
    int16_t *sigmas = levels + exposure->cache->stride;
    /* Equal bits give equal results, and that is all this needs. */
    if (memcmp((const uint8_t *)&kept->recipe, (const uint8_t *)&recipe, sizeof recipe) != 0) {
        kept->recipe = recipe;
        follow_recipe(request, &recipe, light, scratch, levels, sigmas);
    } else {
        patch(request, &recipe, light, moving | kept->moving_blocks, scratch, levels, sigmas);
    }
    kept->moving_blocks = moving;
    const bool last = request->y + 1 == exposure->physics->array.height;
    return (struct row_response){levels, sigmas, last ? 0 : 2 * exposure->cache->stride,
                                 recipe.fraction_bits, kept};
}

void response_release(const struct row_response *response)
{
    if (response->held != NULL) {
        atomic_flag_clear_explicit(&response->held->busy, memory_order_release);
    }
}
