/* Points, boxes and rigid placements in a plane. y points down, so angles run clockwise. */
#ifndef SCENES_GEOMETRY_H
#define SCENES_GEOMETRY_H

#include "sim/core/util.h"

#include <math.h>
#include <stdbool.h>
#include <stdint.h>

struct point {
    double x;
    double y;
};

struct box {
    struct point low;
    struct point high;
};

#define EMPTY_BOX ((struct box){{INFINITY, INFINITY}, {-INFINITY, -INFINITY}})

/* Turns, scales and then shifts: as complex numbers, origin + axis * point. */
struct placement {
    struct point origin;
    struct point axis;
};

/* Whole pixels, from first up to but not including end. */
struct span {
    int32_t first;
    int32_t end;
};

static inline double clamp(double value, double least, double most)
{
    return MIN(MAX(value, least), most);
}

static inline double point_length(struct point p)
{
    return sqrt(p.x * p.x + p.y * p.y);
}

static inline struct point point_minus(struct point a, struct point b)
{
    return (struct point){a.x - b.x, a.y - b.y};
}

static inline struct point point_turned(struct point p, struct point axis)
{
    return (struct point){p.x * axis.x - p.y * axis.y, p.x * axis.y + p.y * axis.x};
}

static inline struct point place(struct placement placement, struct point p)
{
    const struct point turned = point_turned(p, placement.axis);
    return (struct point){placement.origin.x + turned.x, placement.origin.y + turned.y};
}

/* The inner placement, and then the outer. */
static inline struct placement placement_within(struct placement outer, struct placement inner)
{
    return (struct placement){place(outer, inner.origin), point_turned(inner.axis, outer.axis)};
}

static inline struct placement placement_inverse(struct placement placement)
{
    const struct point axis = placement.axis;
    const double square = axis.x * axis.x + axis.y * axis.y;
    const struct point back = {axis.x / square, -axis.y / square};
    const struct point origin = point_turned(placement.origin, back);
    return (struct placement){{-origin.x, -origin.y}, back};
}

static inline struct point box_size(struct box box)
{
    return point_minus(box.high, box.low);
}

static inline struct box box_union(struct box a, struct box b)
{
    return (struct box){{MIN(a.low.x, b.low.x), MIN(a.low.y, b.low.y)},
                        {MAX(a.high.x, b.high.x), MAX(a.high.y, b.high.y)}};
}

static inline struct box box_with(struct box box, struct point p)
{
    return box_union(box, (struct box){p, p});
}

static inline struct box box_grown(struct box box, double margin)
{
    return (struct box){{box.low.x - margin, box.low.y - margin},
                        {box.high.x + margin, box.high.y + margin}};
}

static inline struct box box_placed(struct placement placement, struct box box)
{
    struct box placed = box_with(EMPTY_BOX, place(placement, box.low));
    placed = box_with(placed, place(placement, box.high));
    placed = box_with(placed, place(placement, (struct point){box.low.x, box.high.y}));
    return box_with(placed, place(placement, (struct point){box.high.x, box.low.y}));
}

static inline bool boxes_overlap(struct box a, struct box b)
{
    return a.low.x < b.high.x && b.low.x < a.high.x && a.low.y < b.high.y && b.low.y < a.high.y;
}

static inline int32_t span_length(struct span span)
{
    return MAX(span.end - span.first, 0);
}

static inline bool span_holds(struct span span, int32_t index)
{
    return index >= span.first && index < span.end;
}

static inline struct span span_common(struct span a, struct span b)
{
    return (struct span){MAX(a.first, b.first), MIN(a.end, b.end)};
}

static inline struct span span_union(struct span a, struct span b)
{
    if (span_length(a) == 0 || span_length(b) == 0) {
        return span_length(a) == 0 ? b : a;
    }
    return (struct span){MIN(a.first, b.first), MAX(a.end, b.end)};
}

/* The pixels within the limits that the interval touches. */
static inline struct span span_touching(double low, double high, struct span limits)
{
    return (struct span){(int32_t)floor(clamp(low, limits.first, limits.end)),
                         (int32_t)ceil(clamp(high, limits.first, limits.end))};
}

#endif
