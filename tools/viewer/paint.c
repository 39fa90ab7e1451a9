#include "tools/viewer/paint.h"

#include "sim/core/util.h"
#include "sim/io/png_write.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

struct box box_cut_top(struct box *box, int32_t height)
{
    const struct box strip = {box->x, box->y, box->width, MIN(height, box->height)};
    box->y += strip.height;
    box->height -= strip.height;
    return strip;
}

struct box box_cut_bottom(struct box *box, int32_t height)
{
    const int32_t taken = MIN(height, box->height);
    box->height -= taken;
    return (struct box){box->x, box->y + box->height, box->width, taken};
}

struct box box_cut_left(struct box *box, int32_t width)
{
    const struct box strip = {box->x, box->y, MIN(width, box->width), box->height};
    box->x += strip.width;
    box->width -= strip.width;
    return strip;
}

struct box box_cut_right(struct box *box, int32_t width)
{
    const int32_t taken = MIN(width, box->width);
    box->width -= taken;
    return (struct box){box->x + box->width, box->y, taken, box->height};
}

struct box box_inset(struct box box, int32_t across, int32_t down)
{
    return (struct box){box.x + across, box.y + down, MAX(box.width - 2 * across, 0),
                        MAX(box.height - 2 * down, 0)};
}

void paint_free(struct paint *paint)
{
    for (size_t face = 0; face < FACE_COUNT; face++) {
        for (size_t i = 0; i < GLYPH_COUNT; i++) {
            free(paint->glyphs[face][i].coverage);
        }
    }
    free(paint->pixels);
    *paint = (struct paint){.system = paint->system, .window = paint->window};
}

bool paint_begin(struct paint *paint)
{
    const struct window_size size = paint->system->size(paint->window);
    if (paint->pixels == NULL || size.width != paint->size.width ||
        size.height != paint->size.height || size.scale != paint->size.scale) {
        paint_free(paint);
        paint->size = size;
        paint->pixels = calloc((size_t)size.width * (size_t)size.height + 1, sizeof *paint->pixels);
    }
    return paint->pixels != NULL;
}

struct box paint_whole(const struct paint *paint)
{
    return (struct box){0, 0, (int32_t)ceil(paint->size.width / paint->size.scale),
                        (int32_t)ceil(paint->size.height / paint->size.scale)};
}

static int32_t in_pixels(const struct paint *paint, int32_t points)
{
    return (int32_t)lround(points * paint->size.scale);
}

static struct box within_window(const struct paint *paint, struct box pixels)
{
    const int32_t left = MIN(MAX(pixels.x, 0), paint->size.width);
    const int32_t top = MIN(MAX(pixels.y, 0), paint->size.height);
    const int32_t right = MIN(pixels.x + pixels.width, paint->size.width);
    const int32_t bottom = MIN(pixels.y + pixels.height, paint->size.height);
    return (struct box){left, top, MAX(right - left, 0), MAX(bottom - top, 0)};
}

struct box paint_pixels_of(const struct paint *paint, struct box box)
{
    const int32_t left = in_pixels(paint, box.x);
    const int32_t top = in_pixels(paint, box.y);
    return within_window(paint, (struct box){left, top, in_pixels(paint, box.x + box.width) - left,
                                             in_pixels(paint, box.y + box.height) - top});
}

void paint_fill_pixels(struct paint *paint, struct box pixels, uint32_t colour)
{
    const struct box area = within_window(paint, pixels);
    for (int32_t y = area.y; y < area.y + area.height; y++) {
        uint32_t *row = &paint->pixels[y * paint->size.width + area.x];
        for (int32_t x = 0; x < area.width; x++) {
            row[x] = colour;
        }
    }
}

void paint_fill(struct paint *paint, struct box box, uint32_t colour)
{
    paint_fill_pixels(paint, paint_pixels_of(paint, box), colour);
}

static void blend(struct paint *paint, int32_t x, int32_t y, uint32_t colour, uint32_t coverage)
{
    if (coverage == 0 || x < 0 || y < 0 || x >= paint->size.width || y >= paint->size.height) {
        return;
    }
    uint32_t *pixel = &paint->pixels[y * paint->size.width + x];
    const uint32_t weight = coverage + (coverage >> 7);
    const uint32_t red_blue = (colour & 0xFF00FF) * weight + (*pixel & 0xFF00FF) * (256 - weight);
    const uint32_t green = (colour & 0xFF00) * weight + (*pixel & 0xFF00) * (256 - weight);
    *pixel = (red_blue >> 8 & 0xFF00FF) | (green >> 8 & 0xFF00);
}

static uint32_t coverage_of(double share)
{
    return (uint32_t)(255 * MIN(MAX(share, 0), 1));
}

