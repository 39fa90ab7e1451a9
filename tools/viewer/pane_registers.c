/* The chosen sensor's fields: searched, watched and written. */
#include "sim/core/util.h"
#include "sim/io/quantity.h"
#include "sim/io/words.h"
#include "tools/cli/wording.h"
#include "tools/viewer/state.h"

#include <inttypes.h>
#include <string.h>
#include <strings.h>

enum { ROW_HEIGHT = 20, DETAIL_HEIGHT = 124, ROWS_A_NOTCH = 3, RECENT_BACKGROUND = 0x4A3A14 };

static const double RECENT_S = 3;

struct matches {
    size_t indices[MOST_FIELDS];
    int32_t count;
};

static const mirasim_field *field_at(const struct viewer *viewer, size_t index)
{
    return mirasim_model_field_at(mirasim_sensor_model(viewer->chosen->controls.sensor), index);
}

enum rank { RANK_WHOLE_NAME, RANK_NAME_OR_ADDRESS, RANK_MEANING, RANK_NO_MATCH };

static enum rank rank_of(const mirasim_field *field, const char *search)
{
    if (strcasecmp(field->name, search) == 0) {
        return RANK_WHOLE_NAME;
    }
    char address[8];
    snprintf(address, sizeof address, "0x%04X", field->address);
    if (text_mentions(field->name, search) || text_mentions(address, search)) {
        return RANK_NAME_OR_ADDRESS;
    }
    return text_mentions(field->meaning, search) ? RANK_MEANING : RANK_NO_MATCH;
}

static struct matches find_matches(const struct viewer *viewer)
{
    enum rank ranks[MOST_FIELDS];
    size_t count = 0;
    for (; count < MOST_FIELDS && field_at(viewer, count) != NULL; count++) {
        ranks[count] = rank_of(field_at(viewer, count), viewer->registers.search);
    }
    struct matches matches = {0};
    for (enum rank wanted = RANK_WHOLE_NAME; wanted < RANK_NO_MATCH; wanted++) {
        for (size_t i = 0; i < count; i++) {
            if (ranks[i] == wanted) {
                matches.indices[matches.count++] = i;
            }
        }
    }
    return matches;
}

static void choose(struct register_pane *pane, const mirasim_field *field)
{
    pane->chosen = field;
    pane->value[0] = '\0';
    pane->typing = field->access == MIRASIM_ACCESS_READ_ONLY ? TYPING_NONE : TYPING_VALUE;
}

static void write_value(struct viewer *viewer)
{
    struct register_pane *pane = &viewer->registers;
    uint64_t value = 0;
    struct error error;
    if (pane->value[0] == '\0') {
        pane->typing = TYPING_NONE;
        return;
    }
    if (!parse_integer_in(pane->value, 0, (UINT64_C(1) << pane->chosen->bits) - 1,
                          pane->chosen->name, &value, &error)) {
        action_notice(viewer, true, "%s", error.text);
    } else if (action_check(viewer, controls_write(&viewer->chosen->controls, pane->chosen,
                                                   (uint32_t)value))) {
        pane->typing = TYPING_NONE;
    }
}

void pane_registers_type(struct viewer *viewer, int32_t key)
{
    struct register_pane *pane = &viewer->registers;
    const bool searching = pane->typing == TYPING_SEARCH;
    char *text = searching ? pane->search : pane->value;
    const size_t length = strlen(text);
    if (key == KEY_ESCAPE) {
        pane->typing = TYPING_NONE;
    } else if (key == KEY_ENTER && searching) {
        const struct matches matches = find_matches(viewer);
        if (matches.count > 0) {
            choose(pane, field_at(viewer, matches.indices[0]));
        }
    } else if (key == KEY_ENTER) {
        write_value(viewer);
    } else if (key == KEY_BACKSPACE && length > 0) {
        text[length - 1] = '\0';
    } else if (key >= ' ' && key <= '~' && length + 1 < sizeof pane->search) {
        text[length] = (char)key;
        text[length + 1] = '\0';
    }
    pane->first_row = searching ? 0 : pane->first_row;
}

static void draw_entry(struct paint *paint, struct box box, const char *text, const char *hint,
                       bool focused)
{
    paint_rounded(paint, box, 4, focused ? COLOUR_BLUE : COLOUR_LINE);
    paint_rounded(paint, box_inset(box, 1, 1), 3, COLOUR_WELL);
    box = box_inset(box, 7, 3);
    box_cut_left(&box, paint_text(paint, box, FACE_CODE, ALIGN_LEFT, COLOUR_TEXT, "%s", text));
    if (focused) {
        paint_fill(paint, box_cut_left(&box, 1), COLOUR_TEXT);
    }
    paint_text(paint, box, FACE_SMALL, ALIGN_LEFT, COLOUR_DIM, "%s", text[0] == '\0' ? hint : "");
}

