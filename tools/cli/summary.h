/* What a run came to, for a person to read. */
#ifndef TOOLS_CLI_SUMMARY_H
#define TOOLS_CLI_SUMMARY_H

#include "tools/cli/capture.h"

/* Ends with the reasons for failing, and last of all why frames are missing. */
enum exit_status summary_print(FILE *stream, const struct capture *capture,
                               const struct findings *findings, uint64_t failed_checks);

#endif
