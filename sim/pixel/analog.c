#include "sim/pixel/analog.h"

#include "sim/core/util.h"
#include "sim/pixel/noise.h"

static int32_t clamp_level(float level, int32_t least, int32_t most)
{
    return (int32_t)floorf(MIN(MAX(level, (float)least), (float)most));
}

/* Draws the noise of the row and of its pixels. */
static void convert_row(const struct row_request *request, const struct row_response *response,
                        uint16_t *codes)
{
    const struct exposure *exposure = request->exposure;
    const struct span_plan *span = request->span;
    const float levels_a_code = (float)(1U << response->fraction_bits);
    const float row_sigmas =
        exposure->noisy ? noise_normal(noise_key(exposure->noise_key, NOISE_ROW), request->y) : 0;
    const float offset_codes =
        (float)span->black_code + 0.5F + row_sigmas * span->row_noise_e * span->codes_per_e;
    const int32_t top = (int32_t)((span->white_code + 1) << response->fraction_bits) - 1;
    const int32_t offset = clamp_level(offset_codes * levels_a_code + (exposure->noisy ? 0.5F : 0),
                                       top - INT16_MAX, INT16_MAX);
    const float well = exposure->physics->full_well_e * span->codes_per_e * levels_a_code;
    const uint64_t key = noise_key(noise_key(exposure->noise_key, NOISE_PIXEL), request->y);
    const struct convert_row row = {
        .levels = response->levels,
        .sigmas = response->sigmas,
        .next_row = response->next_row,
        .noise = noise_pool_row(&exposure->die->pool, key, request->columns.first),
        .least = (int16_t)-offset,
        .most = (int16_t)clamp_level(well, -offset, top - offset),
        .offset = (int16_t)offset,
        .fraction_bits = response->fraction_bits};
    request->kernels->convert(codes, &row, request->columns.count);
}

static void force_pixels(const struct span_plan *span, int32_t y, uint16_t *codes)
{
    for (uint32_t i = 0; i < span->dead_columns.count; i++) {
        const struct column_range dead =
            column_overlap(span->dead_columns.ranges[i], span->columns);
        if (dead.count > 0) {
            memset(codes + (dead.first - span->columns.first), 0, dead.count * sizeof *codes);
        }
    }
    for (uint32_t i = 0; i < span->wired_pixel_count; i++) {
        const struct wired_pixel *pixel = &span->wired_pixels[i];
        if (pixel->y == y && pixel->x - span->columns.first < span->columns.count) {
            codes[pixel->x - span->columns.first] = pixel->code;
        }
    }
}

void analog_read_row(const struct pixel_kernels *kernels, const struct exposure *exposure,
                     const struct span_plan *span, int32_t y, uint64_t read_ps,
                     struct response_scratch *scratch, uint16_t *codes)
{
    const struct light_array *array = &exposure->physics->array;
    struct row_request request = {kernels, exposure, span, (uint32_t)y, {0, 0}, read_ps};
    if (y >= 0 && request.y < array->height) {
        request.columns = column_overlap(span->columns, (struct column_range){0, array->width});
    }
    if (request.columns.count > 0) {
        const struct row_response response = response_acquire(&request, scratch);
        convert_row(&request, &response, codes);
        response_release(&response);
    }
    for (uint32_t x = request.columns.count; x < span->columns.count; x++) {
        codes[x] = (uint16_t)MIN(span->black_code, span->white_code);
    }
    force_pixels(span, y, codes);
}
