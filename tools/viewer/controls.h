/* Turns a sensor's controls over its bus and pins, and notes each step in the journal. */
#ifndef TOOLS_VIEWER_CONTROLS_H
#define TOOLS_VIEWER_CONTROLS_H

#include "tools/viewer/control_table.h"
#include "tools/viewer/journal.h"

struct controls {
    mirasim_sensor *sensor;
    const struct sensor_controls *table;
    struct journal *journal;
};

/* NULL if the sensor has none of this name. */
const mirasim_signal *controls_signal(const struct controls *controls, const char *name);
const mirasim_field *controls_exact_field(const struct controls *controls, const char *name);
/* The field that a control's name stands for in the context now selected. */
const mirasim_field *controls_field(const struct controls *controls, const char *name);
size_t controls_choice_count(const struct control *control);
/* The choice in force, or -1. */
int32_t controls_chosen(const struct controls *controls, enum control_role role);
/* From 0 to 1, on a logarithmic scale for a range. */
double controls_position(const struct controls *controls, enum control_role role);

/* After a failure, mirasim_board_error() says why. */
mirasim_status controls_write(const struct controls *controls, const mirasim_field *field,
                              uint32_t value);
mirasim_status controls_play(const struct controls *controls, const struct move *moves);
mirasim_status controls_choose(const struct controls *controls, enum control_role role,
                               size_t choice);
mirasim_status controls_slide(const struct controls *controls, enum control_role role,
                              double position);
/* A third of a stop or one choice, up for 1 and down for -1. */
mirasim_status controls_nudge(const struct controls *controls, enum control_role role,
                              int32_t direction);

#endif
