#include "tools/cli/commands.h"

#include "sim/core/util.h"
#include "sim/io/words.h"

#include <string.h>

static const struct command {
    const char *name;
    const char *operands;
    const char *summary;
    enum exit_status (*run)(int argc, char **argv);
} COMMANDS[] = {
    {"list", "", "sensors, presets, boards and scenes", command_list},
    {"run", "SENSOR [FILE...]", "power up, apply the files in order, capture", command_run},
    {"driver", "SENSOR DRIVER.c", "build and run a Linux V4L2 driver", command_driver},
    {"exec", "SENSOR -- COMMAND...", "run a program that opens /dev/i2c-$MIRASIM_I2C_BUS",
     command_exec},
    {"view", "SENSOR [FILE...]", "watch it live, and turn its controls and registers",
     command_view},
    {"regs", "SENSOR [FILTER]", "the register reference", command_regs},
    {"decode", "STREAM", "check and unpack a stream", command_decode},
    {"diff", "A B", "first difference between two streams", command_diff},
    {"test", "DIR", "golden regression cases", command_test},
    {"characterize", "SENSOR", "EMVA 1288 measurement", command_characterize},
};

void commands_print_usage(FILE *stream)
{
    fputs("mirasim simulates ams OSRAM image sensors.\n\nUsage:\n", stream);
    for (size_t i = 0; i < COUNT_OF(COMMANDS); i++) {
        fprintf(stream, "  mirasim %-13s%-22s%s\n", COMMANDS[i].name, COMMANDS[i].operands,
                COMMANDS[i].summary);
    }
    fputs("  mirasim --version\n\n'mirasim COMMAND --help' gives a command's options.\n", stream);
}

enum exit_status commands_run(const char *name, int argc, char **argv)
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
