#include "sim/io/quantity.h"
#include "tools/cli/bring_up.h"
#include "tools/cli/bus_server.h"
#include "tools/cli/commands.h"
#include "tools/cli/session.h"

#include <errno.h>
#include <signal.h>
#include <spawn.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

/* No real board has so many buses, so a program that escapes the preload reaches no hardware. */
enum { USUAL_BUS = 7220, LAST_BUS = 0xFFFFF, POLL_MS = 5 };
/* As a shell has them. */
enum { EXIT_NOT_RUNNABLE = 126, EXIT_NOT_FOUND = 127, EXIT_SIGNAL_BASE = 128 };

extern char **environ;

struct exec {
    struct session session;
    struct bring_up bring_up;
    struct bus_server server;
    uint64_t bus;
    bool real_sleeps;
    pid_t child;
};

static bool parse_bus(const char *text, void *member, struct error *error)
{
    return parse_integer_in(text, 0, LAST_BUS, "a bus number", member, error);
}

static const struct option EXEC_OPTIONS[] = {
    {"--preset", NULL, "NAME", NULL, offsetof(struct exec, bring_up.settings.preset),
     "a built-in configuration to begin with (default: reset values)"},
    {"--bus", NULL, "N", parse_bus, offsetof(struct exec, bus),
     "be /dev/i2c-N, for a program with a fixed bus (default: 7220)"},
    {"--real-sleeps", NULL, NULL, NULL, offsetof(struct exec, real_sleeps),
     "sleeps take real time too"},
    {0}};

/* As a shell would look for it. Found out first, so that a slip costs no earlier output. */
static bool exists(const char *program)
{
    const char *folders = getenv("PATH");
    if (strchr(program, '/') != NULL) {
        return access(program, F_OK) == 0 || errno != ENOENT;
    }
    while (folders != NULL) {
        const size_t size = strcspn(folders, ":");
        struct path path;
        snprintf(path.text, sizeof path.text, "%.*s%s%s", (int)size, folders, size > 0 ? "/" : "",
                 program);
        if (access(path.text, F_OK) == 0) {
            return true;
        }
        if (folders[size] == '\0') {
            return false;
        }
        folders += size + 1;
    }
    return true;
}

static enum exit_status cannot_run(const char *program, int cause)
{
    console_warn("cannot run %s: %s", program, strerror(cause));
    return (enum exit_status)(cause == ENOENT ? EXIT_NOT_FOUND : EXIT_NOT_RUNNABLE);
}

/* Returns 0 or an errno value. */
static int spawn(char *const *command, bool stdout_is_taken, pid_t *child)
{
    posix_spawnattr_t attributes;
    posix_spawn_file_actions_t actions;
    sigset_t ignored_here;
    posix_spawnattr_init(&attributes);
    posix_spawn_file_actions_init(&actions);
    sigemptyset(&ignored_here);
    sigaddset(&ignored_here, SIGPIPE);
    sigaddset(&ignored_here, SIGXFSZ);
    posix_spawnattr_setsigdefault(&attributes, &ignored_here);
    posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETSIGDEF);
    if (stdout_is_taken) {
        posix_spawn_file_actions_adddup2(&actions, STDERR_FILENO, STDOUT_FILENO);
    }
    fflush(NULL);
    const int result = posix_spawnp(child, command[0], &actions, &attributes, command, environ);
    posix_spawn_file_actions_destroy(&actions);
    posix_spawnattr_destroy(&attributes);
    return result;
}

/* A Ctrl-C that ended the child also ends the run, even within a long sleep. */
static bool may_go_on(void *user, struct error *error)
{
    const struct exec *exec = user;
    siginfo_t end = {0};
    if (waitid(P_PID, (id_t)exec->child, &end, WEXITED | WNOHANG | WNOWAIT) == 0 &&
        end.si_code == CLD_KILLED && end.si_status == SIGINT) {
        raise(SIGINT);
    }
    return exec->session.runner.may_go_on(exec->session.runner.user, error);
}

