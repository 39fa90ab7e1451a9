/* Time, sleeps, locks and deferred work. There is one thread, and its time is virtual. */
#ifndef KERNEL_SCHEDULING_H
#define KERNEL_SCHEDULING_H

#include "maths.h"

typedef s64 ktime_t;

/* Reading the time takes a microsecond, so that a loop which only watches it ends. */
ktime_t ktime_get(void);
#define ktime_get_ns() ((u64)ktime_get())
#define ktime_get_boottime ktime_get
#define ktime_add_us(time, us) ((time) + (s64)(us)*NSEC_PER_USEC)
#define ktime_add_ms(time, ms) ((time) + (s64)(ms)*NSEC_PER_MSEC)
#define ktime_sub(a, b) ((a) - (b))
#define ktime_to_ns(time) (time)
#define ktime_to_us(time) ((time) / NSEC_PER_USEC)
#define ktime_to_ms(time) ((time) / NSEC_PER_MSEC)
#define ktime_us_delta(a, b) ktime_to_us((a) - (b))
#define ktime_ms_delta(a, b) ktime_to_ms((a) - (b))
#define ktime_after(a, b) ((a) > (b))
#define ktime_before(a, b) ((a) < (b))
#define ktime_compare(a, b) clamp((a) - (b), -1, 1)

#define HZ 1000
#define jiffies ((unsigned long)ktime_to_ms(ktime_get()))
#define msecs_to_jiffies(ms) ((unsigned long)(ms))
#define usecs_to_jiffies(us) DIV_ROUND_UP((unsigned long)(us), 1000)
#define jiffies_to_msecs(ticks) ((unsigned int)(ticks))
#define time_after(a, b) ((long)((b) - (a)) < 0)
#define time_before(a, b) time_after(b, a)
#define time_after_eq(a, b) (!time_before(a, b))
#define time_is_after_jiffies(time) time_after(time, jiffies)
#define time_is_before_jiffies(time) time_before(time, jiffies)

/* Each takes the shortest time that the kernel promises. */
void ndelay(unsigned long ns);
void udelay(unsigned long us);
void fsleep(unsigned long us);
void usleep_range(unsigned long least_us, unsigned long most_us);
void msleep(unsigned int ms);
unsigned long msleep_interruptible(unsigned int ms);
#define mdelay(ms) msleep(ms)
#define ssleep(seconds) msleep((seconds)*1000)
#define cpu_relax() ndelay(100)
#define might_sleep() ((void)0)

#define read_poll_timeout(read, value, condition, sleep_us, timeout_us, sleep_first, ...)          \
    ({                                                                                             \
        const ktime_t deadline_ = ktime_add_us(ktime_get(), timeout_us);                           \
        fsleep((sleep_first) ? (sleep_us) : 0);                                                    \
        for (;;) {                                                                                 \
            const bool late_ = (timeout_us) != 0 && ktime_get() > deadline_;                       \
            (value) = read(__VA_ARGS__);                                                           \
            if ((condition) || late_) {                                                            \
                break;                                                                             \
            }                                                                                      \
            fsleep(sleep_us);                                                                      \
        }                                                                                          \
        (condition) ? 0 : -ETIMEDOUT;                                                              \
    })
#define read_poll_timeout_atomic read_poll_timeout
#define readx_poll_timeout(read, argument, value, condition, sleep_us, timeout_us)                 \
    read_poll_timeout(read, value, condition, sleep_us, timeout_us, false, argument)

/* ---- Locks ---- */

struct mutex {
    const char *holder; /* the function that locked it */
};

struct lock_class_key {
    char unused;
};

