/* Runtime and system power management, of the one device that has any. */
#include "tools/linux/kernel/internal.h"

static struct {
    struct device *dev;
    int users;
    int disable_depth;
    bool active;
    bool active_when_disabled;
    bool changing; /* within one of the driver's callbacks */
    int error;     /* of a callback; it sticks until the status is set */
    bool no_callbacks;
    bool forbidden;
    bool forced;
    bool autosuspend;
    int delay_ms;
    bool has_been_busy; /* else it has been idle since the machine booted */
    u64 last_busy_ps;
    bool asleep;
    struct work_struct idle_work;
    struct work_struct autosuspend_work;
} pm;

static void run_idle_work(struct work_struct *work)
{
    pm_runtime_idle(pm.dev);
}

static void run_autosuspend_work(struct work_struct *work)
{
    pm_runtime_autosuspend(pm.dev);
}

static void cancel_requests(void)
{
    cancel_work_sync(&pm.idle_work);
    cancel_work_sync(&pm.autosuspend_work);
}

/* The kernel keeps both for the next probe, which then misbehaves. */
void runtime_pm_report_leaks(const char *when)
{
    if (pm.disable_depth == 0) {
        kernel_report(DRIVER_LEAK,
                      "runtime PM is still enabled after %s. Call pm_runtime_disable().", when);
    }
    const int held = pm.users - pm.forbidden;
    if (held > 0) {
        kernel_report(DRIVER_LEAK, "%d runtime-PM reference%s still held after %s.", held,
                      held == 1 ? " is" : "s are", when);
    }
}

void runtime_pm_reset(struct device *dev)
{
    cancel_requests();
    memset(&pm, 0, sizeof pm);
    pm.dev = dev;
    pm.disable_depth = 1;
    INIT_WORK(&pm.idle_work, run_idle_work);
    INIT_WORK(&pm.autosuspend_work, run_autosuspend_work);
}

static const struct dev_pm_ops *callbacks(void)
{
    static const struct dev_pm_ops NONE;
    return pm.dev->driver->pm != NULL && !pm.no_callbacks ? pm.dev->driver->pm : &NONE;
}

static int run(int (*callback)(struct device *dev))
{
    return callback != NULL ? callback(pm.dev) : 0;
}

static int change_to(bool active)
{
    if (pm.changing) {
        kernel_abandon(DRIVER_DEADLOCK, "a runtime-PM callback waits for runtime PM itself.");
    }
    pm.changing = true;
    const int result = run(active ? callbacks()->runtime_resume : callbacks()->runtime_suspend);
    pm.changing = false;
    pm.active = result == 0 ? active : !active;
    pm.error = result == -EAGAIN || result == -EBUSY ? 0 : result;
    return result;
}

/* 0 if it may suspend, and 1 if it already has. */
static int check_suspend(void)
{
    if (pm.error != 0 || pm.disable_depth > 0) {
        return pm.error != 0 ? -EINVAL : -EACCES;
    }
    return pm.users > 0 || pm.changing ? -EAGAIN : !pm.active;
}

int pm_runtime_resume(struct device *dev)
{
    if (pm.error != 0 || pm.disable_depth > 0) {
        return pm.error != 0 ? -EINVAL : pm.active && pm.active_when_disabled ? 1 : -EACCES;
    }
    if (pm.active && !pm.changing) {
        return 1;
    }
    const int result = change_to(true);
    pm_runtime_mark_last_busy(dev);
    pm_request_idle(dev);
    return result;
}

int pm_runtime_suspend(struct device *dev)
{
    const int obstacle = check_suspend();
    return obstacle != 0 ? obstacle : change_to(false);
}

int pm_runtime_autosuspend(struct device *dev)
{
    if (!pm.autosuspend || check_suspend() != 0) {
        return pm_runtime_suspend(dev);
    }
    const u64 due_ps = pm.last_busy_ps + (u64)pm.delay_ms * MIRASIM_MS;
    if (!pm.has_been_busy || due_ps <= kernel_host->now_ps(kernel_host)) {
        return pm_runtime_suspend(dev);
    }
    work_queue_at(&pm.autosuspend_work, due_ps);
    return 0;
}

