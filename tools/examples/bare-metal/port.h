/* All that the drivers here need of a platform. port_mirasim.c supplies it from the simulator. */
#ifndef EXAMPLE_PORT_H
#define EXAMPLE_PORT_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum port_level { PORT_LOW, PORT_HIGH, PORT_FLOATING };

struct port_frame {
    uint32_t mean; /* above black, in thousandths of full scale */
};

/* Writes, then reads after a repeated START if in_size is not 0. False on a NAK. */
bool port_i2c(uint8_t address, uint8_t *out, size_t out_size, uint8_t *in, size_t in_size);
void port_delay_ns(uint32_t nanoseconds);
void port_gpio(const char *pin, enum port_level level);
void port_supply(const char *rail, uint32_t millivolts);
void port_clock(uint32_t hz);
/* Returns as the next frame ends; false if none comes. */
bool port_wait_frame(struct port_frame *frame);

static inline void port_delay_us(uint32_t microseconds)
{
    port_delay_ns(1000 * microseconds);
}

#endif
