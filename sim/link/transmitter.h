/* What every link does with a frame: which of its lines are sent, and when. */
#ifndef SIM_LINK_TRANSMITTER_H
#define SIM_LINK_TRANSMITTER_H

#include "sim/link/csi2_transmitter.h"
#include "sim/link/link_kernels.h"
#include "sim/link/lvds_dvp_record.h"
#include "sim/pixel/plan.h"

struct link_schedule;
struct manchester_cycle;

typedef void link_packet_fn(void *context, const mirasim_packet *packet);

/* The functions of one type of link. */
struct link_kind {
    /*
     * Fills one line's bytes, and the pixels, unless they are NULL, with what a receiver makes of
     * them. Runs on any thread, for the lines in any order.
     */
    void (*build_line)(const struct link_kernels *kernels, const struct link_schedule *schedule,
                       uint32_t line, const uint16_t *codes, uint8_t *bytes, uint16_t *pixels);
    /* Hands over the whole frame in order, given the built lines back to back. */
    void (*send_frame)(const struct link_schedule *schedule, const uint8_t *lines,
                       const uint8_t *statistics, link_packet_fn *send, void *context);
};

/* A frame's format on a link. Each link has a function that makes one. */
struct link_frame {
    const struct link_kind *kind;
    mirasim_link link;
    uint32_t width; /* 1 to PLAN_MAX_WIDTH */
    uint32_t bits;
    size_t line_size;         /* 0 sends no lines */
    uint32_t statistics_size; /* 0 for none */
    uint64_t lead_ps;         /* what opens the frame; every line follows its row by this much */
    uint64_t pause_ps;        /* and by this much more, in which the link is silent */
    uint64_t line_ps;         /* the least time from one line to the next */
    uint64_t tail_ps;         /* what closes the frame */
    union {
        struct csi2_framing csi2;
        struct word_format words; /* LVDS and DVP */
        const struct manchester_cycle *manchester;
    };
};

/*
 * A line is sent as its row is read. If lines take longer than rows, a row that finds the link
 * busy is dropped, so only every row_stride-th is sent.
 */
struct link_schedule {
    const struct frame_plan *plan;
    struct link_frame frame;
    uint32_t row_stride;
    uint32_t rows; /* fewer than planned once it is cut */
    bool closed;   /* false if it broke off, without its tail */
    uint64_t tail_start_ps;
    uint64_t end_ps;
};

/* The plan must outlive the schedule. */
void link_schedule_frame(struct link_schedule *schedule, const struct frame_plan *plan,
                         const struct link_frame *frame);
/* Rows that have begun are still sent, and the frame is closed. */
void link_schedule_cut(struct link_schedule *schedule, uint64_t now_ps);
/* Only the lines that are already out count. */
void link_schedule_break(struct link_schedule *schedule, uint64_t now_ps);
uint32_t link_schedule_lines(const struct link_schedule *schedule);
uint64_t link_line_start_ps(const struct link_schedule *schedule, uint32_t line);

#endif
