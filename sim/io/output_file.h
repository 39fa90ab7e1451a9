/* A file that appears under its name only once it is whole. */
#ifndef SIM_IO_OUTPUT_FILE_H
#define SIM_IO_OUTPUT_FILE_H

#include "sim/core/error.h"

#include <stdio.h>

/* Added to the name until then. */
#define OUTPUT_FILE_PARTIAL_SUFFIX ".partial"

struct output_file {
    FILE *stream; /* NULL unless open */
    char *path;
    char *partial_path; /* NULL for a pipe or a device, which is written directly */
};

bool output_file_open(struct output_file *file, const char *path, struct error *error);
/* Whether every write so far worked. Call it right after writing, while errno holds the cause. */
bool output_file_check(const struct output_file *file, struct error *error);
/* Closes it and gives it its name. If any write failed, it is discarded and an older file stays. */
bool output_file_commit(struct output_file *file, struct error *error);
/* Does nothing to a zeroed or committed file. */
void output_file_discard(struct output_file *file);

/* Where temporary files go: $TMPDIR, or else /tmp. */
const char *temporary_folder(void);

#endif
