/*
 * What the pixel pipeline asks of a scene: the mean photo-electrons in each pixel of a row, for
 * one exposure. The engine only declares these functions; the scene renderer defines them.
 */
#ifndef SIM_PIXEL_LIGHT_H
#define SIM_PIXEL_LIGHT_H

#include "mirasim/mirasim.h"
#include "sim/core/error.h"
#include "sim/core/isa.h"
#include "sim/core/workers.h"

#include <math.h>

/* Centred on 450, 550, 610, 850 and 940 nm. */
enum light_band { BAND_BLUE, BAND_GREEN, BAND_RED, BAND_850, BAND_940, BAND_COUNT };

enum {
    LIGHT_MAX_FILTERS = 4,
    LIGHT_TILE = 4,
    LIGHT_MAX_STROBES = 8,
    LIGHT_PASSING = 0,
    LIGHT_BLOCK = 32,
    /* Kernels read whole vectors, so this many floats past a row's end must be readable. */
    LIGHT_ROW_SLACK = 16
};

/* A pixel array as the light meets it. Pixel (0, 0) sees the top left of the scene. */
struct light_array {
    uint32_t width;
    uint32_t height;
    double pitch_um;
    uint8_t filter[LIGHT_TILE][LIGHT_TILE]; /* [row % 4][column % 4], an index into qe */
    double qe[LIGHT_MAX_FILTERS][BAND_COUNT];
    double f_number; /* of a part that comes with a lens, for scenes that name none; else 0 */
};

/* Metres from the scene's own viewpoint. */
struct light_viewpoint {
    double right_m;
    double down_m;
};

struct light_interval {
    uint64_t start_ps;
    uint64_t end_ps;
};

/* An exposure may begin before time 0, and its start then wraps. This is the rest of it. */
static inline struct light_interval light_since_zero(struct light_interval interval)
{
    interval.start_ps = interval.start_ps > interval.end_ps ? 0 : interval.start_ps;
    return interval;
}

/* A row's exposure under a rolling shutter. Unsigned sums wrap, so it may roll upwards too. */
static inline struct light_interval light_row_interval(struct light_interval first_row,
                                                       double row_delay_ps, uint32_t y)
{
    const uint64_t delay_ps = (uint64_t)(int64_t)floor(y * row_delay_ps + 0.5);
    return (struct light_interval){first_row.start_ps + delay_ps, first_row.end_ps + delay_ps};
}

/* When a strobed light was on: in order, and not overlapping. May reach outside the exposure. */
struct light_pulses {
    const struct light_interval *intervals;
    size_t count;
};

struct light_exposure {
    struct light_interval first_row;
    /* A rolling shutter: array row y collects y times this much later. 0 for a global shutter. */
    double row_delay_ps;
    /* The share of light that reaches a pixel's storage between the exposure and its readout. */
    double leak;
    struct light_pulses strobes[LIGHT_MAX_STROBES];
};

/* Column x holds values[x] * scale electrons, so a still scene hands out its cache uncopied. */
struct light_row {
    const float *values;
    float scale;
    /*
     * A view's row has the same values whenever it has the same edition, but for LIGHT_PASSING, and
     * but where something moves: bit n stands for the LIGHT_BLOCK columns from n x LIGHT_BLOCK on.
     */
    uint32_t edition;
    uint64_t moving_blocks;
};

/* What a view computes with. Neither changes its values. */
struct light_compute {
    enum isa isa;
    struct workers *workers;
};

struct light_scene;
/* A scene as one array sees it, with whatever is worth caching. */
struct light_view;

/* The built-in scenes; NULL past the last. */
const mirasim_description *light_scene_builtin_at(size_t index);
/* A built-in name, a JSON file or a PNG file. NULL on failure. */
struct light_scene *light_scene_open(const char *name_or_path, struct error *error);
/* Takes NULL too. Close its views first. */
void light_scene_close(struct light_scene *scene);
/* The name of the light that light_exposure.strobes[index] switches; NULL past the last. */
const char *light_scene_strobe_at(const struct light_scene *scene, size_t index);

/* NULL when out of memory. The array and the workers must outlive the view. */
struct light_view *light_view_open(const struct light_scene *scene, const struct light_array *array,
                                   struct light_viewpoint viewpoint, struct light_compute compute);
/* Takes NULL too. */
void light_view_close(struct light_view *view);

/*
 * Prepares the rows of one exposure, which must stay valid while they are asked for. The result
 * depends on the exposure alone, never on earlier calls.
 */
bool light_view_expose(struct light_view *view, const struct light_exposure *exposure,
                       struct error *error);

/*
 * Array row y, read out at read_ps. The values are indexed by array column, and only columns
 * first_column to first_column + columns - 1 need be right; all are finite and not negative. The
 * scratch holds width + LIGHT_ROW_SLACK floats. Several threads may call this at once.
 */
struct light_row light_view_row(const struct light_view *view, uint32_t y, uint32_t first_column,
                                uint32_t columns, uint64_t read_ps, float *scratch);

#endif
