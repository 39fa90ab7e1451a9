/* Stimulus for receivers: --fault, and --emit lanes with its options. */
#ifndef TOOLS_CLI_STIMULUS_H
#define TOOLS_CLI_STIMULUS_H

#include "sim/link/faults.h"
#include "tools/cli/options.h"

struct line_range {
    bool given;
    uint64_t first;
    uint64_t last;
};

/* All zeros are the defaults. */
struct stimulus_settings {
    struct fault_list faults;
    struct line_range lines;
    uint64_t max_idle_ps;
    uint64_t seed;
};

/* Into a struct fault_list, a struct line_range and a uint64_t member. */
option_parser parse_faults;
option_parser parse_line_range;
option_parser parse_max_idle;

bool stimulus_check(const struct stimulus_settings *settings, uint32_t emit, struct error *error);

struct stimulus;

/* A NULL folder leaves the lane files out. Faults go into the first so many frames. NULL on
 * failure. */
struct stimulus *stimulus_open(const struct stimulus_settings *settings, const char *folder,
                               size_t sensor_index, uint64_t frames, struct error *error);
/* Replaces the packet's bytes with those after the faults: NULL if it is lost. */
bool stimulus_packet(struct stimulus *stimulus, mirasim_packet *packet, uint64_t frame,
                     uint64_t offset, struct error *error);
void stimulus_lane_event(struct stimulus *stimulus, const mirasim_lane_event *event);
bool stimulus_commit(struct stimulus *stimulus, struct error *error);
/* The report's keys about faults, if any were asked for. */
void stimulus_report(const struct stimulus *stimulus, FILE *stream);
/* The summary's line about them. */
void stimulus_summarise(const struct stimulus *stimulus, FILE *stream);
/* False if a fault found no place. */
bool stimulus_all_placed(const struct stimulus *stimulus, struct error *why_not);
/* Takes NULL too. */
void stimulus_destroy(struct stimulus *stimulus);

#endif
