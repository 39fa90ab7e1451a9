/* What is recorded of a run: the hashes and times of its frames, its link and its diagnostics. */
#ifndef TOOLS_CLI_GOLDEN_RECORD_H
#define TOOLS_CLI_GOLDEN_RECORD_H

#include "sim/core/error.h"

struct golden_record;

/* From the reports that a run left in a folder and its subfolders. NULL on failure. */
struct golden_record *golden_record_gather(const char *folder, struct error *error);
struct golden_record *golden_record_read(const char *path, struct error *error);
/* An earlier file stays until the new one is whole. */
bool golden_record_write(const struct golden_record *record, const char *path, struct error *error);
/* If not, says what changed, a line each. Keys that the expected one lacks are not compared. */
bool golden_record_matches(const struct golden_record *expected, const struct golden_record *actual,
                           struct error *changes);
/* Takes NULL too. */
void golden_record_destroy(struct golden_record *record);

#endif
