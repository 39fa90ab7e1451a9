/* A JSON file compiled in by sim/embed.cmake. A list of them ends with a NULL text. */
#ifndef SIM_IO_EMBEDDED_FILE_H
#define SIM_IO_EMBEDDED_FILE_H

#include "mirasim/mirasim.h"

struct embedded_file {
    mirasim_description description;
    const char *text;
};

/* By name, in any letter case; NULL if there is none. */
const struct embedded_file *embedded_file_find(const struct embedded_file *list, const char *name);
/* NULL past the last. */
const mirasim_description *embedded_file_description_at(const struct embedded_file *list,
                                                        size_t index);

#endif
