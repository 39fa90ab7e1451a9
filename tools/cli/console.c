#include "tools/cli/console.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdarg.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

enum { NARROWEST_WRAP = 50 };
static const double PROGRESS_DELAY_S = 0.5;
static const double PROGRESS_PERIOD_S = 0.1;

static volatile sig_atomic_t interrupt_signal;
static volatile sig_atomic_t stdout_stand_in = -1;
static volatile sig_atomic_t terminal_is_lent;

static struct {
    bool enabled;
    bool shown;
    double due_s;
} progress;

double console_clock_s(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + (double)now.tv_nsec * 1e-9;
}

void console_begin(void)
{
    /* A file size limit or a closed pipe then shows as a failed write, which gets a message. */
    signal(SIGXFSZ, SIG_IGN);
    signal(SIGPIPE, SIG_IGN);
    progress.enabled = isatty(STDERR_FILENO);
    progress.due_s = console_clock_s() + PROGRESS_DELAY_S;
}

enum exit_status console_end(enum exit_status status)
{
    console_clear_progress();
    const bool written = fflush(stdout) == 0 && !ferror(stdout);
    if (console_interrupted()) {
        console_warn("interrupted; %s", stdout_stand_in >= 0 ? "the stream is cut short"
                                                             : "unfinished files were removed");
        signal(interrupt_signal, SIG_DFL);
        raise(interrupt_signal);
        return EXIT_TROUBLE;
    }
    if (!written && status != EXIT_TROUBLE) {
        return console_fail("cannot write standard output: %s", strerror(errno));
    }
    return status;
}

static void on_interrupt(int number, siginfo_t *details, void *context)
{
    (void)context;
    /* A signal that a process sent has a code of 0 or less. */
    if (terminal_is_lent && number == SIGINT && details->si_code > 0) {
        return;
    }
    interrupt_signal = number;
    /* Else stdio would go on with a half-done write, and wait for a reader that has stalled. */
    if (stdout_stand_in >= 0) {
        dup2(stdout_stand_in, STDOUT_FILENO);
    }
}

void console_defer_interrupts(bool drop_stdout)
{
    if (drop_stdout) {
        stdout_stand_in = open("/dev/null", O_WRONLY | O_CLOEXEC);
    }
    static const int SIGNALS[] = {SIGINT, SIGTERM, SIGHUP};
    /* Without SA_RESTART, so that a blocked read or write gives up. */
    struct sigaction action = {.sa_sigaction = on_interrupt, .sa_flags = SA_SIGINFO};
    sigemptyset(&action.sa_mask);
    for (size_t i = 0; i < sizeof SIGNALS / sizeof SIGNALS[0]; i++) {
        struct sigaction inherited;
        if (sigaction(SIGNALS[i], NULL, &inherited) == 0 && inherited.sa_handler != SIG_IGN) {
            sigaction(SIGNALS[i], &action, NULL);
        }
    }
}

bool console_interrupted(void)
{
    return interrupt_signal != 0;
}

/* Keeps the two streams in order when they go to one place. */
static void prepare_stderr(void)
{
    console_clear_progress();
    fflush(stdout);
}

PRINTF_LIKE(1, 0) static void print_message(const char *format, va_list arguments)
{
    prepare_stderr();
    fputs("mirasim: ", stderr);
    vfprintf(stderr, format, arguments);
    fputc('\n', stderr);
}

void console_warn(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    print_message(format, arguments);
    va_end(arguments);
}

enum exit_status console_fail(const char *format, ...)
{
    /* What an interrupt breaks is not news. */
    if (!console_interrupted()) {
        va_list arguments;
        va_start(arguments, format);
        print_message(format, arguments);
        va_end(arguments);
    }
    return EXIT_TROUBLE;
}

void console_paragraph(const char *text, int indent)
{
    prepare_stderr();
    struct winsize window = {0};
    const bool wraps =
        ioctl(STDERR_FILENO, TIOCGWINSZ, &window) == 0 && window.ws_col >= NARROWEST_WRAP + indent;
    for (int room = window.ws_col - 1; wraps && strlen(text) > (size_t)room;
         room = window.ws_col - 1 - indent) {
        int end = room;
        while (end > indent && text[end] != ' ') {
            end--;
        }
        /* A long path gets a row to itself. */
        if (end == indent) {
            end = room + (int)strcspn(text + room, " ");
        }
        if (text[end] == '\0') {
            break;
        }
        fprintf(stderr, "%.*s\n%*s", end, text, indent, "");
        text += end + 1;
    }
    fprintf(stderr, "%s\n", text);
}

bool console_shares_stderr(FILE *stream)
{
    struct stat one;
    struct stat other;
    return fstat(fileno(stream), &one) == 0 && fstat(STDERR_FILENO, &other) == 0 &&
           one.st_dev == other.st_dev && one.st_ino == other.st_ino;
}

void console_progress(const char *format, ...)
{
    if (!progress.enabled || terminal_is_lent || console_clock_s() < progress.due_s) {
        return;
    }
    va_list arguments;
    va_start(arguments, format);
    fputc('\r', stderr);
    vfprintf(stderr, format, arguments);
    fputs("\033[K", stderr);
    va_end(arguments);
    progress.shown = true;
    progress.due_s = console_clock_s() + PROGRESS_PERIOD_S;
}

void console_clear_progress(void)
{
    if (progress.shown) {
        fputs("\r\033[K", stderr);
    }
    progress.shown = false;
}

void console_lend_terminal(bool lent)
{
    console_clear_progress();
    terminal_is_lent = lent;
}
