/*
 * Runs an unmodified Linux V4L2 sensor driver against a sensor, for tests of that driver.
 *
 * Build the driver into a module with the CMake function mirasim_add_linux_driver(), load it for an
 * unpowered sensor, and make the calls that the kernel would. The driver's regulators, clock and
 * GPIOs move the sensor's rails and pins, and its sleeps pass in virtual time. What it does wrong
 * joins the board's diagnostics. The rules of mirasim.h on ownership, growth and threads apply.
 *
 * Errors. A call that returns an int gives 0 or a negative errno value, as in the kernel, and
 * mirasim_board_error() gives the sentence. Once the driver has deadlocked, hung or hit a BUG(),
 * every call into it gives -ENOTRECOVERABLE. A driver that crashes takes the process with it.
 */
#ifndef MIRASIM_LINUX_DRIVER_H
#define MIRASIM_LINUX_DRIVER_H

#include "mirasim.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef struct mirasim_driver mirasim_driver;

/* Each load has its own copy of the module's variables. Nothing of the driver runs yet. */
MIRASIM_API int mirasim_driver_load(mirasim_sensor *sensor, const char *module_path,
                                    mirasim_driver **loaded);
/* Before its board is destroyed. It does not call the driver's remove(). Takes NULL too. */
MIRASIM_API void mirasim_driver_unload(mirasim_driver *driver);

/* What it can report besides the model's rules; NULL past the last. */
MIRASIM_API const mirasim_rule *mirasim_driver_rule_at(size_t index);

/* ---- The board as the driver finds it. Set these before the probe. ---- */

/*
 * A device-tree property of the sensor's node or of its endpoint. The value is a string, numbers
 * with commas between them, or "" for a flag. NULL removes the property.
 */
MIRASIM_API int mirasim_driver_set_property(mirasim_driver *driver, const char *name,
                                            const char *value);
/* Gives the board a fixed oscillator, which clk_set_rate() cannot change. */
MIRASIM_API int mirasim_driver_set_clock_hz(mirasim_driver *driver, uint32_t hz);

/* One line of the kernel log. Its level is the kernel's: 3 error, 4 warning, 6 info, 7 debug. */
typedef void mirasim_driver_log_fn(void *user, int level, const char *text);
MIRASIM_API void mirasim_driver_on_log(mirasim_driver *driver, mirasim_driver_log_fn *callback,
                                       void *user);

/* ---- Its life ---- */

/* It may be probed again after a failure or a removal. */
MIRASIM_API int mirasim_driver_probe(mirasim_driver *driver);
MIRASIM_API int mirasim_driver_start(mirasim_driver *driver);
MIRASIM_API int mirasim_driver_stop(mirasim_driver *driver);
/* System sleep. No work runs meanwhile; start, stop and remove resume first. */
MIRASIM_API int mirasim_driver_suspend(mirasim_driver *driver);
MIRASIM_API int mirasim_driver_resume(mirasim_driver *driver);
/* Stops the stream first. Like a failed probe, it reports what was left on or allocated. */
MIRASIM_API int mirasim_driver_remove(mirasim_driver *driver);
/* As mirasim_board_advance_ps(), but autosuspend and the driver's delayed work run when due. */
MIRASIM_API int mirasim_driver_advance_ps(mirasim_driver *driver, uint64_t duration_ps);

/*
 * ---- Formats and controls, once probed ----
 *
 * A format or a control that is returned is valid until the next call that returns one.
 */

typedef struct mirasim_driver_format {
    uint32_t code;         /* MEDIA_BUS_FMT_ of <linux/media-bus-format.h> */
    const char *code_name; /* such as "Y10_1X10"; "" unless it is a raw format */
    uint32_t width;
    uint32_t height;
} mirasim_driver_format;

/* Each bus code with each of its sizes, or the largest of a range; NULL past the last. */
MIRASIM_API const mirasim_driver_format *mirasim_driver_format_at(mirasim_driver *driver,
                                                                  size_t index);
/* NULL on failure. */
MIRASIM_API const mirasim_driver_format *mirasim_driver_active_format(mirasim_driver *driver);
/* A 0 keeps that part. As in V4L2, the driver takes the nearest format that it has. */
MIRASIM_API int mirasim_driver_set_format(mirasim_driver *driver, uint32_t code, uint32_t width,
                                          uint32_t height);

typedef struct mirasim_driver_control {
    uint32_t id;      /* V4L2_CID_ of <linux/v4l2-controls.h> */
    const char *name; /* as v4l2-ctl spells it, such as "vertical_blanking" */
    uint32_t type;    /* V4L2_CTRL_TYPE_ of <linux/videodev2.h> */
    uint32_t flags;   /* V4L2_CTRL_FLAG_ */
    int64_t minimum;
    int64_t maximum;
    uint64_t step;
    int64_t default_value;
    int64_t value; /* as last set or read */
} mirasim_driver_control;

/* In order of creation; NULL past the last. */
MIRASIM_API const mirasim_driver_control *mirasim_driver_control_at(mirasim_driver *driver,
                                                                    size_t index);
/* By its name, the end of its V4L2_CID_ name such as "vblank", or its id as text; else NULL. */
MIRASIM_API const mirasim_driver_control *mirasim_driver_find_control(mirasim_driver *driver,
                                                                      const char *name);
/* As in V4L2, an integer is brought into its range. */
MIRASIM_API int mirasim_driver_set_control(mirasim_driver *driver, const char *name, int64_t value);
/* Asks the driver if the control is volatile. */
MIRASIM_API int mirasim_driver_get_control(mirasim_driver *driver, const char *name,
                                           int64_t *value);

/*
 * Compares a frame of its sensor with what the driver claims, and raises a diagnostic for each
 * difference. False if there is one. Call it from the frame callback.
 */
MIRASIM_API bool mirasim_driver_check_frame(mirasim_driver *driver, const mirasim_frame *frame);

#ifdef __cplusplus
}
#endif

#endif
