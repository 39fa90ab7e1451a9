/* Results as JUnit XML, which CI services show. */
#ifndef TOOLS_CLI_GOLDEN_JUNIT_H
#define TOOLS_CLI_GOLDEN_JUNIT_H

#include "tools/cli/golden/run.h"

#include <stdio.h>

void junit_write(FILE *stream, const char *suite, char *const *names,
                 const struct verdict *verdicts, size_t count);

#endif
