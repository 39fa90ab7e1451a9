/* Frames and pictures as PNG files. */
#ifndef SIM_IO_PNG_WRITE_H
#define SIM_IO_PNG_WRITE_H

#include "sim/core/error.h"

#include <stdint.h>

/* Near the start of each of our files. */
#define PNG_SIGNATURE_TEXT "tEXtSoftware\0mirasim"

/* The codes go in the top bits of each sample, and an sBIT chunk gives their depth. */
bool png_write_codes(const char *path, const uint16_t *codes, uint32_t width, uint32_t height,
                     uint32_t bits, struct error *error);
/* 8-bit grey in one channel, or RGB in three. */
bool png_write_picture(const char *path, const uint8_t *bytes, uint32_t width, uint32_t height,
                       uint32_t channels, struct error *error);

#endif
