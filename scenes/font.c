#include "scenes/font.h"

#include <string.h>

/* In grid units. The pen is one unit wide, and its centre stays within 4 by 6. */
enum { GLYPH_WIDTH = 5, GLYPH_HEIGHT = 7, GLYPH_ADVANCE = 6 };

/* Each word is a line through points of two digits, x then y. */
static const char *const GLYPHS[128] = {
    [' '] = "",
    ['A'] = "060110304146 0444",
    ['B'] = "033342413000063645443303",
    ['C'] = "4130100105163645",
    ['D'] = "00304145360600",
    ['E'] = "40000646 0333",
    ['F'] = "400006 0333",
    ['G'] = "41301001051636454323",
    ['H'] = "0006 4046 0343",
    ['I'] = "1030 2026 1636",
    ['J'] = "204045361605",
    ['K'] = "0006 401346 0313",
    ['L'] = "000646",
    ['M'] = "0600234046",
    ['N'] = "06004640",
    ['O'] = "103041453616050110",
    ['P'] = "06003041423303",
    ['Q'] = "103041442616050110 2446",
    ['R'] = "06003041423303 2346",
    ['S'] = "413010010213334445361605",
    ['T'] = "0040 2026",
    ['U'] = "000516364540",
    ['V'] = "002640",
    ['W'] = "0006234640",
    ['X'] = "0046 4006",
    ['Y'] = "002340 2326",
    ['Z'] = "00400646",
    ['0'] = "103041453616050110 2323",
    ['1'] = "112026 1636",
    ['2'] = "0110304142050646",
    ['3'] = "01103041423323 334445361605",
    ['4'] = "36300444",
    ['5'] = "400002324345361605",
    ['6'] = "30100105163645443303",
    ['7'] = "00404116",
    ['8'] = "13020110304142331304051636454433",
    ['9'] = "16364541301001021343",
    ['.'] = "2626",
    [','] = "2516",
    [':'] = "2222 2525",
    ['-'] = "1333",
    ['+'] = "0343 2125",
    ['/'] = "0640",
    ['%'] = "0640 0001 4546",
    ['('] = "30212536",
    [')'] = "10212516",
    ['='] = "0242 0444",
    ['!'] = "2024 2626",
    ['?'] = "011030414224 2626",
};

static const char *glyph_of(char character)
{
    const size_t code = (uint8_t)character;
    if (code >= COUNT_OF(GLYPHS)) {
        return NULL;
    }
    return GLYPHS[code >= 'a' && code <= 'z' ? code - 'a' + 'A' : code];
}

bool font_has(char character)
{
    return glyph_of(character) != NULL;
}

double font_pen_width(double height)
{
    return height / GLYPH_HEIGHT;
}

struct box font_extent(const char *text, double height)
{
    const double units = ((double)strlen(text) - 1) * GLYPH_ADVANCE + GLYPH_WIDTH;
    const double width = units * font_pen_width(height);
    return (struct box){{-width / 2, -height / 2}, {width / 2, height / 2}};
}

static struct point grid_point(struct placement grid, const char *digits)
{
    return place(grid, (struct point){digits[0] - '0', digits[1] - '0'});
}

size_t font_strokes(const char *text, size_t index, double height, struct stroke *strokes)
{
    const double unit = font_pen_width(height);
    const struct point corner = font_extent(text, height).low;
    const struct placement grid = {
        {corner.x + ((double)index * GLYPH_ADVANCE + 0.5) * unit, corner.y + 0.5 * unit},
        {unit, 0}};
    size_t count = 0;
    for (const char *at = glyph_of(text[index]); *at != '\0'; at += at[2] == ' ' ? 3 : 2) {
        if (at[2] != ' ' && at[2] != '\0') {
            strokes[count++] = (struct stroke){grid_point(grid, at), grid_point(grid, at + 2)};
        }
    }
    return count;
}
