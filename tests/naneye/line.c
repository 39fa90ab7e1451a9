#include "tests/naneye/line.h"

#include "sim/link/manchester_sampler.h"

#include <stdlib.h>
#include <string.h>

static bool append(void *user, const uint8_t *bytes, size_t size)
{
    struct recording *recording = user;
    uint8_t *grown = realloc(recording->bytes, recording->size + size + 1);
    if (grown == NULL) {
        abort();
    }
    memcpy(grown + recording->size, bytes, size);
    *recording = (struct recording){grown, recording->size + size};
    return true;
}

struct recording line_chips(const struct rig *rig)
{
    size_t size = 0;
    for (size_t i = 0; i < rig->packets.count; i++) {
        size += rig_packet(rig, i)->size;
    }
    struct recording recording = {calloc(size + 1, 1), 0};
    for (size_t i = 0; i < rig->packets.count; i++) {
        const mirasim_packet *packet = rig_packet(rig, i);
        memcpy(recording.bytes + recording.size, packet->bytes, packet->size);
        recording.size += packet->size;
    }
    return recording;
}

struct recording line_samples(const struct rig *rig, uint64_t sample_hz, double jitter,
                              uint64_t seed)
{
    struct recording recording = {0};
    struct manchester_sampler sampler;
    manchester_sampler_init(&sampler, &(struct sampler_settings){sample_hz, jitter, seed}, append,
                            &recording);
    for (size_t i = 0; i < rig->packets.count; i++) {
        manchester_sampler_feed(&sampler, rig_packet(rig, i));
    }
    manchester_sampler_finish(&sampler);
    return recording;
}

void line_clock_out(struct rig *rig, uint32_t bits, uint32_t count, uint64_t period_ps)
{
    rig_pin(rig, "SCL", false);
    while (count-- > 0) {
        rig_pin(rig, "SDA", bits >> count & 1);
        rig_wait_ps(rig, period_ps / 2);
        rig_pulse(rig, "SCL", period_ps / 2);
    }
    rig_pin(rig, "SDA", false);
}

void line_release(struct rig *rig)
{
    rig_ok(rig, mirasim_sensor_release_pin(rig->sensor, "SDA"));
    rig_ok(rig, mirasim_sensor_release_pin(rig->sensor, "SCL"));
}
