#include "scenes/outline.h"

#include "sim/core/portable_math.h"

#include <string.h>

enum { ELLIPSE_CORNERS = SCENE_MAX_POINTS };

/* Sums of edges cancel only to rounding, which must not let the sun through a wall. */
static const double NEGLIGIBLE = 1e-7;

static size_t find_corners(const struct shape *shape, struct point *corners)
{
    const struct point half = shape->extent.high;
    if (shape->type == SHAPE_POLYGON) {
        memcpy(corners, shape->points, shape->point_count * sizeof *corners);
        return shape->point_count;
    }
    if (shape->type == SHAPE_RECTANGLE) {
        corners[0] = shape->extent.low;
        corners[1] = (struct point){half.x, -half.y};
        corners[2] = half;
        corners[3] = (struct point){-half.x, half.y};
        return 4;
    }
    /* A little outside the ellipse, so as to have its area. */
    const double step = 1.0 / ELLIPSE_CORNERS;
    const double growth = sqrt(2 * PI * step / portable_sin(step));
    for (int32_t i = 0; i < ELLIPSE_CORNERS; i++) {
        corners[i].x = growth * half.x * portable_cos(i * step);
        corners[i].y = growth * half.y * portable_sin(i * step);
    }
    return ELLIPSE_CORNERS;
}

void outline_trace(struct outline *outline, const struct shape *shape, struct placement to_pixels)
{
    outline->type = shape->type;
    outline->line_count = 0;
    outline->pen_px = 0;
    if (shape->type == SHAPE_BACKDROP) {
        outline->bounds = (struct box){{-INFINITY, -INFINITY}, {INFINITY, INFINITY}};
        return;
    }
    if (shape->type == SHAPE_TEXT) {
        outline->pen_px = font_pen_width(shape->text_height) * point_length(to_pixels.axis);
        for (size_t i = 0; shape->text[i] != '\0'; i++) {
            struct stroke *next = &outline->lines[outline->line_count];
            outline->line_count += font_strokes(shape->text, i, shape->text_height, next);
        }
    } else {
        struct point corners[SCENE_MAX_POINTS];
        const size_t count = find_corners(shape, corners);
        for (size_t i = 0; i < count; i++) {
            outline->lines[i] = (struct stroke){corners[i], corners[(i + 1) % count]};
        }
        outline->line_count = count;
    }
    for (size_t i = 0; i < outline->line_count; i++) {
        outline->lines[i].from = place(to_pixels, outline->lines[i].from);
        outline->lines[i].to = place(to_pixels, outline->lines[i].to);
    }
    outline->bounds = box_grown(box_placed(to_pixels, shape->extent), 1);
}

/* The piece of an edge within one row. */
struct crossing {
    double left;
    double right;
    double height; /* negative for an edge that runs up */
};

static bool cross_row(struct stroke edge, int32_t y, struct crossing *crossing)
{
    const double enter = clamp(edge.from.y, y, y + 1.0);
    const double leave = clamp(edge.to.y, y, y + 1.0);
    if (enter == leave) {
        return false;
    }
    const struct point run = point_minus(edge.to, edge.from);
    const double a = edge.from.x + (enter - edge.from.y) / run.y * run.x;
    const double b = edge.from.x + (leave - edge.from.y) / run.y * run.x;
    *crossing = (struct crossing){MIN(a, b), MAX(a, b), leave - enter};
    return true;
}

/* The area between the crossing and x, to the crossing's right, for a height of 1. */
static double area_up_to(struct crossing crossing, double x)
{
    if (x <= crossing.left) {
        return 0;
    }
    if (x >= crossing.right) {
        return x - (crossing.left + crossing.right) / 2;
    }
    return (x - crossing.left) * (x - crossing.left) / (2 * (crossing.right - crossing.left));
}

