#include "sim/pixel/analog.h"

#include "sim/core/portable_math.h"
#include "sim/core/util.h"
#include "sim/pixel/noise.h"

#include <float.h>

/* The part of a row that lies on the array. Its arrays all begin at its first column. */
struct lit_row {
    struct column_range columns;
    uint32_t y;
    const float *light;
    float light_scale;
    float *charge;
};

void exposure_set_duration(struct exposure *exposure, uint64_t duration_ps, double temperature_c)
{
    const struct pixel_physics *physics = exposure->physics;
    const double seconds = (double)duration_ps * 1e-12;
    const double doublings =
        (temperature_c - physics->dark_current_at_c) / physics->dark_current_doubling_c;
    exposure->dark_e = (float)(physics->dark_current_e_per_s * portable_exp2(doublings) * seconds);
    exposure->black_sun_e = (float)(physics->black_sun_e_per_s * seconds);
}

static size_t die_offset(const struct exposure *exposure, const struct lit_row *row)
{
    return (size_t)row->y * exposure->physics->array.width + row->columns.first;
}

static void collect_charge(const struct pixel_kernels *kernels, const struct exposure *exposure,
                           const struct span_plan *span, const struct lit_row *row, float *deviates)
{
    if (exposure->noisy) {
        const uint64_t key = noise_key(noise_key(exposure->noise_key, NOISE_PIXEL), row->y);
        kernels->deviates(deviates, key, row->columns.first, row->columns.count);
    } else {
        memset(deviates, 0, row->columns.count * sizeof *deviates);
    }
    const struct collect_row collect = {
        .light = row->light,
        .prnu = exposure->die->prnu + die_offset(exposure, row),
        .deviates = deviates,
        .light_scale = row->light_scale,
        .prnu_scale = row->light_scale * (exposure->physics->prnu / PATTERN_STEPS_A_SIGMA),
        .dark_e = exposure->dark_e,
        .read_variance = span->read_noise_e * span->read_noise_e,
        .full_well_e = exposure->physics->full_well_e};
    kernels->collect(row->charge, &collect, row->columns.count);
}

static void add_defects(const struct exposure *exposure, const struct lit_row *row)
{
    for (uint32_t i = 0; i < exposure->die->defect_count; i++) {
        const struct defect *defect = &exposure->die->defects[i];
        if (defect->y == row->y && defect->x >= row->columns.first &&
            defect->x - row->columns.first < row->columns.count) {
            float *charge = &row->charge[defect->x - row->columns.first];
            *charge =
                MIN(*charge * defect->response + defect->excess_e, exposure->physics->full_well_e);
        }
    }
}

static void add_black_sun(const struct pixel_kernels *kernels, const struct exposure *exposure,
                          const struct column_set *unprotected, const struct lit_row *row)
{
    const float scale = MIN(row->light_scale / MAX(exposure->black_sun_e, 1.0F), FLT_MAX);
    for (uint32_t i = 0; i < unprotected->count; i++) {
        const struct column_range part = column_overlap(unprotected->ranges[i], row->columns);
        if (part.count > 0) {
            const uint32_t at = part.first - row->columns.first;
            kernels->black_sun(row->charge + at, row->light + at, scale, part.count);
        }
    }
}

static void convert_charge(const struct pixel_kernels *kernels, const struct exposure *exposure,
                           const struct span_plan *span, const struct lit_row *row, uint16_t *codes)
{
    if (span->column_offset_e > 0) {
        kernels->add_scaled(row->charge, exposure->die->column_offsets + row->columns.first,
                            span->column_offset_e, row->columns.count);
    }
    const uint64_t row_key = noise_key(exposure->noise_key, NOISE_ROW);
    const float row_e = exposure->noisy ? span->row_noise_e * noise_normal(row_key, row->y) : 0.0F;
    const struct convert_row convert = {
        .charge = row->charge,
        .dsnu = exposure->die->dsnu + die_offset(exposure, row),
        .codes_per_e = span->codes_per_e,
        .dsnu_codes = span->codes_per_e * (exposure->physics->dsnu_e / PATTERN_STEPS_A_SIGMA),
        .offset_codes = (float)span->black_code + row_e * span->codes_per_e,
        .white_code = (float)span->white_code};
    kernels->convert(codes, &convert, row->columns.count);
}

void analog_read_row(const struct pixel_kernels *kernels, const struct exposure *exposure,
                     const struct span_plan *span, int32_t y, uint64_t read_ps,
                     struct analog_scratch *scratch, uint16_t *codes)
{
    const struct light_array *array = &exposure->physics->array;
    struct lit_row row = {.y = (uint32_t)y, .charge = scratch->charge};
    if (y >= 0 && row.y < array->height) {
        row.columns = column_overlap(span->columns, (struct column_range){0, array->width});
    }
    if (row.columns.count > 0) {
        const struct light_row light = light_view_row(exposure->view, row.y, row.columns.first,
                                                      row.columns.count, read_ps, scratch->light);
        row.light = light.values + row.columns.first;
        row.light_scale = MIN(light.scale * exposure->light_scale, FLT_MAX / 2);
        collect_charge(kernels, exposure, span, &row, scratch->deviates);
        add_defects(exposure, &row);
        add_black_sun(kernels, exposure, &span->black_sun_columns, &row);
        convert_charge(kernels, exposure, span, &row, codes);
    }
    for (uint32_t x = row.columns.count; x < span->columns.count; x++) {
        codes[x] = (uint16_t)MIN(span->black_code, span->white_code);
    }
    for (uint32_t i = 0; i < span->dead_columns.count; i++) {
        const struct column_range dead =
            column_overlap(span->dead_columns.ranges[i], span->columns);
        if (dead.count > 0) {
            memset(codes + (dead.first - span->columns.first), 0, dead.count * sizeof *codes);
        }
    }
}
