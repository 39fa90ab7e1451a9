/* What the parts of our kernel share. */
#ifndef TOOLS_LINUX_KERNEL_INTERNAL_H
#define TOOLS_LINUX_KERNEL_INTERNAL_H

/* Ahead of the kernel's macros, some of which have the C library's names. */
#include <ctype.h>
#include <errno.h>
#include <setjmp.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#define MIRASIM_KERNEL_ITSELF
#include "tools/linux/include/mirasim_kernel.h"
#include "tools/linux/module.h"

extern struct module_host *kernel_host;

/* entry.c */
__printf(2, 3) void kernel_report(enum driver_rule rule, const char *format, ...);
/* Reports, and leaves the call into the driver for good. */
_Noreturn __printf(2, 3) void kernel_abandon(enum driver_rule rule, const char *format, ...);
/* After time has passed. It does not return if the call was cancelled or has taken too long. */
void kernel_check_progress(void);
/* Explains the failure of the call under way. Returns the error. */
int kernel_refuse(int error, const char *cause);
/* An entry for a value whose comparisons tell what the driver wants. */
void kernel_watch(enum wish wish, u64 value);

/* memory.c */
void memory_release_managed(void);
void memory_report_leaks(const char *when);
void memory_free_all(void);

/* scheduling.c */
void work_queue_at(struct work_struct *work, u64 due_ps);
/* Returns when the next is due, or UINT64_MAX. */
u64 work_run_due(void);
void work_forget_all(void);
void locks_report_held(const char *what);

/* i2c.c */
int i2c_bind(void);
void i2c_unbind(void);
/* NULL unless bound. */
struct device *i2c_bound_device(void);

/* firmware.c */
void firmware_attach(struct device *dev, const char *compatible);
void firmware_add_claims(struct claims *claims);

/* supplies.c */
void supplies_report_left_on(const char *when);

/* runtime_pm.c */
void runtime_pm_reset(struct device *dev);
void runtime_pm_report_leaks(const char *when);
int system_sleep(struct device *dev, bool enter);
bool system_is_asleep(void);

/* standard_controls.c */
struct standard_control {
    u32 id;
    const char *symbol;
    const char *name;
    enum v4l2_ctrl_type type;
    u32 flags;
};

/* NULL if we do not know it. */
const struct standard_control *standard_control_find(u32 id);

/* controls.c */
s64 control_value(const struct v4l2_ctrl *ctrl);
int control_serve(struct v4l2_ctrl_handler *handler, struct module_call *call);

/* subdev.c */
/* NULL until the driver registers one. */
struct v4l2_subdev *subdev_registered(void);
struct v4l2_subdev_state *subdev_create_state(struct v4l2_subdev *sd, struct mutex *lock,
                                              const char *owner);
u32 subdev_source_pad(const struct v4l2_subdev *sd);
#define OPERATION_OF(sd, group, name) ((sd)->ops->group != NULL ? (sd)->ops->group->name : NULL)

/* receiver.c, which does what a bridge driver and its application would */
int receiver_serve(struct v4l2_subdev *sd, struct module_call *call);
void receiver_close(struct v4l2_subdev *sd);

#endif
