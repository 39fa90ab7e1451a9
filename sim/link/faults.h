/* Damages a link's packets on demand. Whatever is left open is drawn from a seed. */
#ifndef SIM_LINK_FAULTS_H
#define SIM_LINK_FAULTS_H

#include "sim/link/lane_writer.h"

enum fault_kind {
    FAULT_HEADER_BIT,
    FAULT_HEADER_BITS,
    FAULT_CRC,
    FAULT_WORD_COUNT,
    FAULT_DROP_LINE,
    FAULT_LOSE_FS,
    FAULT_LOSE_FE,
    FAULT_CUT_FRAME,
    FAULT_SYNC,
    FAULT_SKEW,
    FAULT_BER,
    FAULT_KIND_COUNT
};

enum { MAX_FAULTS = 64, MAX_LISTED_HITS = 10000, FAULT_ANYWHERE = -1 };

extern const char *const FAULT_NAMES[FAULT_KIND_COUNT];

struct fault {
    enum fault_kind kind;
    int64_t frame; /* these two may be FAULT_ANYWHERE */
    int64_t line;
    double amount; /* bit times of skew, or the bit error rate */
};

struct fault_list {
    struct fault faults[MAX_FAULTS];
    size_t count;
};

/* Where a fault struck. What does not apply is -1. */
struct fault_hit {
    enum fault_kind kind;
    uint64_t frame;
    int32_t line;
    uint64_t offset; /* of the packet in the damaged stream, or of the one that took its place */
    uint64_t time_ps;
    int64_t bit; /* within the packet */
    int32_t lane;
};

struct fault_injector;

/* A frame left open is drawn from the first so many. NULL when out of memory. */
struct fault_injector *faults_create(const struct fault_list *list, uint64_t seed, uint64_t frames);
/* The result is valid until the next call. */
struct lane_packet faults_apply(struct fault_injector *injector, const mirasim_packet *packet,
                                uint64_t frame, uint64_t offset);
/* NULL past the last that is listed; there may have been more. */
const struct fault_hit *faults_hit_at(const struct fault_injector *injector, size_t index);
uint64_t faults_hit_count(const struct fault_injector *injector);
/* The first that found no place, as it was drawn; NULL if all did. */
const struct fault *faults_unplaced(const struct fault_injector *injector);
/* Takes NULL too. */
void faults_destroy(struct fault_injector *injector);

#endif