/* Exact areas: each edge adds the signed area to its right, kept as steps from pixel to pixel. */
static struct span cover_polygon(const struct outline *outline, int32_t y, struct span strip,
                                 float *coverage)
{
    struct crossing crossings[SCENE_MAX_POINTS];
    size_t count = 0;
    double left = INFINITY;
    double right = -INFINITY;
    for (size_t i = 0; i < outline->line_count; i++) {
        if (cross_row(outline->lines[i], y, &crossings[count])) {
            left = MIN(left, crossings[count].left);
            right = MAX(right, crossings[count].right);
            count++;
        }
    }
    const struct span covered = span_touching(left, right, strip);
    const int32_t length = span_length(covered);
    if (length == 0) {
        return covered;
    }
    double steps[STRIP + 1];
    bool stepped[STRIP + 1];
    memset(steps, 0, ((size_t)length + 1) * sizeof *steps);
    memset(stepped, false, (size_t)length + 1);
    for (size_t i = 0; i < count; i++) {
        const struct crossing crossing = crossings[i];
        const struct span cut = span_touching(crossing.left, crossing.right, covered);
        double before = 0;
        for (int32_t x = cut.first; x < cut.end; x++) {
            const double share = area_up_to(crossing, x + 1.0) - area_up_to(crossing, x);
            steps[x - covered.first] += crossing.height * (share - before);
            before = share;
        }
        steps[cut.end - covered.first] += crossing.height * (1 - before);
        memset(stepped + (cut.first - covered.first), true, (size_t)span_length(cut) + 1);
    }
    double area = 0;
    for (int32_t i = 0; i < length;) {
        area += steps[i];
        const double size = fabs(area);
        const float share = size < NEGLIGIBLE ? 0 : size > 1 - NEGLIGIBLE ? 1 : (float)size;
        const bool *next = memchr(stepped + i + 1, true, (size_t)(length - i - 1));
        const int32_t run_end = next != NULL ? (int32_t)(next - stepped) : length;
        for (; i < run_end; i++) {
            coverage[i] = share;
        }
    }
    return covered;
}

static double distance_to(struct stroke stroke, struct point p)
{
    const struct point run = point_minus(stroke.to, stroke.from);
    const struct point offset = point_minus(p, stroke.from);
    const double square = run.x * run.x + run.y * run.y;
    const double along =
        square > 0 ? clamp((offset.x * run.x + offset.y * run.y) / square, 0, 1) : 0;
    return point_length((struct point){offset.x - along * run.x, offset.y - along * run.y});
}

static struct span cover_strokes(const struct outline *outline, int32_t y, struct span strip,
                                 float *coverage)
{
    const struct span covered = span_touching(outline->bounds.low.x, outline->bounds.high.x, strip);
    memset(coverage, 0, (size_t)span_length(covered) * sizeof *coverage);
    const double reach = outline->pen_px / 2 + 0.5;
    const double fullest = MIN(outline->pen_px, 1);
    const double middle = y + 0.5;
    for (size_t i = 0; i < outline->line_count; i++) {
        const struct stroke stroke = outline->lines[i];
        const struct box near =
            box_grown(box_with(box_with(EMPTY_BOX, stroke.from), stroke.to), reach);
        if (middle < near.low.y || middle > near.high.y) {
            continue;
        }
        const struct span inked = span_touching(near.low.x, near.high.x, covered);
        for (int32_t x = inked.first; x < inked.end; x++) {
            const double depth = reach - distance_to(stroke, (struct point){x + 0.5, middle});
            const float share = (float)clamp(depth, 0, fullest);
            coverage[x - covered.first] = MAX(coverage[x - covered.first], share);
        }
    }
    return covered;
}

struct span outline_cover(const struct outline *outline, int32_t y, struct span strip,
                          float *coverage)
{
    if (outline->type == SHAPE_TEXT) {
        return cover_strokes(outline, y, strip, coverage);
    }
    if (outline->type != SHAPE_BACKDROP) {
        return cover_polygon(outline, y, strip, coverage);
    }
    for (int32_t i = 0; i < span_length(strip); i++) {
        coverage[i] = 1;
    }
    return strip;
}
