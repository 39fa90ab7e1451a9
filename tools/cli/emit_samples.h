/* --emit samples: a Manchester line as a logic analyser sees it. */
#ifndef TOOLS_CLI_EMIT_SAMPLES_H
#define TOOLS_CLI_EMIT_SAMPLES_H

#include "sim/link/manchester_sampler.h"
#include "tools/cli/options.h"

#include <stdio.h>

/* Into a uint64_t and a double member. */
option_parser parse_sample_rate;
option_parser parse_jitter;

struct samples_output;

/* A sample rate of 0 is the usual one. Sensors get unrelated jitter by index. NULL on failure. */
struct samples_output *samples_open(const char *folder, const struct sampler_settings *settings,
                                    size_t sensor_index, struct error *error);
/* These take NULL too. The file is made when the first Manchester packet comes. */
bool samples_packet(struct samples_output *output, const mirasim_packet *packet,
                    struct error *error);
bool samples_commit(struct samples_output *output, struct error *error);
void samples_describe(const struct samples_output *output, FILE *stream);
void samples_destroy(struct samples_output *output);

#endif
