#include "sim/link/manchester_sampler.h"

#include "sim/core/util.h"
#include "sim/pixel/noise.h"

enum { BUFFER_SAMPLES = SAMPLER_BUFFER_SIZE * 8 };

void manchester_sampler_init(struct manchester_sampler *sampler,
                             const struct sampler_settings *settings, sampler_write_fn *write,
                             void *user)
{
    *sampler = (struct manchester_sampler){.settings = *settings, .write = write, .user = user};
}

static void flush(struct manchester_sampler *sampler)
{
    const size_t size = (size_t)(sampler->samples - sampler->written + 7) / 8;
    sampler->stopped = sampler->stopped || !sampler->write(sampler->user, sampler->buffer, size);
    sampler->written = sampler->samples;
    memset(sampler->buffer, 0, size);
}

static void set_bits(uint8_t *bytes, size_t first, size_t end)
{
    for (; first < end; first = (first | 7) + 1) {
        const size_t left = MIN(end - (first & ~(size_t)7), 8);
        bytes[first / 8] |= (uint8_t)(0xFFU >> first % 8 & 0xFF00U >> left);
    }
}

/* The present level lasts for every sample before this position. */
static void hold_until(struct manchester_sampler *sampler, double position)
{
    const uint64_t whole = (uint64_t)(int64_t)MAX(position, 0);
    const uint64_t end = whole + ((double)whole < position);
    while (sampler->samples < end && !sampler->stopped) {
        const uint64_t until = MIN(end, sampler->written + BUFFER_SAMPLES);
        if (sampler->level) {
            set_bits(sampler->buffer, (size_t)(sampler->samples - sampler->written),
                     (size_t)(until - sampler->written));
        }
        sampler->samples = until;
        if (until == sampler->written + BUFFER_SAMPLES) {
            flush(sampler);
        }
    }
}

static double in_samples(const struct manchester_sampler *sampler, uint64_t duration_ps)
{
    return (double)duration_ps * (double)sampler->settings.sample_hz / (double)MIRASIM_S;
}

void manchester_sampler_feed(struct manchester_sampler *sampler, const mirasim_packet *packet)
{
    if (!sampler->begun) {
        sampler->begun = true;
        sampler->origin_ps = sampler->end_ps = packet->start_ps;
    }
    if (packet->start_ps > sampler->end_ps) {
        hold_until(sampler, in_samples(sampler, sampler->end_ps - sampler->origin_ps));
        sampler->level = false;
    }
    const size_t chips = packet->size * 8;
    const double start = in_samples(sampler, packet->start_ps - sampler->origin_ps);
    const double chip = in_samples(sampler, packet->end_ps - packet->start_ps) / (double)chips;
    const double jitter = sampler->settings.jitter;
    const uint64_t seed = sampler->settings.seed;
    for (size_t i = 0; i < chips; i++) {
        const bool level = packet->bytes[i / 8] >> (7 - i % 8) & 1;
        if (level != sampler->level) {
            const uint32_t draw = (uint32_t)(noise_key(seed, sampler->edges++) >> 32);
            hold_until(sampler, start + ((double)i + jitter * (draw * 0x1p-32 - 0.5)) * chip);
            sampler->level = level;
        }
    }
    sampler->end_ps = packet->end_ps;
}

void manchester_sampler_finish(struct manchester_sampler *sampler)
{
    hold_until(sampler, in_samples(sampler, sampler->end_ps - sampler->origin_ps));
    flush(sampler);
}
