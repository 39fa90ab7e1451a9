#include "sim/pixel/noise_pool.h"

#include "sim/pixel/noise.h"

enum { PLACE_BITS = 12, PLACES_A_KEY = 3, HALF = NOISE_POOL_PLACES / 2 };

/* The middles of equally likely slices, scaled so that a sum over the tables has unit variance. */
static void fill_quantiles(int16_t quantiles[NOISE_POOL_PLACES])
{
    const uint32_t slice = UINT32_C(0x80000000) / HALF;
    float magnitudes[HALF];
    double squares = 0;
    for (uint32_t i = 0; i < HALF; i++) {
        magnitudes[i] = noise_quantile(i * slice + slice / 2);
        squares += (double)magnitudes[i] * magnitudes[i];
    }
    const double scale = DEVIATE_STEPS_A_SIGMA / sqrt(squares / HALF * NOISE_POOL_TABLES);
    for (uint32_t i = 0; i < HALF; i++) {
        quantiles[i] = (int16_t)(magnitudes[i] * scale + 0.5);
        quantiles[HALF + i] = (int16_t)-quantiles[i];
    }
}

void noise_pool_fill(struct noise_pool *pool)
{
    int16_t quantiles[NOISE_POOL_PLACES];
    fill_quantiles(quantiles);
    for (uint32_t k = 0; k < NOISE_POOL_TABLES; k++) {
        int16_t *table = pool->tables[k];
        for (uint32_t i = 0; i < NOISE_POOL_PLACES; i++) {
            const uint64_t other = noise_key(k, i) % (i + 1);
            table[i] = quantiles[i];
            table[i] = table[other];
            table[other] = quantiles[i];
        }
        memcpy(table + NOISE_POOL_PLACES, table, PLAN_MAX_WIDTH * sizeof *table);
    }
}

struct noise_row noise_pool_row(const struct noise_pool *pool, uint64_t key, uint32_t first_column)
{
    const uint64_t draws[] = {noise_key(key, 0), noise_key(key, 1)};
    struct noise_row row;
    for (uint32_t k = 0; k < NOISE_POOL_TABLES; k++) {
        const uint64_t place = draws[k / PLACES_A_KEY] >> (k % PLACES_A_KEY * PLACE_BITS);
        row.terms[k] = pool->tables[k] + place % NOISE_POOL_PLACES + first_column;
    }
    return row;
}
