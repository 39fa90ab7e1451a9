/* The process's dealings with its user: messages, the progress line, Ctrl-C and the exit status. */
#ifndef TOOLS_CLI_CONSOLE_H
#define TOOLS_CLI_CONSOLE_H

#include "sim/core/error.h"

#include <stdio.h>

enum exit_status {
    EXIT_DONE = 0,
    EXIT_CHECK_FAILED = 1,
    EXIT_TROUBLE = 2 /* bad usage, unreadable input or unwritable output */
};

void console_begin(void);
/* Checks that standard output was written. After an interrupt, it dies of that signal. */
enum exit_status console_end(enum exit_status status);

/*
 * From now on Ctrl-C only sets a flag, so that unfinished files can be removed. With drop_stdout,
 * nothing more goes to standard output after Ctrl-C.
 */
void console_defer_interrupts(bool drop_stdout);
bool console_interrupted(void);

/* Real time, from no particular moment. */
double console_clock_s(void);

/* A line on standard error, after "mirasim: ". */
void console_warn(const char *format, ...) PRINTF_LIKE(1, 2);
/* The same; returns EXIT_TROUBLE. */
enum exit_status console_fail(const char *format, ...) PRINTF_LIKE(1, 2);
/* A line on standard error. At a terminal it is wrapped, with this indent after the first row. */
void console_paragraph(const char *text, int indent);
/* Whether what goes to this stream lands in the same place as standard error. */
bool console_shares_stderr(FILE *stream);

/* Shown at a terminal only, once the run has taken half a second, and a few times a second. */
void console_progress(const char *format, ...) PRINTF_LIKE(1, 2);
/* While it is lent to a child, such as a debugger, there is no progress line and Ctrl-C is the
 * child's. */
void console_lend_terminal(bool lent);
/* Call it before printing anything else. */
void console_clear_progress(void);

#endif
