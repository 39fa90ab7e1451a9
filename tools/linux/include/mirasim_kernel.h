/*
 * The Linux kernel API that sensor drivers use, from 4.19 to the present. It is included ahead of
 * every driver, whose own #include lines then find empty files or the host's user-space headers.
 */
#ifndef MIRASIM_KERNEL_H
#define MIRASIM_KERNEL_H

#include "kernel/basics.h"
#include "kernel/device.h"
#include "kernel/firmware.h"
#include "kernel/i2c.h"
#include "kernel/maths.h"
#include "kernel/power.h"
#include "kernel/scheduling.h"
#include "kernel/v4l2_controls.h"
#include "kernel/v4l2_subdev.h"
#include "kernel/vendor.h"

#ifndef MIRASIM_KERNEL_ITSELF
/* The kernel's are long long, and the C library's long. */
#define uint64_t u64
#define int64_t s64

/*
 * The newest kernels give three pad operations one more argument. A driver written for them must
 * name its type, and doing so renames those members to their variants with that argument.
 */
#ifdef __clang__
#pragma clang diagnostic ignored "-Wignored-pragmas"
#endif
#define set_fmt set_fmt_for_client
#define get_selection get_selection_for_client
#define set_selection set_selection_for_client
#pragma push_macro("set_fmt")
#pragma push_macro("get_selection")
#pragma push_macro("set_selection")
#undef set_fmt
#undef get_selection
#undef set_selection
/* clang-format off */
#define v4l2_subdev_client_info                                                                    \
    _Pragma("pop_macro(\"set_fmt\")") _Pragma("pop_macro(\"get_selection\")")                      \
    _Pragma("pop_macro(\"set_selection\")") v4l2_subdev_client_info
/* clang-format on */
#endif

#endif
