/* The commands. Each gets the arguments after its name, and returns the exit status. */
#ifndef TOOLS_CLI_COMMANDS_H
#define TOOLS_CLI_COMMANDS_H

#include "tools/cli/console.h"

enum exit_status command_list(int argc, char **argv);
enum exit_status command_run(int argc, char **argv);
enum exit_status command_driver(int argc, char **argv);
enum exit_status command_exec(int argc, char **argv);
enum exit_status command_view(int argc, char **argv);
enum exit_status command_regs(int argc, char **argv);
enum exit_status command_decode(int argc, char **argv);
enum exit_status command_diff(int argc, char **argv);
enum exit_status command_test(int argc, char **argv);
enum exit_status command_characterize(int argc, char **argv);

/* The one of this name. */
enum exit_status commands_run(const char *name, int argc, char **argv);
void commands_print_usage(FILE *stream);

#endif
