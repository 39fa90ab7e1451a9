#include "tools/cli/picture.h"

#include "sim/core/portable_math.h"
#include "sim/core/util.h"

#include <stdlib.h>
#include <string.h>

enum { RED, GREEN, BLUE, INFRARED, FILTER_COUNT };
enum { MAX_SIDE = 4, REACH = 2, MAX_TAPS = (2 * REACH + 1) * (2 * REACH + 1), CURVE_STEPS = 4096 };

/* The pixels of one filter that are nearest to a place in the tile. */
struct nearest {
    uint32_t count;
    int32_t dx[MAX_TAPS];
    int32_t dy[MAX_TAPS];
};

struct mosaic {
    const mirasim_frame *frame;
    int32_t side;
    struct nearest nearest[MAX_SIDE][MAX_SIDE][FILTER_COUNT];
};

uint32_t picture_channels(const mirasim_frame *frame)
{
    return frame->color_filter[0] != '\0' && MIN(frame->width, frame->height) >= MAX_SIDE ? 3 : 1;
}

static void fill_srgb_curve(uint8_t curve[CURVE_STEPS])
{
    for (uint32_t i = 0; i < CURVE_STEPS; i++) {
        const double linear = (double)i / (CURVE_STEPS - 1);
        const double encoded = linear <= 0.0031308
                                   ? 12.92 * linear
                                   : 1.055 * portable_exp2(portable_log2(linear) / 2.4) - 0.055;
        curve[i] = (uint8_t)(255 * encoded + 0.5);
    }
}

static struct nearest find_nearest(const char *tile, int32_t side, int32_t x, int32_t y,
                                   char letter)
{
    struct nearest nearest = {0};
    int32_t least = INT32_MAX;
    for (int32_t dy = -REACH; dy <= REACH; dy++) {
        for (int32_t dx = -REACH; dx <= REACH; dx++) {
            const int32_t distance = dx * dx + dy * dy;
            if (tile[(y + dy + side) % side * side + (x + dx + side) % side] != letter ||
                distance > least) {
                continue;
            }
            nearest.count = distance < least ? 0 : nearest.count;
            least = distance;
            nearest.dx[nearest.count] = dx;
            nearest.dy[nearest.count++] = dy;
        }
    }
    return nearest;
}

/* Past an edge, a whole tile further in has the same filter. */
static size_t inside(int32_t at, uint32_t size, int32_t side)
{
    return (size_t)(at < 0 ? at + side : at >= (int32_t)size ? at - side : at);
}

/* Above black; 0 for a filter that the tile lacks. */
static float interpolate(const struct mosaic *mosaic, const struct nearest *nearest, int32_t x,
                         int32_t y)
{
    const mirasim_frame *frame = mosaic->frame;
    int32_t sum = 0;
    for (uint32_t i = 0; i < nearest->count; i++) {
        const size_t row = inside(y + nearest->dy[i], frame->height, mosaic->side);
        const size_t column = inside(x + nearest->dx[i], frame->width, mosaic->side);
        sum += frame->pixels[row * frame->width + column] - (int32_t)frame->black_level;
    }
    return (float)sum / (float)MAX(nearest->count, 1);
}

/* Every filter also passes the infrared, so that is taken off where it is measured. */
static void colour_at(const struct mosaic *mosaic, int32_t x, int32_t y, float colour[3])
{
    const struct nearest *nearest = mosaic->nearest[y % mosaic->side][x % mosaic->side];
    const float infrared = interpolate(mosaic, &nearest[INFRARED], x, y);
    for (size_t channel = RED; channel <= BLUE; channel++) {
        colour[channel] = interpolate(mosaic, &nearest[channel], x, y) - infrared;
    }
}

/* Takes the scene to be grey on average. No gain is under 1, so that white stays white. */
static void find_balance(const struct mosaic *mosaic, float gains[3])
{
    enum { SAMPLE_STEP = 7 };
    const double most_gain = 4;
    double sums[3] = {0};
    for (int32_t y = 0; y < (int32_t)mosaic->frame->height; y += SAMPLE_STEP) {
        for (int32_t x = 0; x < (int32_t)mosaic->frame->width; x += SAMPLE_STEP) {
            float colour[3];
            colour_at(mosaic, x, y, colour);
            for (size_t channel = RED; channel <= BLUE; channel++) {
                sums[channel] += colour[channel];
            }
        }
    }
    const double strongest = MAX(MAX(sums[RED], sums[GREEN]), MAX(sums[BLUE], 1));
    for (size_t channel = RED; channel <= BLUE; channel++) {
        gains[channel] = (float)(strongest / MAX(sums[channel], strongest / most_gain));
    }
}

static uint8_t on_curve(const uint8_t *curve, float step)
{
    return curve[(size_t)MIN(MAX(step + 0.5F, 0.0F), CURVE_STEPS - 1.0F)];
}

static void develop_colour(const mirasim_frame *frame, const uint8_t *curve, float steps_a_code,
                           uint8_t *bytes)
{
    struct mosaic mosaic = {.frame = frame,
                            .side = strlen(frame->color_filter) == 4 ? 2 : MAX_SIDE};
    for (int32_t i = 0; i < mosaic.side * mosaic.side * FILTER_COUNT; i++) {
        const int32_t x = i / FILTER_COUNT % mosaic.side;
        const int32_t y = i / FILTER_COUNT / mosaic.side;
        mosaic.nearest[y][x][i % FILTER_COUNT] =
            find_nearest(frame->color_filter, mosaic.side, x, y, "RGBI"[i % FILTER_COUNT]);
    }
    float gains[3];
    find_balance(&mosaic, gains);
    for (int32_t y = 0; y < (int32_t)frame->height; y++) {
        for (int32_t x = 0; x < (int32_t)frame->width; x++) {
            float colour[3];
            colour_at(&mosaic, x, y, colour);
            /* Taking the infrared off a clipped pixel would leave it dark. */
            const bool clipped =
                frame->pixels[(size_t)y * frame->width + (size_t)x] >= frame->white_level;
            for (size_t channel = RED; channel <= BLUE; channel++) {
                const bool whiten = clipped && mosaic.side == MAX_SIDE;
                *bytes++ = whiten
                               ? UINT8_MAX
                               : on_curve(curve, colour[channel] * gains[channel] * steps_a_code);
            }
        }
    }
}

void picture_develop(const mirasim_frame *frame, uint8_t *bytes)
{
    uint8_t curve[CURVE_STEPS];
    fill_srgb_curve(curve);
    const float black = (float)frame->black_level;
    const float steps_a_code = (CURVE_STEPS - 1) / MAX((float)frame->white_level - black, 1.0F);
    if (picture_channels(frame) == 3) {
        develop_colour(frame, curve, steps_a_code, bytes);
        return;
    }
    for (size_t i = 0; i < (size_t)frame->width * frame->height; i++) {
        bytes[i] = on_curve(curve, ((float)frame->pixels[i] - black) * steps_a_code);
    }
}
