/* A window on a board: its pictures, timing, registers and diagnostics, paced to real time. */
#ifndef TOOLS_VIEWER_VIEWER_H
#define TOOLS_VIEWER_VIEWER_H

#include "mirasim/mirasim.h"
#include "sim/core/error.h"

/* The strings must outlive the viewer. */
struct viewer_settings {
    const char *board_name; /* as the user gave it */
    const char *preset;     /* NULL if it is not known */
    const char *scene;      /* NULL for the board's or the preset's */
    double light;
    uint32_t clock_hz;
    uint64_t frames; /* viewer_run() ends after so many; 0 for never */
};

/* The viewer takes the board's callbacks, and passes on what they bring. */
struct viewer_relay {
    mirasim_frame_fn *on_frame;
    mirasim_signal_fn *on_signal;
    mirasim_bus_fn *on_bus;
    bool needs_pixels;
    /* Asked often while the viewer waits. */
    bool (*may_go_on)(void *user, struct error *error);
    void *user;
};

struct viewer;

/* NULL without a display, or in a build without SDL2. */
struct viewer *viewer_open(mirasim_board *board, const struct viewer_settings *settings,
                           struct error *error);
void viewer_attach(struct viewer *viewer, const struct viewer_relay *relay);

/*
 * These three serve the window, and do nothing once the user has closed it. The first is for a
 * caller that moves time itself: it returns when real time has caught up with the board's.
 */
bool viewer_follow(struct viewer *viewer, struct error *error);
/* Brings the board's time up to real time, and returns soon. */
bool viewer_idle(struct viewer *viewer, struct error *error);
/* Until the window is closed, or the frames asked for have come or clearly will not. */
bool viewer_run(struct viewer *viewer, struct error *error);
bool viewer_was_closed(const struct viewer *viewer);

bool viewer_save_screenshot(struct viewer *viewer, const char *path, struct error *error);
/* Takes NULL too. */
void viewer_destroy(struct viewer *viewer);

#endif
