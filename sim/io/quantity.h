/* Numbers and quantities as people type them. Each parser takes the whole string or fails. */
#ifndef SIM_IO_QUANTITY_H
#define SIM_IO_QUANTITY_H

#include "sim/core/error.h"

#include <stdint.h>

/* Decimal, 0x hexadecimal or 0b binary. */
bool parse_integer(const char *text, uint64_t *value);
/* Digits of this base and nothing else. */
bool parse_digits(const char *text, uint32_t base, uint64_t *value);
/* The error names the text as `what`, such as "an address". */
bool parse_integer_in(const char *text, uint64_t least, uint64_t most, const char *what,
                      uint64_t *value, struct error *error);

enum quantity {
    QUANTITY_DURATION, /* picoseconds */
    QUANTITY_CLOCK,    /* hertz */
    QUANTITY_BUS_RATE, /* hertz */
    QUANTITY_VOLTAGE   /* millivolts */
};

/* A decimal number and a unit, such as "38.4MHz", converted exactly and held to its limits. */
bool parse_quantity(const char *text, enum quantity quantity, uint64_t *value, struct error *error);

bool parse_light_scale(const char *text, double *scale, struct error *error);
bool parse_celsius(const char *text, double *celsius, struct error *error);

#endif