void paint_rounded(struct paint *paint, struct box box, int32_t radius, uint32_t colour)
{
    const struct box area = paint_pixels_of(paint, box);
    const int32_t r = MIN(in_pixels(paint, radius), MIN(area.width, area.height) / 2);
    paint_fill_pixels(paint, box_inset(area, r, 0), colour);
    paint_fill_pixels(paint, box_inset(area, 0, r), colour);
    for (int32_t y = 0; y < r; y++) {
        for (int32_t x = 0; x < r; x++) {
            const uint32_t coverage = coverage_of(r + 0.5 - hypot(r - x - 0.5, r - y - 0.5));
            const int32_t right = area.x + area.width - 1 - x;
            const int32_t bottom = area.y + area.height - 1 - y;
            blend(paint, area.x + x, area.y + y, colour, coverage);
            blend(paint, right, area.y + y, colour, coverage);
            blend(paint, area.x + x, bottom, colour, coverage);
            blend(paint, right, bottom, colour, coverage);
        }
    }
}

void paint_arrow(struct paint *paint, struct box box, uint32_t colour)
{
    const struct box area = paint_pixels_of(paint, box);
    const int32_t side = in_pixels(paint, 4);
    for (int32_t y = 0; y < side; y++) {
        for (int32_t x = -side; x < side; x++) {
            blend(paint, area.x + area.width / 2 + x, area.y + (area.height - side) / 2 + y, colour,
                  coverage_of(side - y - fabs(x + 0.5)));
        }
    }
}

/* What lies beyond Latin-1 shows as a question mark. */
static const struct glyph *next_glyph(struct paint *paint, enum face face, const char **text)
{
    uint32_t character = (uint8_t) * (*text)++;
    if (character >= 0x80) {
        character = (character & 0xFE) == 0xC2 ? (character & 3) << 6 | (**text & 0x3F) : '?';
        while ((**text & 0xC0) == 0x80) {
            ++*text;
        }
    }
    struct glyph *glyph = &paint->glyphs[face][character];
    if (glyph->coverage == NULL) {
        *glyph = paint->system->glyph(paint->window, face, (uint16_t)MAX(character, ' '));
    }
    return glyph;
}

static int32_t pixel_width(struct paint *paint, enum face face, const char *text)
{
    int32_t width = 0;
    while (*text != '\0') {
        width += next_glyph(paint, face, &text)->advance;
    }
    return width;
}

int32_t paint_text_width(struct paint *paint, enum face face, const char *text)
{
    return (int32_t)ceil(pixel_width(paint, face, text) / paint->size.scale) + 1;
}

static void draw_line(struct paint *paint, struct box area, enum face face, uint32_t colour,
                      const char *text)
{
    for (int32_t pen = area.x; *text != '\0';) {
        const struct glyph *glyph = next_glyph(paint, face, &text);
        if (pen + glyph->advance > area.x + area.width) {
            break;
        }
        const int32_t top = area.y + (area.height - glyph->height) / 2;
        for (int32_t y = 0; y < glyph->height; y++) {
            for (int32_t x = 0; x < glyph->width; x++) {
                blend(paint, pen + x, top + y, colour, glyph->coverage[y * glyph->width + x]);
            }
        }
        pen += glyph->advance;
    }
}

int32_t paint_text(struct paint *paint, struct box box, enum face face, enum align align,
                   uint32_t colour, const char *format, ...)
{
    char text[512];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    struct box area = paint_pixels_of(paint, box);
    if (area.height == 0) {
        return 0;
    }
    const int32_t spare = area.width - pixel_width(paint, face, text);
    if (spare < 0) {
        draw_line(paint, box_cut_right(&area, pixel_width(paint, face, "...")), face, colour,
                  "...");
    } else if (align != ALIGN_LEFT) {
        box_cut_left(&area, align == ALIGN_RIGHT ? spare : spare / 2);
    }
    draw_line(paint, area, face, colour, text);
    return MIN(paint_text_width(paint, face, text), box.width);
}

void paint_paragraph(struct paint *paint, struct box *box, enum face face, uint32_t colour,
                     const char *text)
{
    const int32_t room = paint_pixels_of(paint, *box).width;
    while (*text != '\0' && box->height >= TEXT_LINE) {
        const char *end = text;
        const char *blank = NULL;
        for (int32_t width = 0; *end != '\0' && width <= room;) {
            blank = *end == ' ' ? end : blank;
            width += next_glyph(paint, face, &end)->advance;
            /* The last line takes the rest, to end in dots. */
            if (width > room && blank != NULL && box->height >= 2 * TEXT_LINE) {
                end = blank;
            }
        }
        paint_text(paint, box_cut_top(box, TEXT_LINE), face, ALIGN_LEFT, colour, "%.*s",
                   (int)(end - text), text);
        text = end + strspn(end, " ");
    }
}

bool paint_save(const struct paint *paint, const char *path, struct error *error)
{
    const size_t count = (size_t)paint->size.width * (size_t)paint->size.height;
    uint8_t *bytes = paint->pixels != NULL ? malloc(3 * count) : NULL;
    if (bytes == NULL) {
        return error_set(error, "out of memory");
    }
    for (size_t i = 0; i < 3 * count; i++) {
        bytes[i] = (uint8_t)(paint->pixels[i / 3] >> (16 - 8 * (i % 3)));
    }
    const bool saved = png_write_picture(path, bytes, (uint32_t)paint->size.width,
                                         (uint32_t)paint->size.height, 3, error);
    free(bytes);
    return saved;
}