#define DEFINE_MUTEX(name) struct mutex name = {NULL}
void mutex_init(struct mutex *mutex);
void mutex_destroy(struct mutex *mutex);
struct mutex *kernel_lock(struct mutex *mutex, const char *function);
void kernel_unlock(struct mutex *mutex, const char *function);
void kernel_assert_held(const struct mutex *mutex, const char *function);
#define mutex_lock(mutex) ((void)kernel_lock(mutex, __func__))
#define mutex_unlock(mutex) kernel_unlock(mutex, __func__)
#define mutex_is_locked(mutex) ((mutex)->holder != NULL)
#define mutex_trylock(mutex) (!mutex_is_locked(mutex) && kernel_lock(mutex, __func__) != NULL)
#define mutex_lock_interruptible(mutex) (kernel_lock(mutex, __func__) == NULL)
#define devm_mutex_init(device, mutex) (mutex_init(mutex), 0)
#define lockdep_assert_held(mutex) kernel_assert_held(mutex, __func__)

static inline void kernel_end_guard(struct mutex **mutex)
{
    mutex_unlock(*mutex);
}

#define KERNEL_GUARD(name) struct mutex *name __attribute__((cleanup(kernel_end_guard), unused))
#define KERNEL_LOCK_HERE(mutex) kernel_lock(mutex, __func__)
#define guard(kind) KERNEL_GUARD(KERNEL_PASTE(guard_, __COUNTER__)) = KERNEL_LOCK_HERE
#define scoped_guard(kind, mutex)                                                                  \
    for (KERNEL_GUARD(guard_) = KERNEL_LOCK_HERE(mutex), *once_ = guard_; once_; once_ = NULL)

typedef struct mutex spinlock_t;
#define DEFINE_SPINLOCK DEFINE_MUTEX
#define spin_lock_init mutex_init
#define spin_lock mutex_lock
#define spin_unlock mutex_unlock
#define spin_lock_irqsave(lock, flags) ((flags) = 0, mutex_lock(lock))
#define spin_unlock_irqrestore(lock, flags) ((void)(flags), mutex_unlock(lock))

typedef struct {
    int counter;
} atomic_t;

#define atomic_read(atomic) ((atomic)->counter)
#define atomic_set(atomic, value) ((atomic)->counter = (value))
#define atomic_inc(atomic) (++(atomic)->counter)
#define atomic_dec(atomic) (--(atomic)->counter)
#define atomic_inc_return atomic_inc
#define atomic_dec_return atomic_dec

/* ---- Work runs between calls into the driver, never within one. ---- */

struct work_struct {
    void (*func)(struct work_struct *work);
};

struct delayed_work {
    struct work_struct work;
};

bool kernel_queue_work(struct work_struct *work, unsigned long delay_ms);
bool kernel_requeue_work(struct work_struct *work, unsigned long delay_ms);
bool work_pending(const struct work_struct *work);
bool cancel_work_sync(struct work_struct *work);
bool flush_work(struct work_struct *work);
#define INIT_WORK(item, function) ((item)->func = (function))
#define INIT_DELAYED_WORK(item, function) INIT_WORK(&(item)->work, function)
#define to_delayed_work(item) container_of(item, struct delayed_work, work)
#define schedule_work(item) kernel_queue_work(item, 0)
#define schedule_delayed_work(item, delay) kernel_queue_work(&(item)->work, delay)
#define cancel_delayed_work(item) cancel_work_sync(&(item)->work)
#define cancel_delayed_work_sync cancel_delayed_work
#define flush_delayed_work(item) flush_work(&(item)->work)
#define delayed_work_pending(item) work_pending(&(item)->work)

/* The system's queues are all one. */
struct workqueue_struct;
#define system_wq ((struct workqueue_struct *)NULL)
#define system_long_wq system_wq
#define system_unbound_wq system_wq
#define system_freezable_wq system_wq
#define system_power_efficient_wq system_wq
#define queue_work(queue, item) ((void)(queue), schedule_work(item))
#define queue_delayed_work(queue, item, delay) ((void)(queue), schedule_delayed_work(item, delay))
#define mod_delayed_work(queue, item, delay)                                                       \
    ((void)(queue), kernel_requeue_work(&(item)->work, delay))

struct device;
int devm_work_autocancel(struct device *dev, struct work_struct *work,
                         void (*function)(struct work_struct *work));
#define devm_delayed_work_autocancel(dev, item, function)                                          \
    devm_work_autocancel(dev, &(item)->work, function)

#endif
