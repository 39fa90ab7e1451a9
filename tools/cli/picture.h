/* Raw codes as a picture for people: black taken off, colours interpolated and balanced, gamma. */
#ifndef TOOLS_CLI_PICTURE_H
#define TOOLS_CLI_PICTURE_H

#include "mirasim/mirasim.h"

/* 1 for a monochrome frame, and 3 for red, green and blue. */
uint32_t picture_channels(const mirasim_frame *frame);
/* Fills width x height x channels sRGB bytes. */
void picture_develop(const mirasim_frame *frame, uint8_t *bytes);

#endif
