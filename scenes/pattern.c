#include "scenes/pattern.h"

#include "scenes/cell_hash.h"
#include "sim/core/portable_math.h"

/* A picture's red, green and blue each scale their own band, and a third of the infrared. */
static struct material primary_of(struct material material, enum light_band primary)
{
    for (size_t band = 0; band < BAND_COUNT; band++) {
        const double share = band >= BAND_850 ? 1.0 / 3 : band == primary;
        material.reflectance[band] *= share;
        material.radiance[band] *= share;
    }
    return material;
}

/* The smallest box of the picture's proportions that covers the frame. */
static struct box covering(struct point frame, const struct png_pixels *pixels)
{
    const double scale = MAX(frame.x / pixels->width, frame.y / pixels->height) / 2;
    const struct point half = {scale * pixels->width, scale * pixels->height};
    return (struct box){{-half.x, -half.y}, half};
}

struct surface surface_make(const struct shape *shape, const struct image *image,
                            struct placement to_pixels, struct box frame)
{
    const double angle = shape->pattern.angle;
    const struct placement unturn = {{0, 0}, {portable_cos(angle), -portable_sin(angle)}};
    struct surface surface = {
        .shape = shape,
        .image = image,
        .from_pixels = placement_inverse(to_pixels),
        .extent = shape->extent,
        .pixel_size = 1 / point_length(to_pixels.axis),
        .ink_count = shape->pattern.type == PATTERN_NONE ? 1 : 2,
        .inks = {shape->material, shape->pattern.material},
    };
    if (shape->type == SHAPE_BACKDROP) {
        const struct point size = box_size(box_placed(surface.from_pixels, frame));
        const struct box whole = {{-size.x / 2, -size.y / 2}, {size.x / 2, size.y / 2}};
        surface.extent = image != NULL ? covering(size, &image->pixels) : whole;
    }
    if (angle != 0) {
        surface.from_pixels = placement_within(unturn, surface.from_pixels);
        surface.extent = box_placed(unturn, surface.extent);
    }
    if (image != NULL) {
        surface.ink_count = 3;
        surface.inks[0] = primary_of(shape->material, BAND_RED);
        surface.inks[1] = primary_of(shape->material, BAND_GREEN);
        surface.inks[2] = primary_of(shape->material, BAND_BLUE);
    }
    return surface;
}

/* The integral of square_wave(). */
static double triangle_wave(double cycles)
{
    return 0.5 - fabs(cycles - floor(cycles) - 0.5);
}

/* The mean over a window of a wave that is 1 for half a cycle and then -1. */
static double square_wave(double cycles, double window)
{
    const double phase = fabs(cycles - floor(cycles + 0.25) - 0.25);
    if (fabs(phase - 0.25) >= window / 2) {
        return phase < 0.25 ? 1 : -1;
    }
    const double rise = triangle_wave(cycles + window / 2) - triangle_wave(cycles - window / 2);
    return rise / window;
}

static double star(struct point p, double cycles, double pixel_size)
{
    const double window = cycles * pixel_size / (2 * PI * MAX(point_length(p), pixel_size / 8));
    /* Past one cycle a pixel, a box filter would bring back false spokes. */
    return window >= 1 ? 0 : square_wave(cycles * portable_atan2(p.y, p.x), window);
}

/* Random values at whole coordinates, joined smoothly. Fades out as pixels outgrow the grains. */
static double speckle(struct point p, double window)
{
    const struct point cell = {floor(p.x), floor(p.y)};
    const struct point within = point_minus(p, cell);
    const double right = within.x * within.x * (3 - 2 * within.x);
    const double down = within.y * within.y * (3 - 2 * within.y);
    double rows[2];
    for (int64_t i = 0; i < 2; i++) {
        const double near = cell_hash((int64_t)cell.x, (int64_t)cell.y + i);
        const double far = cell_hash((int64_t)cell.x + 1, (int64_t)cell.y + i);
        rows[i] = near + right * (far - near);
    }
    const double value = (rows[0] + down * (rows[1] - rows[0])) / UINT32_MAX;
    return 0.5 + (value - 0.5) / MAX(window, 1);
}

/* Where p lies in the extent, from 0 to 1. */
static struct point relative(const struct surface *surface, struct point p)
{
    const struct point size = box_size(surface->extent);
    const struct point offset = point_minus(p, surface->extent.low);
    return (struct point){offset.x / size.x, offset.y / size.y};
}

/* The centre of a row's pixel, in the pattern's coordinates. */
static struct point pixel_centre(const struct surface *surface, int32_t x, int32_t y)
{
    return place(surface->from_pixels, (struct point){x + 0.5, y + 0.5});
}

