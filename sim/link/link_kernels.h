/* The link's inner loops, compiled once per instruction set. None touches memory past its sizes. */
#ifndef SIM_LINK_LINK_KERNELS_H
#define SIM_LINK_LINK_KERNELS_H

#include "sim/core/isa.h"

#include <stddef.h>
#include <stdint.h>

struct link_kernels {
    /* RAW8, RAW10 or RAW12. The count is a padded width; bits above the depth are dropped. */
    void (*pack)(uint8_t *payload, const uint16_t *pixels, size_t count, uint32_t bits);
    void (*unpack)(uint16_t *pixels, const uint8_t *payload, size_t count, uint32_t bits);
    /* The CSI-2 payload checksum. */
    uint16_t (*crc)(const uint8_t *payload, size_t size);
};

extern const struct link_kernels link_kernels_portable, link_kernels_avx2, link_kernels_avx512;

static inline const struct link_kernels *link_kernels_for(enum isa isa)
{
    return ISA_PICK(link_kernels, isa);
}

#endif
