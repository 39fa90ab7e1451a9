/* Lists of `ADDRESS, VALUE` or `ADDRESS VALUE`, and tables whose header names those columns. */
#ifndef SIM_IO_UPLOAD_LIST_H
#define SIM_IO_UPLOAD_LIST_H

#include "sim/io/script_builder.h"

struct upload_list {
    uint32_t base; /* of numbers that do not show theirs */
    bool has_rows; /* in most of its lines */
    bool has_header;
    bool padding_reported;
    char delimiter; /* of the header's cells; a blank stands for any run of blanks */
    size_t address_column;
    size_t value_column;
};

/* Looks over the whole text, which has no comments, for the base of its numbers. */
void upload_list_begin(struct upload_list *list, const char *text);
/* False if the line is neither a row nor a header. A NULL builder only asks. */
bool upload_list_read(struct upload_list *list, struct script_builder *builder, struct slice line);
/* Warns if a line that nothing else has a use for may be a damaged row. */
void upload_list_check_leftover(const struct upload_list *list, struct script_builder *builder,
                                struct slice line);
/* Under a header, empties a row's other cells, whose text may look like a comment or span lines. */
void upload_list_drop_text_cells(char *text);

#endif
