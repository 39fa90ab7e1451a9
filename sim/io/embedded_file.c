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

const mirasim_description *embedded_file_description_at(const struct embedded_file *list,
                                                        size_t index)
{
    for (size_t i = 0; list[i].text != NULL; i++) {
        if (i == index) {
            return &list[i].description;
        }
    }
    return NULL;
}