int pm_runtime_idle(struct device *dev)
{
    int obstacle = check_suspend();
    obstacle = obstacle == 0 ? run(callbacks()->runtime_idle) : obstacle;
    return obstacle == 0 ? pm_runtime_autosuspend(dev) : obstacle == 1 ? -EAGAIN : obstacle;
}

int pm_request_idle(struct device *dev)
{
    const int obstacle = check_suspend();
    if (obstacle == 0) {
        work_queue_at(&pm.idle_work, 0);
    }
    return obstacle == 1 ? -EAGAIN : obstacle;
}

int pm_request_autosuspend(struct device *dev)
{
    const int obstacle = check_suspend();
    if (obstacle == 0) {
        cancel_work_sync(&pm.idle_work);
        work_queue_at(&pm.autosuspend_work, 0);
    }
    return obstacle;
}

void pm_runtime_enable(struct device *dev)
{
    if (pm.disable_depth == 0) {
        kernel_report(DRIVER_UNBALANCED, "runtime PM is enabled twice.");
    } else {
        pm.disable_depth--;
    }
}

void pm_runtime_disable(struct device *dev)
{
    cancel_requests();
    if (pm.disable_depth++ == 0) {
        pm.active_when_disabled = pm.active;
    }
}

static void disable_managed(void *dev)
{
    pm_runtime_dont_use_autosuspend(dev);
    pm_runtime_disable(dev);
}

int devm_pm_runtime_enable(struct device *dev)
{
    pm_runtime_enable(dev);
    return devm_add_action_or_reset(dev, disable_managed, dev);
}

int devm_pm_runtime_set_active_enabled(struct device *dev)
{
    const int result = pm_runtime_set_active(dev);
    return result != 0 ? result : devm_pm_runtime_enable(dev);
}

static int set_status(bool active)
{
    if (pm.disable_depth == 0 && pm.error == 0) {
        return -EAGAIN;
    }
    pm.active = active;
    pm.error = 0;
    return 0;
}

int pm_runtime_set_active(struct device *dev)
{
    return set_status(true);
}

int pm_runtime_set_suspended(struct device *dev)
{
    return set_status(false);
}

bool pm_runtime_enabled(struct device *dev)
{
    return pm.disable_depth == 0;
}

bool pm_runtime_active(struct device *dev)
{
    return (pm.active && !pm.changing) || pm.disable_depth > 0;
}

bool pm_runtime_status_suspended(struct device *dev)
{
    return !pm.active && !pm.changing;
}

bool pm_runtime_suspended(struct device *dev)
{
    return pm_runtime_status_suspended(dev) && pm.disable_depth == 0;
}

void pm_runtime_no_callbacks(struct device *dev)
{
    pm.no_callbacks = true;
}

void pm_runtime_forbid(struct device *dev)
{
    if (!pm.forbidden) {
        pm.forbidden = true;
        pm_runtime_get_sync(dev);
    }
}

void pm_runtime_allow(struct device *dev)
{
    if (pm.forbidden) {
        pm.forbidden = false;
        pm_runtime_put(dev);
    }
}

void pm_runtime_get_noresume(struct device *dev)
{
    pm.users++;
}

static void put_managed(void *dev)
{
    pm_runtime_put_noidle(dev);
}

int devm_pm_runtime_get_noresume(struct device *dev)
{
    pm_runtime_get_noresume(dev);
    return devm_add_action_or_reset(dev, put_managed, dev);
}

int pm_runtime_get_sync(struct device *dev)
{
    pm.users++;
    return pm_runtime_resume(dev);
}

int pm_runtime_resume_and_get(struct device *dev)
{
    const int result = pm_runtime_get_sync(dev);
    pm.users -= result < 0;
    return min(result, 0);
}

int kernel_get_if_active(struct device *dev, bool even_if_unused)
{
    if (pm.disable_depth > 0) {
        return -EINVAL;
    }
    const bool taken = pm_runtime_active(dev) && (even_if_unused || pm.users > 0);
    pm.users += taken;
    return taken;
}

int pm_runtime_get_if_in_use(struct device *dev)
{
    return kernel_get_if_active(dev, false);
}

void pm_runtime_put_noidle(struct device *dev)
{
    pm.users -= pm.users > 0;
}