/* Until the child ends, or must be ended. */
static bool serve(struct exec *exec, int *status, struct error *error)
{
    struct runner runner = exec->session.runner;
    runner.may_go_on = may_go_on;
    runner.user = exec;
    while (waitpid(exec->child, status, WNOHANG) == 0) {
        if (!bus_server_step(&exec->server, &runner, POLL_MS, error) ||
            !session_idle(&exec->session, error) || !may_go_on(exec, error)) {
            /* An interactive shell ignores SIGTERM. */
            kill(exec->child, SIGTERM);
            kill(exec->child, SIGHUP);
            return false;
        }
    }
    return true;
}

static enum exit_status run_command(struct exec *exec, char *const *command)
{
    struct session *session = &exec->session;
    struct error error;
    if (!bring_up_run(&exec->bring_up, &session->runner, &error) ||
        !bus_server_export(&exec->server, exec->bus, exec->real_sleeps, &error)) {
        return console_fail("%s", error.text);
    }
    setup_arm_nak(session->board, &session->board_settings);
    console_lend_terminal(true);
    const int refusal = spawn(command, session->capture->to_stdout, &exec->child);
    if (refusal != 0) {
        return cannot_run(command[0], refusal);
    }
    int wait_status = 0;
    const bool served = serve(exec, &wait_status, &error);
    console_lend_terminal(false);
    bus_server_close(&exec->server);
    if (!served || !session_remaining_frames(session, &error)) {
        return console_fail("%s", error.text);
    }
    const enum exit_status own = session_finish(session);
    const int theirs = WIFSIGNALED(wait_status) ? EXIT_SIGNAL_BASE + WTERMSIG(wait_status)
                                                : WEXITSTATUS(wait_status);
    return theirs != 0 ? (enum exit_status)theirs : own;
}

enum exit_status command_exec(int argc, char **argv)
{
    struct exec exec = {.bring_up.settings = {.no_start = true, .no_default_preset = true},
                        .bus = USUAL_BUS};
    const struct command_syntax syntax = {
        "exec",
        "SENSOR [FILE...] [OPTION...] -- COMMAND...",
        "Powers the sensor up, applies the files, and runs a program that finds it on\n"
        "/dev/i2c-$MIRASIM_I2C_BUS. Its child processes share the sensor, and their sleeps pass "
        "in\n"
        "virtual time. Frames are captured as by 'run', and the summary goes to standard error.\n\n"
        "Exit status: the command's; if that is 0, as for 'run'.",
        {{EXEC_OPTIONS, &exec},
         {VIEW_OPTIONS, &exec.session.view_settings},
         {CAPTURE_OPTIONS, &exec.session.capture_settings},
         {BOARD_OPTIONS, &exec.session.board_settings}}};
    int own_count = 0;
    while (own_count < argc && strcmp(argv[own_count], "--") != 0) {
        own_count++;
    }
    char *const *command = own_count + 1 < argc ? argv + own_count + 1 : NULL;
    enum exit_status status = EXIT_DONE;
    if (!options_parse(&syntax, &own_count, argv, &status)) {
        return status;
    }
    if (own_count == 0 || command == NULL) {
        return options_misused(&syntax, "name a sensor, then -- and a command");
    }
    if (!exists(command[0])) {
        return cannot_run(command[0], ENOENT);
    }
    exec.session.view_settings.preset = exec.bring_up.settings.preset;
    struct error error;
    const bool ready = session_create(&exec.session, argv[0], &error) &&
                       bring_up_prepare(&exec.bring_up, exec.session.board, argv + 1,
                                        (size_t)own_count - 1, &error) &&
                       bus_server_open(&exec.server, &error) &&
                       session_begin(&exec.session, argv, (size_t)own_count, &error);
    /* Standard output is the command's. */
    exec.session.runner.readings = stderr;
    status = ready ? run_command(&exec, command) : console_fail("%s", error.text);
    bus_server_close(&exec.server);
    session_destroy(&exec.session);
    bring_up_free(&exec.bring_up);
    return status;
}
