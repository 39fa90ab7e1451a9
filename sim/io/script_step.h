/* One line of our own script language. */
#ifndef SIM_IO_SCRIPT_STEP_H
#define SIM_IO_SCRIPT_STEP_H

#include "sim/io/script_builder.h"

/* Adds the step, or says what is wrong with it. A NULL builder only checks. */
bool script_step_read(struct script_builder *builder, struct slice line, struct error *error);
/* The step that this word is, or is a likely slip for; else NULL. */
const char *script_step_resembled(const char *word);
bool script_step_is_valid(struct slice line);

#endif
