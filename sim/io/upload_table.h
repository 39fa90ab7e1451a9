/* C arrays of {address, value}, pasted from a driver. The text has been through c_source.h. */
#ifndef SIM_IO_UPLOAD_TABLE_H
#define SIM_IO_UPLOAD_TABLE_H

#include "sim/io/c_expression.h"
#include "sim/io/script_builder.h"

size_t upload_table_count_entries(const char *text);
/* Blanks the entries as it goes. */
void upload_table_read(struct script_builder *builder, char *text, const struct c_macros *macros,
                       bool file_has_steps);

#endif
