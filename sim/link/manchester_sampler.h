/*
 * The Manchester line as a logic analyser sees it: one bit a sample, eight a byte, first in the top
 * bit. The samples depend only on the packets and the settings.
 */
#ifndef SIM_LINK_MANCHESTER_SAMPLER_H
#define SIM_LINK_MANCHESTER_SAMPLER_H

#include "mirasim/mirasim.h"

enum { SAMPLER_BUFFER_SIZE = 16 << 10 };

struct sampler_settings {
    uint64_t sample_hz;
    /* 0 to 1. Each edge moves by up to half this share of a chip, so a pulse by up to all of it. */
    double jitter;
    uint64_t seed;
};

/* False stops the sampler for good. */
typedef bool sampler_write_fn(void *user, const uint8_t *bytes, size_t size);

struct manchester_sampler {
    struct sampler_settings settings;
    sampler_write_fn *write;
    void *user;
    bool begun;
    bool stopped;
    uint64_t origin_ps; /* of sample 0: the start of the first packet */
    uint64_t end_ps;
    uint64_t edges;
    bool level;
    uint64_t samples;
    uint64_t written; /* samples before the buffer's first */
    uint8_t buffer[SAMPLER_BUFFER_SIZE];
};

void manchester_sampler_init(struct manchester_sampler *sampler,
                             const struct sampler_settings *settings, sampler_write_fn *write,
                             void *user);
/* In order of time. Between packets the line is 0. */
void manchester_sampler_feed(struct manchester_sampler *sampler, const mirasim_packet *packet);
/* Samples to the end of the last packet, and fills the last byte with zeros. */
void manchester_sampler_finish(struct manchester_sampler *sampler);

#endif
