/* One array row, from light to the ADC's codes. */
#ifndef SIM_PIXEL_ANALOG_H
#define SIM_PIXEL_ANALOG_H

#include "sim/pixel/response.h"

/* Writes the span's columns of array row y, in the array's order. */
void analog_read_row(const struct pixel_kernels *kernels, const struct exposure *exposure,
                     const struct span_plan *span, int32_t y, uint64_t read_ps,
                     struct response_scratch *scratch, uint16_t *codes);

#endif
