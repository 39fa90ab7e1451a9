/*
 * A value change dump of one-bit wires, the only kind that PulseView takes. Changes may be given
 * out of order: they wait until vcd_writer_release().
 */
#ifndef SIM_IO_VCD_WRITER_H
#define SIM_IO_VCD_WRITER_H

#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>

#define VCD_SIGNATURE "$version mirasim"

/* Fine enough for D-PHY's low-power states, and coarse enough for sigrok, which samples every tick.
 */
enum { VCD_TICK_PS = 10000 };

struct vcd_writer;

/* NULL when out of memory. The stream stays the caller's. */
struct vcd_writer *vcd_writer_create(FILE *stream);
void vcd_writer_destroy(struct vcd_writer *writer);

/* Declarations come before all changes. A scope lasts until the next. */
void vcd_writer_scope(struct vcd_writer *writer, const char *name);
/* Wires are numbered from 0 as they are declared. False when out of memory. */
bool vcd_writer_declare(struct vcd_writer *writer, const char *name, bool level);

/* False when out of memory. A change too late for its time is written at the earliest left. */
bool vcd_writer_change(struct vcd_writer *writer, uint64_t time_ps, uint32_t wire, bool level);
/* Promises that no change before this time is still to come. */
void vcd_writer_release(struct vcd_writer *writer, uint64_t time_ps);
/* Writes the changes up to this time, and ends the dump just after it. */
void vcd_writer_finish(struct vcd_writer *writer, uint64_t time_ps);

#endif