static void draw_detail(struct viewer *viewer, const mirasim_field *field, struct box box)
{
    static const char *const SOURCES[] = {"from the datasheet", "from vendor code", "assumed"};
    static const char *const ACCESSES[] = {"read and write", "read only", "acts when written",
                                           "write only"};
    struct paint *paint = &viewer->widgets.paint;
    paint_rounded(paint, box, 4, COLOUR_WELL);
    box = box_inset(box, 10, 4);
    if (field == NULL) {
        box_cut_top(&box, 6);
        paint_paragraph(
            paint, &box, FACE_SMALL, COLOUR_DIM,
            "Point at a field for its meaning. Click it, type a value and press Enter to write it. "
            "Blue values differ from their reset values, and amber rows were just written.");
        return;
    }
    widget_heading(&viewer->widgets, &box, field->name, SOURCES[field->source]);
    paint_text(paint, box_cut_top(&box, 20), FACE_SMALL, ALIGN_LEFT, COLOUR_DIM,
               "0x%" PRIX32 " · %s · %s · resets to %" PRIu32,
               mirasim_sensor_peek_field(viewer->chosen->controls.sensor, field),
               wording_count(field->bits, "bit").text, ACCESSES[field->access], field->reset_value);
    paint_paragraph(paint, &box, FACE_SMALL, COLOUR_TEXT, field->meaning);
}

static void draw_row(struct viewer *viewer, size_t index, struct box row)
{
    struct widgets *widgets = &viewer->widgets;
    struct paint *paint = &widgets->paint;
    struct register_pane *pane = &viewer->registers;
    const mirasim_field *field = field_at(viewer, index);
    const uint32_t value = mirasim_sensor_peek_field(viewer->chosen->controls.sensor, field);
    const double written_s = viewer->chosen->written_s[index];
    const bool recent = written_s > 0 && viewer->clock_s - written_s < RECENT_S;
    if (widget_clicked(widgets, row)) {
        choose(pane, field);
    }
    if (recent || field == pane->chosen || widget_hovered(widgets, row)) {
        paint_rounded(paint, box_inset(row, 0, 1), 3, recent ? RECENT_BACKGROUND : COLOUR_BUTTON);
    }
    box_cut_left(&row, 6);
    paint_text(paint, box_cut_left(&row, 40), FACE_CODE, ALIGN_LEFT, COLOUR_DIM, "%04X",
               field->address);
    if (field == pane->chosen && pane->typing == TYPING_VALUE) {
        draw_entry(paint, box_cut_right(&row, 104), pane->value, "new value", true);
    } else {
        const uint32_t resting = value != field->reset_value ? COLOUR_BLUE : COLOUR_DIM;
        box_cut_right(&row, 6);
        box_cut_right(&row, paint_text(paint, row, FACE_CODE, ALIGN_RIGHT,
                                       recent ? COLOUR_AMBER : resting, "%" PRIu32, value) +
                                6);
    }
    paint_text(paint, row, FACE_CODE, ALIGN_LEFT, COLOUR_TEXT, "%s", field->name);
}

/* Writes to a part with no bus show only as changes. */
static void note_changes(struct viewer *viewer)
{
    struct watch *watch = viewer->chosen;
    const mirasim_field *field = NULL;
    for (size_t i = 0; i < MOST_FIELDS && (field = field_at(viewer, i)) != NULL; i++) {
        const uint32_t changed_bits =
            mirasim_sensor_peek_field(watch->controls.sensor, field) ^ field->reset_value;
        if (field->access == MIRASIM_ACCESS_WRITE_ONLY && changed_bits != watch->changed_bits[i]) {
            watch->written_s[i] = viewer->clock_s;
        }
        watch->changed_bits[i] = changed_bits;
    }
}

void pane_registers(struct viewer *viewer, struct box box)
{
    struct widgets *widgets = &viewer->widgets;
    struct register_pane *pane = &viewer->registers;
    note_changes(viewer);
    if (pane->chosen != NULL &&
        controls_exact_field(&viewer->chosen->controls, pane->chosen->name) != pane->chosen) {
        pane->chosen = NULL;
    }
    const struct box search = box_cut_top(&box, 26);
    if (widget_clicked(widgets, search)) {
        pane->typing = TYPING_SEARCH;
    }
    draw_entry(&widgets->paint, search, pane->search, "Search names, addresses and meanings",
               pane->typing == TYPING_SEARCH);
    box_cut_bottom(&box, 6);
    const struct box detail = box_cut_bottom(&box, DETAIL_HEIGHT);
    box = box_inset(box, 0, 6);
    const struct matches matches = find_matches(viewer);
    const int32_t rows = MAX(box.height / ROW_HEIGHT, 1);
    pane->first_row -= widget_hovered(widgets, box) ? widgets->wheel * ROWS_A_NOTCH : 0;
    const struct box track = box_cut_right(&box, 10);
    if (matches.count > rows && widget_dragged(widgets, track, pane)) {
        pane->first_row = (int32_t)((widgets->y / widgets->paint.size.scale - track.y) *
                                    matches.count / MAX(track.height, 1)) -
                          rows / 2;
    }
    pane->first_row = MAX(MIN(pane->first_row, matches.count - rows), 0);
    if (matches.count > rows) {
        paint_rounded(&widgets->paint,
                      (struct box){track.x + 5,
                                   track.y + track.height * pane->first_row / matches.count, 5,
                                   track.height * rows / matches.count},
                      2, COLOUR_HOVER);
    }
    const mirasim_field *explained = pane->chosen;
    for (int32_t i = pane->first_row; i < MIN(matches.count, pane->first_row + rows); i++) {
        const struct box row = box_cut_top(&box, ROW_HEIGHT);
        draw_row(viewer, matches.indices[i], row);
        if (widget_hovered(widgets, row) && pane->typing != TYPING_VALUE) {
            explained = field_at(viewer, matches.indices[i]);
        }
    }
    if (matches.count == 0) {
        paint_paragraph(&widgets->paint, &box, FACE_SMALL, COLOUR_DIM, "No field matches.");
    }
    draw_detail(viewer, explained, detail);
}