static int put_then(int (*next)(struct device *dev))
{
    if (pm.users == 0) {
        kernel_report(DRIVER_UNBALANCED, "a runtime-PM reference is put that was not taken. "
                                         "pm_runtime_get_if_in_use() takes none if it is below 1.");
        return -EINVAL;
    }
    return --pm.users == 0 ? next(pm.dev) : 0;
}

int pm_runtime_put(struct device *dev)
{
    return put_then(pm_request_idle);
}

int pm_runtime_put_sync(struct device *dev)
{
    return put_then(pm_runtime_idle);
}

int pm_runtime_put_sync_suspend(struct device *dev)
{
    return put_then(pm_runtime_suspend);
}

int __pm_runtime_put_autosuspend(struct device *dev)
{
    return put_then(pm_request_autosuspend);
}

/* These two mark the device as busy, as they do in the newest kernels. */
int pm_runtime_put_autosuspend(struct device *dev)
{
    pm_runtime_mark_last_busy(dev);
    return put_then(pm_request_autosuspend);
}

int pm_runtime_put_sync_autosuspend(struct device *dev)
{
    pm_runtime_mark_last_busy(dev);
    return put_then(pm_runtime_autosuspend);
}

void pm_runtime_mark_last_busy(struct device *dev)
{
    pm.has_been_busy = true;
    pm.last_busy_ps = kernel_host->now_ps(kernel_host);
}

/* A negative delay holds a reference. */
static void set_autosuspend(bool used, int delay_ms)
{
    const bool holds = used && delay_ms < 0;
    pm.users += holds - (pm.autosuspend && pm.delay_ms < 0);
    pm.autosuspend = used;
    pm.delay_ms = delay_ms;
    (holds ? pm_runtime_resume : pm_runtime_idle)(pm.dev);
}

void pm_runtime_set_autosuspend_delay(struct device *dev, int ms)
{
    set_autosuspend(pm.autosuspend, ms);
}

void pm_runtime_use_autosuspend(struct device *dev)
{
    set_autosuspend(true, pm.delay_ms);
}

void pm_runtime_dont_use_autosuspend(struct device *dev)
{
    set_autosuspend(false, pm.delay_ms);
}

/* Its callbacks see the device as active, and their errors do not stick. */
int pm_runtime_force_suspend(struct device *dev)
{
    pm_runtime_disable(dev);
    const int result = pm.active ? run(callbacks()->runtime_suspend) : 0;
    if (result != 0) {
        pm_runtime_enable(dev);
        return result;
    }
    pm.forced = pm.active && pm.users > 1;
    pm.active = false;
    return 0;
}

int pm_runtime_force_resume(struct device *dev)
{
    int result = 0;
    if (pm.forced && !pm.active) {
        pm.active = true;
        result = run(callbacks()->runtime_resume);
        pm.active = result == 0;
        pm_runtime_mark_last_busy(dev);
    }
    pm.forced = false;
    pm_runtime_enable(dev);
    return result;
}

bool system_is_asleep(void)
{
    return pm.asleep;
}

/*
 * The core holds a reference for as long as the system sleeps, and disables runtime PM after the
 * first phase. If a phase fails, those before it are undone.
 */
int system_sleep(struct device *dev, bool enter)
{
    enum { PHASES = 3 };
    if (enter == pm.asleep) {
        return kernel_refuse(-EALREADY, enter ? "it is already suspended" : "it is not suspended");
    }
    const struct dev_pm_ops ops =
        dev->driver->pm != NULL ? *dev->driver->pm : (struct dev_pm_ops){0};
    int (*const down[PHASES])(struct device *) = {ops.suspend, ops.suspend_late, ops.suspend_noirq};
    int (*const up[PHASES])(struct device *) = {ops.resume, ops.resume_early, ops.resume_noirq};
    int done = enter ? 0 : PHASES;
    int result = 0;
    pm.users += enter;
    while (done < PHASES && (result = run(down[done])) == 0) {
        if (done++ == 0) {
            pm_runtime_disable(dev);
        }
    }
    pm.asleep = enter && result == 0;
    while (!pm.asleep && done > 0) {
        if (--done == 0) {
            pm_runtime_enable(dev);
        }
        const int woken = run(up[done]);
        result = result != 0 ? result : woken;
    }
    if (!pm.asleep) {
        pm_runtime_put(dev);
    }
    return result;
}
