#include "scenes/camera.h"

static const double BAND_WAVELENGTH_M[BAND_COUNT] = {450e-9, 550e-9, 610e-9, 850e-9, 940e-9};
static const double USUAL_F_NUMBER = 2;
static const double PLANCK_TIMES_C = 6.62607015e-34 * 299792458.0;

struct camera camera_make(const struct lens *lens, const struct light_array *array,
                          struct light_viewpoint viewpoint)
{
    struct camera camera = {
        .array = array,
        .viewpoint = {viewpoint.right_m, viewpoint.down_m},
        .centre = {array->width / 2.0, array->height / 2.0},
        .focal_px = MIN(array->width / lens->field.x, array->height / lens->field.y),
        .falloff = lens->falloff,
        .f_number = lens->f_number > 0    ? lens->f_number
                    : array->f_number > 0 ? array->f_number
                                          : USUAL_F_NUMBER,
    };
    for (size_t y = 0; y < LIGHT_TILE; y++) {
        for (size_t x = 0; x < LIGHT_TILE; x++) {
            camera.filter_count = MAX(camera.filter_count, array->filter[y][x] + 1U);
        }
    }
    /* The camera equation: a matt surface's exitance M puts M / (4 N^2) on the sensor. */
    const double pitch_m = array->pitch_um * 1e-6;
    const double watts = pitch_m * pitch_m / (4 * camera.f_number * camera.f_number);
    for (size_t filter = 0; filter < camera.filter_count; filter++) {
        for (size_t band = 0; band < BAND_COUNT; band++) {
            const double photons = watts * BAND_WAVELENGTH_M[band] / PLANCK_TIMES_C;
            camera.response[filter][band] = photons * array->qe[filter][band];
        }
    }
    return camera;
}

struct placement camera_projection(const struct camera *camera, double distance)
{
    const double scale = camera->focal_px / distance;
    return (struct placement){{camera->centre.x - scale * camera->viewpoint.x,
                               camera->centre.y - scale * camera->viewpoint.y},
                              {scale, 0}};
}

struct box camera_frame(const struct camera *camera)
{
    return (struct box){{0, 0}, {camera->array->width, camera->array->height}};
}

void camera_shade(const struct camera *camera, int32_t y, struct span columns, float *values)
{
    if (camera->falloff == 0) {
        return;
    }
    const double tan_y = (y + 0.5 - camera->centre.y) / camera->focal_px;
    const float row_secant2 = (float)(1 + tan_y * tan_y);
    const float axis = (float)(camera->centre.x - 0.5);
    const float step = (float)(1 / camera->focal_px);
    const float falloff = (float)camera->falloff;
    const int32_t count = span_length(columns);
    for (int32_t i = 0; i < count; i++) {
        const float tan_x = ((float)(columns.first + i) - axis) * step;
        const float secant2 = row_secant2 + tan_x * tan_x;
        values[i] *= (1 - falloff) + falloff / (secant2 * secant2);
    }
}
