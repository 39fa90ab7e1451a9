#include "tools/cli/options.h"

#include "sim/io/words.h"

#include <string.h>

enum { HELP_COLUMN = 23 };

static void print_option_help(const struct option *option)
{
    int width = printf("  %s%s%s %s", option->short_name != NULL ? option->short_name : "",
                       option->short_name != NULL ? ", " : "", option->name,
                       option->value_name != NULL ? option->value_name : "");
    const char *help = option->help;
    for (struct slice line; next_line(&help, &line); width = 0) {
        printf("%*s%.*s\n", width < HELP_COLUMN ? HELP_COLUMN - width : 1, "", (int)line.size,
               line.start);
    }
}

static void print_help(const struct command_syntax *syntax)
{
    printf("Usage: mirasim %s %s\n\n%s\n\nOptions:\n", syntax->name, syntax->operands,
           syntax->description);
    for (size_t i = 0; i < OPTION_GROUP_LIMIT && syntax->groups[i].options != NULL; i++) {
        for (const struct option *option = syntax->groups[i].options; option->name != NULL;
             option++) {
            print_option_help(option);
        }
    }
    print_option_help(&(struct option){.name = "--help", .short_name = "-h", .help = "this text"});
}

enum exit_status options_misused(const struct command_syntax *syntax, const char *problem)
{
    return console_fail("%s\nUsage: mirasim %s %s  (--help says more)", problem, syntax->name,
                        syntax->operands);
}

static const struct option *find_option(const struct command_syntax *syntax, const char *name,
                                        void **member, struct error *error)
{
    error_set(error, "unknown option '%s'", name);
    for (size_t i = 0; i < OPTION_GROUP_LIMIT && syntax->groups[i].options != NULL; i++) {
        for (const struct option *option = syntax->groups[i].options; option->name != NULL;
             option++) {
            if (strcmp(name, option->name) == 0 ||
                (option->short_name != NULL && strcmp(name, option->short_name) == 0)) {
                *member = (char *)syntax->groups[i].settings + option->offset;
                return option;
            }
            if (word_resembles(name, option->name)) {
                error_set(error, "unknown option '%s'; did you mean '%s'?", name, option->name);
            }
        }
    }
    return NULL;
}

/* Takes the option at *next, and its value. */
static bool take_option(const struct command_syntax *syntax, int argc, char **argv, int *next,
                        struct error *error)
{
    const char *argument = argv[(*next)++];
    const size_t name_size = argument[1] == '-' ? strcspn(argument, "=") : strlen(argument);
    char name[WORD_SIZE];
    snprintf(name, sizeof name, "%.*s", (int)name_size, argument);
    const char *value = argument[name_size] == '=' ? argument + name_size + 1 : NULL;
    void *member = NULL;
    const struct option *option = find_option(syntax, name, &member, error);
    if (option == NULL) {
        return false;
    }
    if (option->value_name == NULL) {
        *(bool *)member = true;
        return value == NULL || error_set(error, "%s takes no value", name);
    }
    if (value == NULL && *next < argc && strncmp(argv[*next], "--", 2) != 0) {
        value = argv[(*next)++];
    }
    if (value == NULL || value[0] == '\0') {
        return error_set(error, "%s needs a value: %s %s", name, name, option->value_name);
    }
    if (option->parse == NULL) {
        *(const char **)member = value;
        return true;
    }
    return option->parse(value, member, error) || error_set(error, "%s: %s", name, error->text);
}

bool options_parse(const struct command_syntax *syntax, int *argc, char **argv,
                   enum exit_status *status)
{
    int operands = 0;
    bool options_ended = false;
    for (int next = 0; next < *argc;) {
        const char *argument = argv[next];
        struct error error;
        if (options_ended || argument[0] != '-' || argument[1] == '\0') {
            argv[operands++] = argv[next++];
        } else if (strcmp(argument, "--") == 0) {
            options_ended = true;
            next++;
        } else if (strcmp(argument, "--help") == 0 || strcmp(argument, "-h") == 0) {
            print_help(syntax);
            *status = EXIT_DONE;
            return false;
        } else if (!take_option(syntax, *argc, argv, &next, &error)) {
            *status = options_misused(syntax, error.text);
            return false;
        }
    }
    *argc = operands;
    return true;
}
