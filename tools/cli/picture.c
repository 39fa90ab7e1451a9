#include "tools/cli/picture.h"

#include "sim/core/portable_math.h"
#include "sim/core/util.h"

#include <string.h>

enum { RED, GREEN, BLUE, INFRARED };
enum { REACH = 2, WHITE = 0xFFFFFF, GREY_STEP = 0x010101 };

uint32_t picture_tile_side(const mirasim_frame *frame)
{
    const size_t letters = strlen(frame->color_filter);
    return letters == 0 ? 0 : letters == 4 ? 2 : PICTURE_MAX_SIDE;
}

uint32_t picture_channels(const mirasim_frame *frame)
{
    return frame->color_filter[0] != '\0' && MIN(frame->width, frame->height) >= PICTURE_MAX_SIDE
               ? 3
               : 1;
}

static void fill_curve(uint8_t curve[PICTURE_STEPS], bool stays_linear)
{
    for (uint32_t i = 0; i < PICTURE_STEPS; i++) {
        const double linear = (double)i / (PICTURE_STEPS - 1);
        const double srgb = linear <= 0.0031308
                                ? 12.92 * linear
                                : 1.055 * portable_exp2(portable_log2(linear) / 2.4) - 0.055;
        curve[i] = (uint8_t)(255 * (stays_linear ? linear : srgb) + 0.5);
    }
}

/* In every tile one, two or four are equally near. */
static struct picture_taps find_taps(const struct picture *picture, int32_t x, int32_t y,
                                     char letter)
{
    const int32_t side = (int32_t)picture->side;
    struct picture_taps taps = {0};
    int32_t least = INT32_MAX;
    uint32_t count = 0;
    for (int32_t dy = -REACH; dy <= REACH; dy++) {
        for (int32_t dx = -REACH; dx <= REACH; dx++) {
            const int32_t distance = dx * dx + dy * dy;
            if (picture->frame->color_filter[(y + dy + side) % side * side +
                                             (x + dx + side) % side] != letter ||
                distance > least) {
                continue;
            }
            count = distance < least ? 0 : count % PICTURE_TAPS;
            least = distance;
            taps.dx[count] = dx;
            taps.dy[count++] = dy;
        }
    }
    for (uint32_t i = 0; count > 0 && i < PICTURE_TAPS; i++) {
        taps.dx[i] = taps.dx[i % count];
        taps.dy[i] = taps.dy[i % count];
        taps.offsets[i] = taps.dy[i] * (int32_t)picture->frame->width + taps.dx[i];
    }
    return taps;
}

/* Past an edge, a whole tile further in has the same filter. */
static size_t inside(int32_t at, uint32_t size, uint32_t side)
{
    return (size_t)(at < 0 ? at + (int32_t)side : at >= (int32_t)size ? at - (int32_t)side : at);
}

static int32_t sum_at(const struct picture *picture, const struct picture_taps *taps, uint32_t x,
                      uint32_t y)
{
    const mirasim_frame *frame = picture->frame;
    int32_t sum = 0;
    for (uint32_t i = 0; i < PICTURE_TAPS; i++) {
        const size_t row = inside((int32_t)y + taps->dy[i], frame->height, picture->side);
        const size_t column = inside((int32_t)x + taps->dx[i], frame->width, picture->side);
        sum += frame->pixels[row * frame->width + column];
    }
    return sum;
}

/* Masking keeps the loop fit for vectors, which gcc gives up if it can merge it with the caller's.
 */
__attribute__((noinline)) static void sum_where(const uint16_t *wanted, const uint16_t *pixels,
                                                const int32_t *offsets, size_t count,
                                                int16_t *restrict sums)
{
    const uint16_t *taps[PICTURE_TAPS] = {pixels + offsets[0], pixels + offsets[1],
                                          pixels + offsets[2], pixels + offsets[3]};
    for (size_t i = 0; i < count; i++) {
        sums[i] =
            (int16_t)(sums[i] | ((taps[0][i] + taps[1][i] + taps[2][i] + taps[3][i]) & wanted[i]));
    }
}

