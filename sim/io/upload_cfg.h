/* Arducam's .cfg files. */
#ifndef SIM_IO_UPLOAD_CFG_H
#define SIM_IO_UPLOAD_CFG_H

#include "sim/io/script_builder.h"

bool upload_cfg_recognise(const char *text);
void upload_cfg_read(struct script_builder *builder, const char *text);

#endif