static void periodic_shares(const struct surface *surface, int32_t y, struct span columns,
                            float *shares)
{
    const struct pattern *pattern = &surface->shape->pattern;
    const struct placement per_period = {{0, 0}, {1 / pattern->period, 0}};
    const struct placement to_cycles = placement_within(per_period, surface->from_pixels);
    const double window = surface->pixel_size / pattern->period;
    const bool upright = to_cycles.axis.y == 0;
    double down = 1;
    for (int32_t i = 0; i < span_length(columns); i++) {
        const struct point p = place(to_cycles, (struct point){columns.first + i + 0.5, y + 0.5});
        if (pattern->type == PATTERN_SPECKLE) {
            shares[i] = (float)speckle(p, window);
            continue;
        }
        if (pattern->type == PATTERN_CHECKER && (i == 0 || !upright)) {
            down = square_wave(p.y, window);
        }
        shares[i] = (float)(0.5 + 0.5 * down * square_wave(p.x, window));
    }
}

static double radial(struct point at)
{
    const double inside = MAX(1 - 2 * point_length(point_minus(at, (struct point){0.5, 0.5})), 0);
    return 1 - inside * inside;
}

/* The share of the pattern's own material in each pixel, before clamping to 0 to 1. */
static void pattern_shares(const struct surface *surface, int32_t y, struct span columns,
                           float *shares)
{
    const struct pattern *pattern = &surface->shape->pattern;
    const int32_t count = span_length(columns);
    switch (pattern->type) {
    case PATTERN_STAR:
        for (int32_t i = 0; i < count; i++) {
            const struct point p = pixel_centre(surface, columns.first + i, y);
            shares[i] = (float)(0.5 + 0.5 * star(p, pattern->cycles, surface->pixel_size));
        }
        break;
    case PATTERN_RADIAL:
        for (int32_t i = 0; i < count; i++) {
            shares[i] =
                (float)radial(relative(surface, pixel_centre(surface, columns.first + i, y)));
        }
        break;
    case PATTERN_RAMP:
        for (int32_t i = 0; i < count; i++) {
            shares[i] = (float)relative(surface, pixel_centre(surface, columns.first + i, y)).x;
        }
        break;
    default:
        periodic_shares(surface, y, columns, shares);
    }
}

static void ink_picture(const struct surface *surface, int32_t y, struct span columns,
                        const float *coverage, struct ink_row *row)
{
    const struct png_pixels *pixels = &surface->image->pixels;
    const struct point size = box_size(surface->extent);
    const struct point scale = {pixels->width / size.x, pixels->height / size.y};
    const struct point at = relative(surface, pixel_centre(surface, columns.first, y));
    const struct point first = {at.x * pixels->width, at.y * pixels->height};
    const struct point step = {surface->from_pixels.axis.x * scale.x,
                               surface->from_pixels.axis.y * scale.y};
    /* A window of at least one texel makes enlargement bilinear. */
    const struct point half = {MAX(surface->pixel_size * scale.x, 1) / 2,
                               MAX(surface->pixel_size * scale.y, 1) / 2};
    const size_t count = (size_t)span_length(columns);
    texel means[STRIP];
    image_means(surface->image, first, step, half, count, means);

    const float opacity = (float)surface->inks[0].opacity;
    for (size_t i = 0; i < count; i++) {
        const float cover = coverage[i] * opacity;
        for (size_t ink = 0; ink < MAX_INKS; ink++) {
            row->amount[ink][i] = cover * means[i][ink];
        }
        row->opacity[i] = cover * MIN(means[i][TEXEL_ALPHA], 1);
    }
}

static void ink_pattern(const struct surface *surface, int32_t y, struct span columns,
                        const float *coverage, struct ink_row *row)
{
    float shares[STRIP];
    pattern_shares(surface, y, columns, shares);
    const float own = (float)surface->inks[0].opacity;
    const float other = (float)surface->inks[1].opacity;
    const int32_t count = span_length(columns);
    for (int32_t i = 0; i < count; i++) {
        const float positive = MAX(shares[i], 0);
        shares[i] = MIN(positive, 1);
    }
    for (int32_t i = 0; i < count; i++) {
        row->amount[0][i] = coverage[i] * (1 - shares[i]) * own;
        row->amount[1][i] = coverage[i] * shares[i] * other;
        row->opacity[i] = coverage[i] * (own + shares[i] * (other - own));
    }
}

void surface_ink(const struct surface *surface, int32_t y, struct span columns,
                 const float *coverage, struct ink_row *row)
{
    if (surface->image != NULL) {
        ink_picture(surface, y, columns, coverage, row);
    } else if (surface->ink_count > 1) {
        ink_pattern(surface, y, columns, coverage, row);
    } else {
        const float opacity = (float)surface->inks[0].opacity;
        const int32_t count = span_length(columns);
        for (int32_t i = 0; i < count; i++) {
            row->amount[0][i] = row->opacity[i] = coverage[i] * opacity;
        }
    }
}
