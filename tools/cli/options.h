/* Command lines, parsed and explained from one table. */
#ifndef TOOLS_CLI_OPTIONS_H
#define TOOLS_CLI_OPTIONS_H

#include "tools/cli/console.h"

#include <stddef.h>

/* The member is the one that the option's offset names. */
typedef bool option_parser(const char *text, void *member, struct error *error);

/* A table of them ends with a NULL name. */
struct option {
    const char *name;       /* "--frames" */
    const char *short_name; /* "-o", or NULL */
    const char *value_name; /* NULL for a switch, whose member is a bool */
    option_parser *parse;   /* NULL keeps the text, in a const char * member */
    size_t offset;
    const char *help;
};

struct option_group {
    const struct option *options;
    void *settings;
};

enum { OPTION_GROUP_LIMIT = 6 };

struct command_syntax {
    const char *name;
    const char *operands;
    const char *description;
    struct option_group groups[OPTION_GROUP_LIMIT];
};

/*
 * Moves the operands to the front of argv and sets argc to their number. False if the command has
 * nothing more to do than return the status: after --help, or a message about bad usage.
 */
bool options_parse(const struct command_syntax *syntax, int *argc, char **argv,
                   enum exit_status *status);
/* Says what is wrong, and how the command is used. */
enum exit_status options_misused(const struct command_syntax *syntax, const char *problem);

#endif
