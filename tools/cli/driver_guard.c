/* For dladdr(). NOLINTNEXTLINE(bugprone-reserved-identifier) */
#define _GNU_SOURCE
#include "tools/cli/driver_guard.h"

#include "sim/core/util.h"
#include "tools/cli/driver_build.h"

#include <dlfcn.h>
#include <execinfo.h>
#include <setjmp.h>
#include <signal.h>
#include <string.h>
#include <sys/time.h>

enum { MAX_FRAMES = 24, FRAMES_SHOWN = 3, PATIENCE_S = 3, STACK_SIZE = 1 << 17 };

static const int SIGNALS[] = {SIGSEGV, SIGBUS, SIGFPE, SIGILL, SIGABRT, SIGVTALRM};

static struct {
    mirasim_driver *const *drivers;
    size_t count;
    struct sigaction before[COUNT_OF(SIGNALS)];
    sigjmp_buf way_out;
    mirasim_driver *culprit;
    int signal;
    void *frames[MAX_FRAMES];
    int frame_count;
    uint64_t time_ps;
    int stalled_s;
} guard;

static _Thread_local bool runs_drivers;

static void end_guard(void)
{
    setitimer(ITIMER_VIRTUAL, &(struct itimerval){0}, NULL);
    for (size_t i = 0; i < COUNT_OF(SIGNALS); i++) {
        sigaction(SIGNALS[i], &guard.before[i], NULL);
    }
}

static void on_signal(int number)
{
    mirasim_driver *busy = NULL;
    for (size_t i = 0; runs_drivers && i < guard.count; i++) {
        const mirasim_driver *driver = guard.drivers[i];
        busy = driver->busy_with != NULL && !driver->simulating ? guard.drivers[i] : busy;
    }
    if (number == SIGVTALRM) {
        const uint64_t now_ps = busy != NULL ? busy->board->timeline.now_ps : 0;
        guard.stalled_s = busy != NULL && now_ps == guard.time_ps ? guard.stalled_s + 1 : 0;
        guard.time_ps = now_ps;
        if (guard.stalled_s < PATIENCE_S) {
            return;
        }
    } else if (busy == NULL) {
        /* Our own fault, which comes again. */
        end_guard();
        return;
    }
    guard.culprit = busy;
    guard.signal = number;
    /* NOLINTNEXTLINE(bugprone-signal-handler): its first call, which allocates, has been made. */
    guard.frame_count = backtrace(guard.frames, MAX_FRAMES);
    siglongjmp(guard.way_out, 1);
}

static struct error describe_stack(const char *module)
{
    struct error stack = {""};
    Dl_info own;
    dladdr(guard.culprit->entry, &own);
    /* After this handler and the way back from it comes the very instruction, then callers. */
    for (int i = 2, shown = 0; i < guard.frame_count && shown < FRAMES_SHOWN; i++) {
        Dl_info info;
        if (dladdr(guard.frames[i], &info) == 0 || info.dli_fbase != own.dli_fbase) {
            continue;
        }
        char offset[24];
        char place[200];
        snprintf(offset, sizeof offset, "%tx",
                 (char *)guard.frames[i] - (char *)own.dli_fbase - (i > 2));
        if (driver_run_tool((const char *[]){"addr2line", "-fpse", module, offset, NULL}, place,
                            sizeof place) &&
            strchr(place, '?') == NULL) {
            error_set(&stack, "%s, %s %.*s", stack.text, shown++ == 0 ? "in" : "from",
                      (int)strcspn(place, " \n") + (int)strcspn(strstr(place, " at ") + 4, " \n") +
                          4,
                      place);
        }
    }
    return stack;
}

bool driver_guard_run(mirasim_driver *const *drivers, size_t count, const char *module,
                      void (*function)(void *user), void *user)
{
    static char stack[STACK_SIZE];
    stack_t usual_stack;
    guard.drivers = drivers;
    guard.count = count;
    guard.culprit = NULL;
    runs_drivers = true;
    backtrace(guard.frames, 1);
    sigaltstack(&(stack_t){.ss_sp = stack, .ss_size = sizeof stack}, &usual_stack);
    const struct sigaction action = {.sa_handler = on_signal, .sa_flags = SA_ONSTACK | SA_RESTART};
    for (size_t i = 0; i < COUNT_OF(SIGNALS); i++) {
        sigaction(SIGNALS[i], &action, &guard.before[i]);
    }
    if (sigsetjmp(guard.way_out, 1) == 0) {
        setitimer(ITIMER_VIRTUAL, &(struct itimerval){{1, 0}, {1, 0}}, NULL);
        function(user);
    }
    end_guard();
    sigaltstack(&usual_stack, NULL);
    if (guard.culprit != NULL) {
        const bool hung = guard.signal == SIGVTALRM;
        driver_report(guard.culprit, hung ? DRIVER_HANG : DRIVER_CRASH,
                      "the driver %s (%s) during %s%s.", hung ? "is stuck" : "crashed",
                      hung ? "a loop that lets no time pass" : strsignal(guard.signal),
                      guard.culprit->busy_with, describe_stack(module).text);
    }
    return guard.culprit == NULL;
}
