/* Sleeps, mutexes and deferred work. */
#include "tools/linux/kernel/internal.h"

enum { MAX_HELD = 32, MAX_PENDING = 32, LONGEST_SLEEP_S = 60 };

/* Copies of the holders, as a mutex may be freed while it is held. */
static struct {
    const struct mutex *mutex;
    const char *holder;
} held[MAX_HELD];

static struct {
    struct work_struct *work;
    u64 due_ps;
} pending[MAX_PENDING];

static void sleep_for(u64 count, u64 unit_ps)
{
    kernel_host->wait(kernel_host, min(count, LONGEST_SLEEP_S * MIRASIM_S / unit_ps) * unit_ps);
    kernel_check_progress();
}

void ndelay(unsigned long ns)
{
    sleep_for(ns, MIRASIM_NS);
}

void udelay(unsigned long us)
{
    sleep_for(us, MIRASIM_US);
}

void fsleep(unsigned long us)
{
    udelay(us);
}

void usleep_range(unsigned long least_us, unsigned long most_us)
{
    udelay(least_us);
}

void msleep(unsigned int ms)
{
    sleep_for(ms, MIRASIM_MS);
}

unsigned long msleep_interruptible(unsigned int ms)
{
    msleep(ms);
    return 0;
}

ktime_t ktime_get(void)
{
    udelay(1);
    return (ktime_t)(kernel_host->now_ps(kernel_host) / MIRASIM_NS);
}

static void note_holder(const struct mutex *before, const struct mutex *after, const char *holder)
{
    for (size_t i = 0; i < MAX_HELD; i++) {
        if (held[i].mutex == before) {
            held[i].mutex = after;
            held[i].holder = holder;
            return;
        }
    }
}

void mutex_init(struct mutex *mutex)
{
    mutex->holder = NULL;
}

void mutex_destroy(struct mutex *mutex)
{
    if (mutex->holder != NULL) {
        kernel_report(DRIVER_LOCKING, "a mutex is destroyed while %s() holds it.", mutex->holder);
    }
}

struct mutex *kernel_lock(struct mutex *mutex, const char *function)
{
    if (mutex->holder != NULL) {
        kernel_abandon(DRIVER_DEADLOCK,
                       "%s() locks a mutex that %s() has locked. Unlock it first, or call the "
                       "variant that expects the lock to be held.",
                       function, mutex->holder);
    }
    mutex->holder = function;
    note_holder(NULL, mutex, function);
    return mutex;
}

void kernel_unlock(struct mutex *mutex, const char *function)
{
    if (mutex->holder == NULL) {
        kernel_report(DRIVER_LOCKING, "%s() unlocks a mutex that is not locked.", function);
    }
    mutex->holder = NULL;
    note_holder(mutex, NULL, NULL);
}

void kernel_assert_held(const struct mutex *mutex, const char *function)
{
    if (mutex->holder == NULL) {
        kernel_report(DRIVER_LOCKING, "%s() is called without the mutex that it needs.", function);
    }
}

void locks_report_held(const char *what)
{
    for (size_t i = 0; i < MAX_HELD; i++) {
        if (held[i].mutex != NULL) {
            kernel_report(DRIVER_LOCKING, "%s returns with the mutex that %s() locked. Unlock it.",
                          what, held[i].holder);
        }
        held[i].mutex = NULL;
    }
}

static size_t place_of(const struct work_struct *work)
{
    size_t place = 0;
    while (place < MAX_PENDING && pending[place].work != work) {
        place++;
    }
    return place;
}

void work_queue_at(struct work_struct *work, u64 due_ps)
{
    cancel_work_sync(work);
    const size_t place = place_of(NULL);
    if (place == MAX_PENDING) {
        kernel_abandon(DRIVER_HANG, "more than %d pieces of work are pending.", MAX_PENDING);
    }
    pending[place].work = work;
    pending[place].due_ps = due_ps;
}

bool work_pending(const struct work_struct *work)
{
    return place_of(work) < MAX_PENDING;
}

/* Work that queues itself again must still let time pass. */
bool kernel_queue_work(struct work_struct *work, unsigned long delay_ms)
{
    const bool idle = !work_pending(work);
    if (idle) {
        delay_ms = min(delay_ms, MIRASIM_TIME_LIMIT_PS / MIRASIM_MS);
        work_queue_at(work, (u64)ktime_get() * MIRASIM_NS + delay_ms * MIRASIM_MS);
    }
    return idle;
}

bool kernel_requeue_work(struct work_struct *work, unsigned long delay_ms)
{
    const bool was_pending = cancel_work_sync(work);
    kernel_queue_work(work, delay_ms);
    return was_pending;
}

static void cancel_managed(void *work)
{
    cancel_work_sync(work);
}

int devm_work_autocancel(struct device *dev, struct work_struct *work,
                         void (*function)(struct work_struct *work))
{
    INIT_WORK(work, function);
    return devm_add_action_or_reset(dev, cancel_managed, work);
}

bool cancel_work_sync(struct work_struct *work)
{
    const size_t place = place_of(work);
    if (place < MAX_PENDING) {
        pending[place].work = NULL;
    }
    return place < MAX_PENDING;
}

bool flush_work(struct work_struct *work)
{
    const bool was_pending = cancel_work_sync(work);
    if (was_pending) {
        work->func(work);
    }
    return was_pending;
}

/* What a driver queues meanwhile waits for the next call, so that endless work is no hang. */
u64 work_run_due(void)
{
    const u64 now_ps = kernel_host->now_ps(kernel_host);
    for (;;) {
        struct work_struct *first = NULL;
        u64 due_ps = UINT64_MAX;
        for (size_t i = 0; i < MAX_PENDING; i++) {
            if (pending[i].work != NULL && pending[i].due_ps < due_ps) {
                first = pending[i].work;
                due_ps = pending[i].due_ps;
            }
        }
        if (first == NULL || due_ps > now_ps) {
            return max(due_ps, kernel_host->now_ps(kernel_host));
        }
        flush_work(first);
        locks_report_held("delayed work");
    }
}

void work_forget_all(void)
{
    for (size_t i = 0; i < MAX_PENDING; i++) {
        if (pending[i].work != NULL) {
            kernel_report(DRIVER_LEAK, "work is still pending when the device goes. Cancel it.");
        }
        pending[i].work = NULL;
    }
}
