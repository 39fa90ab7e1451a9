/*
 * Sleeps pass in the simulator, and take no real time. The process's clocks jump ahead by as much,
 * so that it sees the time pass.
 */
#include "tools/i2cdev/preload.h"
#include "tools/i2cdev/protocol.h"

#include <poll.h>
#include <pthread.h>
#include <semaphore.h>
#include <stdlib.h>
#include <sys/select.h>
#include <sys/time.h>
#include <time.h>
#include <unistd.h>

#define NS_A_SECOND INT64_C(1000000000)
/* One this long is meant to last until the process is killed. */
enum { ENDLESS_S = 86400, CLOCK_COUNT = CLOCK_TAI + 1 };

static _Atomic int64_t skipped_ns;
static bool sleeps_are_real;
/*
 * A sleep until a time is counted from the thread's last reading of that clock, which is what the
 * time was worked out from. Counting from now would differ from run to run.
 */
static _Thread_local int64_t last_reading_ns[CLOCK_COUNT];

__attribute__((constructor)) static void choose_sleeps(void)
{
    sleeps_are_real = getenv(REAL_SLEEP_VARIABLE) != NULL;
}

static int64_t to_ns(struct timespec time)
{
    return time.tv_sec * NS_A_SECOND + time.tv_nsec;
}

static struct timespec from_ns(int64_t ns)
{
    return (struct timespec){(time_t)(ns / NS_A_SECOND), (long)(ns % NS_A_SECOND)};
}

static bool is_valid(const struct timespec *time)
{
    return time != NULL && time->tv_sec >= 0 && time->tv_sec < INT64_MAX / NS_A_SECOND / 2 &&
           time->tv_nsec >= 0 && time->tv_nsec < NS_A_SECOND;
}

static bool tells_time(clockid_t clock)
{
    return clock >= 0 && clock < CLOCK_COUNT && clock != CLOCK_PROCESS_CPUTIME_ID &&
           clock != CLOCK_THREAD_CPUTIME_ID;
}

/* False if the caller is still to sleep for real. */
static bool skip(const struct timespec *duration)
{
    if (!is_valid(duration) || duration->tv_sec >= ENDLESS_S || to_ns(*duration) == 0 ||
        client_sleep((uint64_t)to_ns(*duration)) != 0 || sleeps_are_real) {
        return false;
    }
    skipped_ns += to_ns(*duration);
    return true;
}

/* From the process's clocks back to the kernel's. */
static const struct timespec *real_deadline(const struct timespec *deadline, struct timespec *room)
{
    if (!is_valid(deadline)) {
        return deadline;
    }
    const int64_t ns = to_ns(*deadline) - skipped_ns;
    *room = from_ns(ns > 0 ? ns : 0);
    return room;
}

/* NOLINTBEGIN(readability-inconsistent-declaration-parameter-name) */

INTERPOSED int clock_gettime(clockid_t clock, struct timespec *now)
{
    const int result = NEXT(clock_gettime)(clock, now);
    if (result == 0 && tells_time(clock)) {
        last_reading_ns[clock] = to_ns(*now) + skipped_ns;
        *now = from_ns(last_reading_ns[clock]);
    }
    return result;
}

INTERPOSED int gettimeofday(struct timeval *now, void *zone)
{
    struct timeval *volatile wanted = now;
    struct timespec precise;
    const int result = NEXT(gettimeofday)(now, zone);
    if (result == 0 && wanted != NULL && clock_gettime(CLOCK_REALTIME, &precise) == 0) {
        *now = (struct timeval){precise.tv_sec, precise.tv_nsec / 1000};
    }
    return result;
}

INTERPOSED time_t time(time_t *copy)
{
    struct timespec now = {0};
    clock_gettime(CLOCK_REALTIME, &now);
    if (copy != NULL) {
        *copy = now.tv_sec;
    }
    return now.tv_sec;
}

INTERPOSED int clock_nanosleep(clockid_t clock, int flags, const struct timespec *wanted,
                               struct timespec *left)
{
    if (!tells_time(clock) || !is_valid(wanted)) {
        return NEXT(clock_nanosleep)(clock, flags, wanted, left);
    }
    if ((flags & TIMER_ABSTIME) == 0) {
        return skip(wanted) ? 0 : NEXT(clock_nanosleep)(clock, flags, wanted, left);
    }
    struct timespec room;
    if (last_reading_ns[clock] == 0) {
        clock_gettime(clock, &room);
    }
    if (to_ns(*wanted) > last_reading_ns[clock]) {
        room = from_ns(to_ns(*wanted) - last_reading_ns[clock]);
        last_reading_ns[clock] = to_ns(*wanted);
        skip(&room);
    }
    return NEXT(clock_nanosleep)(clock, flags, real_deadline(wanted, &room), left);
}

INTERPOSED int nanosleep(const struct timespec *duration, struct timespec *left)
{
    return skip(duration) ? 0 : NEXT(nanosleep)(duration, left);
}

INTERPOSED int usleep(useconds_t microseconds)
{
    const struct timespec duration = from_ns((int64_t)microseconds * 1000);
    return skip(&duration) ? 0 : NEXT(usleep)(microseconds);
}

INTERPOSED unsigned sleep(unsigned seconds)
{
    return skip(&(struct timespec){(time_t)seconds, 0}) ? 0 : NEXT(sleep)(seconds);
}

/* With no files to wait for, these two are sleeps. */
INTERPOSED int select(int count, fd_set *readable, fd_set *writable, fd_set *failed,
                      struct timeval *timeout)
{
    if (count == 0 && timeout != NULL && timeout->tv_usec < 1000000 &&
        skip(&(struct timespec){timeout->tv_sec, timeout->tv_usec * 1000})) {
        *timeout = (struct timeval){0};
        return 0;
    }
    return NEXT(select)(count, readable, writable, failed, timeout);
}

INTERPOSED int poll(struct pollfd *files, nfds_t count, int timeout_ms)
{
    const struct timespec duration = from_ns((int64_t)timeout_ms * 1000000);
    return count == 0 && skip(&duration) ? 0 : NEXT(poll)(files, count, timeout_ms);
}

/* These are real waits, but their deadlines come from the clocks that jumped. */
INTERPOSED int sem_timedwait(sem_t *semaphore, const struct timespec *deadline)
{
    return NEXT(sem_timedwait)(semaphore, real_deadline(deadline, &(struct timespec){0}));
}

INTERPOSED int sem_clockwait(sem_t *semaphore, clockid_t clock, const struct timespec *deadline)
{
    return NEXT(sem_clockwait)(semaphore, clock, real_deadline(deadline, &(struct timespec){0}));
}

INTERPOSED int pthread_cond_clockwait(pthread_cond_t *condition, pthread_mutex_t *mutex,
                                      clockid_t clock, const struct timespec *deadline)
{
    return NEXT(pthread_cond_clockwait)(condition, mutex, clock,
                                        real_deadline(deadline, &(struct timespec){0}));
}

INTERPOSED int pthread_cond_timedwait(pthread_cond_t *condition, pthread_mutex_t *mutex,
                                      const struct timespec *deadline)
{
    /* Where glibc has two versions of it, dlsym() may give the obsolete one. */
    __typeof__(&pthread_cond_timedwait) next =
        (__typeof__(next))dlvsym(RTLD_NEXT, "pthread_cond_timedwait", "GLIBC_2.3.2");
    return (next != NULL ? next : NEXT(pthread_cond_timedwait))(
        condition, mutex, real_deadline(deadline, &(struct timespec){0}));
}

/* NOLINTEND(readability-inconsistent-declaration-parameter-name) */
