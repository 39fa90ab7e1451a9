/* A golden case, read from its file into the command line that runs it. See docs/regression.md. */
#ifndef TOOLS_CLI_GOLDEN_CASE_H
#define TOOLS_CLI_GOLDEN_CASE_H

#include "tools/cli/console.h"

#include <stddef.h>

#define CASE_SUFFIX ".case.json"
#define EXPECTED_SUFFIX ".expected.json"

/* Strings that it owns, ended by NULL. */
struct string_list {
    char **items;
    size_t count;
    bool out_of_memory;
};

void string_list_add(struct string_list *list, const char *format, ...) PRINTF_LIKE(2, 3);
void string_list_free(struct string_list *list);

/* Its paths are as seen from its own folder. */
struct golden_case {
    const char *command;
    struct string_list options;
    struct string_list operands;
    struct string_list steps; /* the lines of a script that follows the operands */
    enum exit_status status;  /* that the command should give */
};

/* Free it even after a failure. */
bool golden_case_read(struct golden_case *golden, const char *path, struct error *error);
void golden_case_free(struct golden_case *golden);

#endif
