#include "sim/io/embedded_file.h"

#include <strings.h>

const struct embedded_file *embedded_file_find(const struct embedded_file *list, const char *name)
{
    for (const struct embedded_file *file = list; file->text != NULL; file++) {
        if (strcasecmp(file->description.name, name) == 0) {
            return file;
        }
    }
    return NULL;
}
