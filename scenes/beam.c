#include "scenes/beam.h"

#include "scenes/cell_hash.h"
#include "sim/core/portable_math.h"

/* Smaller dots would fall between pixel centres, so they are spread out, keeping their power. */
static const double LEAST_RADIUS_PX = 1.5;
/* How far from its cell's centre a dot may lie, in cells. */
static const double JITTER = 0.35;

struct dot {
    struct point centre;
    double radius;
    double peak;
};

static void add_dot(struct dot dot, int32_t y, struct span columns, float *gain)
{
    const double dy = (y + 0.5 - dot.centre.y) / dot.radius;
    if (dy * dy >= 1) {
        return;
    }
    const struct span lit =
        span_touching(dot.centre.x - dot.radius, dot.centre.x + dot.radius, columns);
    for (int32_t x = lit.first; x < lit.end; x++) {
        const double dx = (x + 0.5 - dot.centre.x) / dot.radius;
        const double inside = MAX(1 - dx * dx - dy * dy, 0);
        gain[x - columns.first] += (float)(dot.peak * inside * inside);
    }
}

/* One dot at a random place in each cell of a square grid. */
static void dots_row(const struct lamp *lamp, const struct camera *camera, double distance,
                     int32_t y, struct span columns, float *gain)
{
    const double cell = lamp->dot_spacing * camera->focal_px;
    const bool resolved = cell >= 1;
    for (int32_t i = 0; i < span_length(columns); i++) {
        gain[i] = resolved ? 0 : 1;
    }
    if (!resolved) {
        return;
    }
    /* Dots keep their angles, so distance only moves where the projector's axis is seen. */
    const struct point axis = place(camera_projection(camera, distance), lamp->position);
    struct dot dot = {.radius = MAX(lamp->dot_diameter / 2 * camera->focal_px, LEAST_RADIUS_PX)};
    /* (1 - r^2)^2 averages a third over its disc. */
    dot.peak = 3 * cell * cell / (PI * dot.radius * dot.radius);
    const double reach = dot.radius / cell + JITTER;
    const double here = (y + 0.5 - axis.y) / cell;
    const int64_t first_column = (int64_t)ceil((columns.first - axis.x) / cell - reach);
    const int64_t last_column = (int64_t)floor((columns.end - axis.x) / cell + reach);
    const int64_t last_row = (int64_t)floor(here + reach);
    for (int64_t row = (int64_t)ceil(here - reach); row <= last_row; row++) {
        for (int64_t column = first_column; column <= last_column; column++) {
            const uint32_t bits = cell_hash(column, row);
            const double right = JITTER * ((bits & 0xFFFF) / 32768.0 - 1);
            const double down = JITTER * ((bits >> 16) / 32768.0 - 1);
            dot.centre.x = axis.x + ((double)column + right) * cell;
            dot.centre.y = axis.y + ((double)row + down) * cell;
            add_dot(dot, y, columns, gain);
        }
    }
}

/* A matt emitter's light on a plane falls as cos^4; the ring's radius adds to the slant. */
static void ring_row(const struct lamp *lamp, const struct camera *camera, double distance,
                     int32_t y, struct span columns, float *gain)
{
    const struct point axis = camera_projection(camera, distance).origin;
    const double tan_ring = lamp->ring_radius / distance;
    const double tan_y = (y + 0.5 - axis.y) / camera->focal_px;
    for (int32_t i = 0; i < span_length(columns); i++) {
        const double tan_x = (columns.first + i + 0.5 - axis.x) / camera->focal_px;
        const double secant2 = 1 + tan_ring * tan_ring + tan_x * tan_x + tan_y * tan_y;
        gain[i] = (float)(1 / (secant2 * secant2));
    }
}

void beam_row(const struct lamp *lamp, const struct camera *camera, double distance, int32_t y,
              struct span columns, float *gain)
{
    (lamp->type == LAMP_DOTS ? dots_row : ring_row)(lamp, camera, distance, y, columns, gain);
}
