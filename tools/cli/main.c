#include "mirasim/mirasim.h"
#include "sim/core/util.h"
#include "sim/io/words.h"
#include "tools/cli/commands.h"

#include <string.h>

static const struct command {
    const char *name;
    const char *operands;
    const char *summary;
    enum exit_status (*run)(int argc, char **argv);
} COMMANDS[] = {
    {"list", "", "sensors, presets, boards and scenes", command_list},
    {"run", "SENSOR [FILE...]", "power up, apply the files in order, capture", command_run},
    {"regs", "SENSOR [FILTER]", "the register reference", command_regs},
    {"decode", "STREAM", "check and unpack a stream", command_decode},
};

static void print_usage(FILE *stream)
{
    fputs("mirasim simulates ams OSRAM image sensors.\n\nUsage:\n", stream);
    for (size_t i = 0; i < COUNT_OF(COMMANDS); i++) {
        fprintf(stream, "  mirasim %-7s%-18s%s\n", COMMANDS[i].name, COMMANDS[i].operands,
                COMMANDS[i].summary);
    }
    fputs("  mirasim --version\n\n'mirasim COMMAND --help' gives a command's options.\n", stream);
}

static enum exit_status run_command(const char *name, int argc, char **argv)
{
    for (size_t i = 0; i < COUNT_OF(COMMANDS); i++) {
        if (strcmp(name, COMMANDS[i].name) == 0) {
            return COMMANDS[i].run(argc, argv);
        }
    }
    for (size_t i = 0; i < COUNT_OF(COMMANDS); i++) {
        if (word_resembles(name, COMMANDS[i].name)) {
            return console_fail("unknown command '%s'; did you mean '%s'?", name, COMMANDS[i].name);
        }
    }
    return console_fail("unknown command '%s'; 'mirasim --help' lists them", name);
}

static enum exit_status dispatch(int argc, char **argv)
{
    if (argc < 2) {
        print_usage(stderr);
        return EXIT_TROUBLE;
    }
    if (strcmp(argv[1], "--version") == 0) {
        printf("mirasim %s\n", mirasim_version());
        return EXIT_DONE;
    }
    if (!word_is(argv[1], "--help -h help")) {
        return run_command(argv[1], argc - 2, argv + 2);
    }
    if (argc > 2) {
        return run_command(argv[2], 1, (char *[]){"--help", NULL});
    }
    print_usage(stdout);
    return EXIT_DONE;
}

int main(int argc, char **argv)
{
    console_begin();
    return (int)console_end(dispatch(argc, argv));
}
