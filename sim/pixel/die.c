#include "sim/pixel/die.h"

#include "sim/core/util.h"
#include "sim/pixel/noise.h"

#include <stdlib.h>

struct pattern_job {
    struct die *die;
    const struct pixel_kernels *kernels;
    uint64_t seed;
    uint32_t width;
};

static void fill_row(const struct pattern_job *job, int8_t *pattern, enum noise_stream stream,
                     uint32_t y)
{
    int16_t deviates[PLAN_MAX_WIDTH];
    const struct noise_row row =
        noise_pool_row(&job->die->pool, noise_key(noise_key(job->seed, stream), y), 0);
    job->kernels->deviates(deviates, &row, job->width);
    job->kernels->to_pattern(pattern + (size_t)y * job->width, deviates, job->width);
}

static void fill_rows(void *context, uint32_t worker, uint32_t first, uint32_t end)
{
    (void)worker;
    const struct pattern_job *job = context;
    for (uint32_t y = first; y < end; y++) {
        fill_row(job, job->die->prnu, NOISE_PRNU, y);
        fill_row(job, job->die->dsnu, NOISE_DSNU, y);
    }
}

static void place_defects(struct die *die, const struct pixel_physics *physics, uint64_t seed)
{
    die->defect_count = MIN(physics->hot_pixels + physics->weak_pixels, (uint32_t)DIE_MAX_DEFECTS);
    for (uint32_t i = 0; i < die->defect_count; i++) {
        const uint64_t key = noise_key(noise_key(seed, NOISE_DEFECT), i);
        const float chance = (float)(noise_bits(key, 0) >> 8) * 0x1p-24F;
        const bool hot = i < physics->hot_pixels;
        die->defects[i] = (struct defect){
            .x = noise_bits(key, 1) % physics->array.width,
            .y = noise_bits(key, 2) % physics->array.height,
            .response = hot ? 1.0F : 0.5F * chance,
            .excess_e = hot ? physics->hot_pixel_e * (0.75F + 0.5F * chance) : 0.0F};
    }
}

struct die *die_create_ideal(const struct pixel_physics *physics)
{
    const size_t pixels = (size_t)physics->array.width * physics->array.height;
    struct die *die = calloc(1, sizeof *die);
    int8_t *patterns = calloc(2, pixels);
    if (die == NULL || patterns == NULL) {
        free(die);
        free(patterns);
        return NULL;
    }
    die->prnu = patterns;
    die->dsnu = patterns + pixels;
    return die;
}

struct die *die_create(const struct pixel_physics *physics, uint64_t seed,
                       const struct pixel_kernels *kernels, struct workers *workers)
{
    struct die *die = die_create_ideal(physics);
    if (die == NULL) {
        return NULL;
    }
    noise_pool_fill(&die->pool);
    struct pattern_job job = {die, kernels, seed, physics->array.width};
    workers_run(workers, physics->array.height, fill_rows, &job);
    for (uint32_t x = 0; x < physics->array.width; x++) {
        die->column_offsets[x] = noise_normal(noise_key(seed, NOISE_COLUMN), x);
    }
    place_defects(die, physics, seed);
    return die;
}

void die_destroy(struct die *die)
{
    if (die != NULL) {
        free(die->prnu);
        free(die);
    }
}
