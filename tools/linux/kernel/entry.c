/* The way into a module, and the ways out of a driver that cannot go on. */
#include "tools/linux/kernel/internal.h"

enum { PATIENCE_S = 30 };

struct module_host *kernel_host;

static struct {
    struct module_call *call;
    jmp_buf way_out;
    u64 began_ps;
    bool abandoned;
    u64 watched[WISH_COUNT];
} entry;

static __printf(2, 0) void report(enum driver_rule rule, const char *format, va_list arguments)
{
    char text[400];
    vsnprintf(text, sizeof text, format, arguments);
    kernel_host->report(kernel_host, rule, text);
}

void kernel_report(enum driver_rule rule, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    report(rule, format, arguments);
    va_end(arguments);
}

void kernel_abandon(enum driver_rule rule, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    report(rule, format, arguments);
    va_end(arguments);
    longjmp(entry.way_out, 1);
}

void kernel_check_progress(void)
{
    if (kernel_host->cancelled) {
        longjmp(entry.way_out, 1);
    }
    if (kernel_host->now_ps(kernel_host) - entry.began_ps > PATIENCE_S * MIRASIM_S) {
        kernel_abandon(DRIVER_HANG,
                       "%s has not returned after %d s of virtual time. Give its loops a timeout.",
                       entry.call->what, PATIENCE_S);
    }
}

int kernel_refuse(int error, const char *cause)
{
    entry.call->cause = cause;
    return error;
}

/*
 * A driver is compiled to show us its comparisons. What it compares its clock rate or its link
 * frequency with is what it would accept.
 */

void kernel_watch(enum wish wish, u64 value)
{
    entry.watched[wish] = value;
}

static void compared(u64 a, u64 b)
{
    for (enum wish wish = 0; wish < WISH_COUNT; wish++) {
        const u64 value = entry.watched[wish];
        if (value != 0 && a != b && (a == value || b == value)) {
            kernel_host->wished(kernel_host, wish, a == value ? b : a);
        }
    }
}

#define HOOK(name, type, body)                                                                     \
    void __sanitizer_cov_trace_##name(type a, type b);                                             \
    void __sanitizer_cov_trace_##name(type a, type b)                                              \
    {                                                                                              \
        body;                                                                                      \
    }
#define HOOKS(bytes, type)                                                                         \
    HOOK(cmp##bytes, type, compared(a, b)) HOOK(const_cmp##bytes, type, compared(a, b))
HOOKS(1, u8)
HOOKS(2, u16)
HOOKS(4, u32)
HOOKS(8, uint64_t)
HOOK(cmpf, float, (void)(a + b))
HOOK(cmpd, double, (void)(a + b))

/* The cases follow their number and their width. */
void __sanitizer_cov_trace_switch(uint64_t value, void *table);
void __sanitizer_cov_trace_switch(uint64_t value, void *table)
{
    const uint64_t *cases = table;
    for (u64 i = 0; i < cases[0]; i++) {
        compared(value, cases[2 + i]);
    }
}

static int serve(struct module_call *call)
{
    if (call->operation == OPERATION_RUN_WORK) {
        return 0;
    }
    struct device *dev = i2c_bound_device();
    if (call->operation == OPERATION_PROBE) {
        return dev == NULL ? i2c_bind() : kernel_refuse(-EBUSY, "it is already probed");
    }
    if (dev == NULL) {
        return kernel_refuse(-ENODEV, "the driver is not probed");
    }
    /* An application's calls that need the sensor can only come once the system is awake. */
    if (system_is_asleep() &&
        (call->operation == OPERATION_REMOVE || call->operation == OPERATION_START ||
         call->operation == OPERATION_STOP)) {
        system_sleep(dev, false);
    }
    if (call->operation == OPERATION_REMOVE) {
        i2c_unbind();
        return 0;
    }
    if (call->operation == OPERATION_SUSPEND || call->operation == OPERATION_RESUME) {
        return system_sleep(dev, call->operation == OPERATION_SUSPEND);
    }
    return subdev_registered() != NULL
               ? receiver_serve(subdev_registered(), call)
               : kernel_refuse(-ENODEV, "the driver has registered no V4L2 sub-device");
}

static int enter(struct module_host *host, struct module_call *call)
{
    kernel_host = host;
    entry.call = call;
    entry.began_ps = host->now_ps(host);
    if (entry.abandoned) {
        return kernel_refuse(-ENOTRECOVERABLE, "an earlier call never returned");
    }
    if (setjmp(entry.way_out) != 0) {
        entry.abandoned = true;
        return kernel_refuse(-ENOTRECOVERABLE, "it cannot return");
    }
    const int result = serve(call);
    locks_report_held(call->what);
    call->next_work_ps = system_is_asleep() ? UINT64_MAX : work_run_due();
    return min(result, 0);
}

/* The name is MODULE_ENTRY_NAME. */
MIRASIM_API const struct module_entry mirasim_module_entry = {MODULE_INTERFACE, enter,
                                                              memory_free_all};