/* Of up to PICTURE_SPAN neighbours, none near an edge. */
static void sum_span(const struct picture *picture, size_t filter, uint32_t first, uint32_t y,
                     size_t count, int16_t *restrict sums)
{
    const uint32_t mask = picture->side - 1;
    const uint16_t *pixels = &picture->frame->pixels[(size_t)y * picture->frame->width + first];
    memset(sums, 0, count * sizeof *sums);
    for (uint32_t phase = 0; phase < picture->side; phase++) {
        sum_where(&picture->tile_starts[picture->side - phase], pixels,
                  picture->taps[y & mask][(first + phase) & mask][filter].offsets, count, sums);
    }
}

/*
 * In quarters of a code above black. Every filter also passes the infrared, so that is taken off
 * where it is measured.
 */
static void colour_at(const struct picture *picture, uint32_t x, uint32_t y, int32_t colour[3])
{
    const struct picture_taps *taps =
        picture->taps[y & (picture->side - 1)][x & (picture->side - 1)];
    const int32_t floor = picture->side == PICTURE_MAX_SIDE ? sum_at(picture, &taps[INFRARED], x, y)
                                                            : PICTURE_TAPS * picture->black;
    for (size_t channel = RED; channel <= BLUE; channel++) {
        colour[channel] = sum_at(picture, &taps[channel], x, y) - floor;
    }
}

/* The same from this pixel on, from 0 to the top sum. Returns for how many pixels. */
static size_t colours_from(const struct picture *picture, uint32_t x, uint32_t y,
                           int16_t colours[3][PICTURE_SPAN])
{
    const mirasim_frame *frame = picture->frame;
    const int16_t top = (int16_t)picture->top_sum;
    if (x < REACH || y < REACH || x + REACH >= frame->width || y + REACH >= frame->height) {
        int32_t colour[3];
        colour_at(picture, x, y, colour);
        for (size_t channel = RED; channel <= BLUE; channel++) {
            colours[channel][0] = (int16_t)MIN(MAX(colour[channel], 0), top);
        }
        return 1;
    }
    const size_t count = MIN(frame->width - REACH - x, (uint32_t)PICTURE_SPAN);
    int16_t floors[PICTURE_SPAN];
    for (size_t i = 0; i < count; i++) {
        floors[i] = (int16_t)(PICTURE_TAPS * picture->black);
    }
    if (picture->side == PICTURE_MAX_SIDE) {
        sum_span(picture, INFRARED, x, y, count, floors);
    }
    for (size_t channel = RED; channel <= BLUE; channel++) {
        int16_t *sums = colours[channel];
        sum_span(picture, channel, x, y, count, sums);
        for (size_t i = 0; i < count; i++) {
            const int16_t above = (int16_t)(sums[i] - floors[i]);
            const int16_t positive = (int16_t)MAX(above, 0);
            sums[i] = (int16_t)MIN(positive, top);
        }
    }
    return count;
}

static inline uint32_t on_curve(const struct picture *picture, float step)
{
    const int32_t nearest = (int32_t)(step + 0.5F);
    return picture->curve[MIN(MAX(nearest, 0), PICTURE_STEPS - 1)];
}

/* Takes the scene to be grey on average. No gain is under 1, so that white stays white. */
static void find_balance(struct picture *picture)
{
    enum { SAMPLE_STEP = 7 };
    const double most_gain = 4;
    int64_t sums[3] = {0};
    for (uint32_t y = 0; y < picture->frame->height; y += SAMPLE_STEP) {
        for (uint32_t x = 0; x < picture->frame->width; x += SAMPLE_STEP) {
            int32_t colour[3];
            colour_at(picture, x, y, colour);
            for (size_t channel = RED; channel <= BLUE; channel++) {
                sums[channel] += colour[channel];
            }
        }
    }
    picture->top_sum =
        PICTURE_TAPS * (int32_t)MIN(MAX(picture->frame->white_level, 1), PICTURE_STEPS - 1);
    const double strongest =
        (double)MAX(MAX(sums[RED], sums[GREEN]), MAX(sums[BLUE], PICTURE_TAPS));
    for (size_t channel = RED; channel <= BLUE; channel++) {
        const double gain = strongest / MAX((double)sums[channel], strongest / most_gain);
        const float steps_a_sum = (float)gain * picture->steps_a_code / PICTURE_TAPS;
        for (int32_t sum = 0; sum <= picture->top_sum; sum++) {
            picture->levels[channel][sum] = (uint8_t)on_curve(picture, (float)sum * steps_a_sum);
        }
    }
}

