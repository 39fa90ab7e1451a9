/* Comments and preprocessor lines. What is removed turns into blanks, so lines keep their numbers.
 */
#ifndef SIM_IO_C_SOURCE_H
#define SIM_IO_C_SOURCE_H

#include "sim/io/c_expression.h"
#include "sim/io/script_builder.h"

/* Removes the comments of C, and those that begin with a '#' that is not a directive's. */
void c_source_remove_comments(struct script_builder *builder, char *text);
/* Collects the macros, and removes the directives and all that #if leaves out. */
void c_source_preprocess(struct script_builder *builder, char *text, struct c_macros *macros);
void c_source_blank(char *start, size_t size);

#endif
