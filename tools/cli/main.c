#include "mirasim/mirasim.h"
#include "sim/io/words.h"
#include "tools/cli/commands.h"

#include <string.h>

static enum exit_status dispatch(int argc, char **argv)
{
    if (argc < 2) {
        commands_print_usage(stderr);
        return EXIT_TROUBLE;
    }
    if (strcmp(argv[1], "--version") == 0) {
        printf("mirasim %s\n", mirasim_version());
        return EXIT_DONE;
    }
    if (!word_is(argv[1], "--help -h help")) {
        return commands_run(argv[1], argc - 2, argv + 2);
    }
    if (argc > 2) {
        return commands_run(argv[2], 1, (char *[]){"--help", NULL});
    }
    commands_print_usage(stdout);
    return EXIT_DONE;
}

int main(int argc, char **argv)
{
    console_begin();
    return (int)console_end(dispatch(argc, argv));
}
