/* What the viewer's files share. */
#ifndef TOOLS_VIEWER_STATE_H
#define TOOLS_VIEWER_STATE_H

#include "tools/cli/console.h"
#include "tools/cli/frame_copy.h"
#include "tools/cli/picture.h"
#include "tools/viewer/controls.h"
#include "tools/viewer/viewer.h"
#include "tools/viewer/widgets.h"

enum { EDGES_KEPT = 512, MOST_BINS = 128, MOST_FIELDS = 512, SPEED_COUNT = 7 };

/* A signal's latest changes. */
struct lane {
    const mirasim_signal *signal;
    uint64_t count;
    struct edge {
        uint64_t time_ps;
        bool level;
    } edges[EDGES_KEPT];
};

struct levels {
    uint32_t bins[MOST_BINS];
    uint32_t bin_count;
    bool from_sensor;
    double mean;
    double clipped_share;
};

/* What has been seen of a sensor. */
struct watch {
    struct viewer *viewer;
    struct controls controls;
    const char *preset;
    struct frame_copy shown; /* the last one with pixels */
    struct levels levels;
    bool undrawn;
    uint64_t frames;
    uint64_t last_start_ps;
    uint64_t interval_ps; /* between the last two frames; 0 before the second */
    double last_frame_s;
    double last_picture_s;
    struct lane lanes[MOST_LANES];
    size_t lane_count;
    double written_s[MOST_FIELDS];      /* by field; 0 if never */
    uint32_t changed_bits[MOST_FIELDS]; /* against the reset value, when last drawn */
};

enum menu { MENU_NONE, MENU_PRESET, MENU_SCENE, MENU_SPEED, MENU_HELP };
enum typing { TYPING_NONE, TYPING_SEARCH, TYPING_VALUE };

struct register_pane {
    bool open;
    enum typing typing;
    char search[32];
    char value[32];
    const mirasim_field *chosen;
    int32_t first_row;
};

struct viewer {
    mirasim_board *board;
    struct viewer_settings settings;
    struct viewer_relay relay;
    struct widgets widgets;
    struct journal journal;
    bool closed;

    /* Times in _s are real ones. */
    bool paused;
    size_t speed;  /* of SPEEDS */
    double due_ps; /* where the board's time should be */
    double clock_s;
    bool hurrying; /* it is behind, and catches up without pixels */
    double drawn_s;
    bool stirred; /* by input, since then */
    struct measurement {
        double start_s;
        double start_ps;
        double rate;
        uint32_t pictures;
    } measurement;
    double pictures_a_second;
    double measured_speed;

    struct picture_look look;
    bool marks_clipping;
    double zoom; /* the screen's pixels to one of the sensor's; 0 fits the picture */
    double fit_zoom;
    double centre_x; /* the share of the picture left of the middle of the view */
    double centre_y;
    int32_t drag_x;
    int32_t drag_y;
    enum menu menu;
    struct box menu_anchor;
    struct register_pane registers;
    size_t diagnostics_skipped;
    char scene[4096];
    struct error notice;
    bool notice_is_bad;
    double notice_s;

    struct watch *chosen;
    size_t watch_count;
    struct watch watches[];
};

extern const struct speed {
    const char *label;
    double factor;
} SPEEDS[SPEED_COUNT];

/* watch.c */
void watch_begin(struct watch *watch, struct viewer *viewer, mirasim_sensor *sensor);
/* Asks for the next frame, with its pixels if they can be shown. */
void watch_listen(struct watch *watch);
mirasim_signal_fn watch_signal;
mirasim_bus_fn watch_bus;

/* actions.c. Each tells the user how it went. */
void action_notice(struct viewer *viewer, bool bad, const char *format, ...) PRINTF_LIKE(3, 4);
bool action_check(struct viewer *viewer, mirasim_status status);
void action_set_scene(struct viewer *viewer, const char *scene);
void action_set_light(struct viewer *viewer, double light);
void action_set_preset(struct viewer *viewer, const char *preset);
void action_trigger(struct viewer *viewer);
void action_step(struct viewer *viewer);
void action_save_frame(struct viewer *viewer);
void action_save_script(struct viewer *viewer);

/* keys.c */
void keys_press(struct viewer *viewer, int32_t key);
void keys_draw_help(struct viewer *viewer, struct box window);

/* layout.c, and the panes that it places. */
void layout_draw(struct viewer *viewer);
void pane_pictures(struct viewer *viewer, struct box box);
void pane_pictures_zoom(struct viewer *viewer, double factor);
void pane_histogram(struct viewer *viewer, struct box box);
void pane_timing(struct viewer *viewer, struct box box);
void pane_diagnostics(struct viewer *viewer, struct box box);
void pane_controls(struct viewer *viewer, struct box box);
void pane_registers(struct viewer *viewer, struct box box);
void pane_registers_type(struct viewer *viewer, int32_t key);

#endif
