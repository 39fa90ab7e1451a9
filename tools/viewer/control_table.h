/* What each sensor's controls write. */
#ifndef TOOLS_VIEWER_CONTROL_TABLE_H
#define TOOLS_VIEWER_CONTROL_TABLE_H

#include "mirasim/mirasim.h"

enum move_kind {
    MOVE_END,
    MOVE_SET,  /* a field */
    MOVE_COPY, /* a field, from another times value / 1000 */
    MOVE_ON,   /* a field, from the first row of a window to its last; the source is its size */
    MOVE_BACK,
    MOVE_PIN,
    MOVE_RELEASE,
    MOVE_RAIL, /* millivolts */
    MOVE_WAIT, /* microseconds */
    MOVE_STOP, /* and wait for the frames under way */
    MOVE_START,
    MOVE_ONLY_IF /* the rest is left out unless the field has the value */
};

struct move {
    enum move_kind kind;
    const char *name;
    uint32_t value;
    bool telling; /* the choice is in force when all such moves would change nothing */
    const char *source;
};

enum { MOST_MOVES = 14, MOST_CHOICES = 10, MOST_LANES = 6 };

struct choice {
    const char *label;
    struct move moves[MOST_MOVES];
};

/* A field that counts time: |field - origin| + the field `plus`. */
struct range {
    const char *field;
    uint32_t least;
    uint32_t most;
    uint32_t origin;
    const char *plus;
    struct move after[MOST_MOVES];
};

enum control_role {
    CONTROL_EXPOSURE,
    CONTROL_GAIN,
    CONTROL_RATE,
    CONTROL_MIRROR,
    CONTROL_FLIP,
    CONTROL_PATTERN,
    CONTROL_TRIGGER,
    CONTROL_FEATURE,
    CONTROL_CONTEXT,
    CONTROL_HISTOGRAM,
    CONTROL_COUNT
};

/* Either a range or choices. */
struct control {
    const char *label;
    struct range range;
    struct choice choices[MOST_CHOICES];
};

struct sensor_controls {
    const char *family;                            /* how its models' names begin */
    const struct control *controls[CONTROL_COUNT]; /* NULL for what it lacks */
    struct move trigger[MOST_MOVES];
    struct move when_armed[MOST_MOVES];
    struct move before_context[MOST_MOVES];
    const char *context_b; /* while this field is odd, a field's twin NAME_B takes its place */
    const char *reset_pin; /* low clears the registers */
    const char *lanes[MOST_LANES]; /* of the timing strip */
};

/* One with no controls, for a model that the table lacks. */
const struct sensor_controls *control_table_find(const mirasim_model *model);

#endif