static inline uint32_t grey_of(const struct picture *picture, uint32_t code)
{
    if (code >= picture->frame->white_level && picture->look.clipped_colour != 0) {
        return picture->look.clipped_colour;
    }
    return GREY_STEP *
           on_curve(picture, (float)((int32_t)code - picture->black) * picture->steps_a_code);
}

void picture_prepare(struct picture *picture, const mirasim_frame *frame, struct picture_look look)
{
    picture->frame = frame;
    picture->look = look;
    picture->side = picture_channels(frame) == 3 && !look.mosaic ? picture_tile_side(frame) : 0;
    picture->black = look.keeps_black ? 0 : (int32_t)frame->black_level;
    picture->steps_a_code =
        (PICTURE_STEPS - 1) / MAX((float)frame->white_level - (float)picture->black, 1.0F);
    fill_curve(picture->curve, look.linear);
    for (uint32_t code = 0; code < PICTURE_STEPS; code++) {
        picture->greys[code] = grey_of(picture, code);
    }
    const int32_t side = (int32_t)picture->side;
    for (int32_t i = 0; i < side * side * PICTURE_FILTERS; i++) {
        const int32_t x = i / PICTURE_FILTERS % side;
        const int32_t y = i / PICTURE_FILTERS / side;
        picture->taps[y][x][i % PICTURE_FILTERS] =
            find_taps(picture, x, y, "RGBI"[i % PICTURE_FILTERS]);
    }
    if (side > 0) {
        for (size_t i = 0; i < COUNT_OF(picture->tile_starts); i++) {
            picture->tile_starts[i] = i % picture->side == 0 ? UINT16_MAX : 0;
        }
        find_balance(picture);
    }
}

void picture_develop_row(const struct picture *picture, uint32_t y, const uint32_t *columns,
                         size_t count, uint32_t *restrict colours)
{
    const uint16_t *codes = &picture->frame->pixels[(size_t)y * picture->frame->width];
    if (picture->side == 0) {
        for (size_t i = 0; i < count; i++) {
            const uint32_t code = codes[columns[i]];
            colours[i] = code < PICTURE_STEPS ? picture->greys[code] : grey_of(picture, code);
        }
        return;
    }
    /* Taking the infrared off a clipped pixel would leave it dark. */
    const uint32_t unmarked = picture->side == PICTURE_MAX_SIDE ? WHITE : 0;
    const uint32_t clipped =
        picture->look.clipped_colour != 0 ? picture->look.clipped_colour : unmarked;
    const uint32_t clipped_from = clipped != 0 ? picture->frame->white_level : UINT32_MAX;
    for (size_t i = 0; i < count;) {
        int16_t sums[3][PICTURE_SPAN];
        const uint32_t first = columns[i];
        const size_t span = colours_from(picture, first, y, sums);
        for (size_t at = 0; i < count && (at = columns[i] - first) < span; i++) {
            colours[i] = codes[first + at] >= clipped_from
                             ? clipped
                             : (uint32_t)(picture->levels[RED][sums[RED][at]] << 16 |
                                          picture->levels[GREEN][sums[GREEN][at]] << 8 |
                                          picture->levels[BLUE][sums[BLUE][at]]);
        }
    }
}

void picture_develop(const mirasim_frame *frame, uint8_t *bytes)
{
    enum { RUN = 512 };
    struct picture picture;
    picture_prepare(&picture, frame, (struct picture_look){0});
    for (uint32_t y = 0; y < frame->height; y++) {
        for (uint32_t first = 0; first < frame->width; first += RUN) {
            const uint32_t count = MIN(frame->width - first, RUN);
            uint32_t columns[RUN];
            uint32_t colours[RUN];
            for (uint32_t i = 0; i < count; i++) {
                columns[i] = first + i;
            }
            picture_develop_row(&picture, y, columns, count, colours);
            for (uint32_t i = 0; i < count; i++) {
                if (picture.side > 0) {
                    *bytes++ = (uint8_t)(colours[i] >> 16);
                    *bytes++ = (uint8_t)(colours[i] >> 8);
                }
                *bytes++ = (uint8_t)colours[i];
            }
        }
    }
}
