/* The output folder: the names of our files in it, and clearing those of an earlier run. */
#ifndef TOOLS_CLI_OUT_FOLDER_H
#define TOOLS_CLI_OUT_FOLDER_H

#include "mirasim/mirasim.h"
#include "sim/core/error.h"

#include <stddef.h>
#include <stdint.h>

#define REPORT_NAME "report.json"
#define RAW_NAME "frames.raw"
#define PACKED_RAW_NAME "frames-packed.raw"
#define PACKETS_NAME "packets.csv"
#define PACKETS_HEADING "start_ps,end_ps,offset,size,channel,type,name,field"
#define LANE_BITS_NAME "lanes-bits.hex"
#define LANE_BYTES_NAME "lanes-bytes.hex"
#define DIFFERENCE_NAME "diff.png"
#define SAMPLES_NAME "stream.samples"
#define TRACE_NAME "trace.txt"
#define VCD_NAME "trace.vcd"

enum { LINK_TYPE_COUNT = MIRASIM_LINK_MANCHESTER + 1 };
extern const char *const STREAM_NAMES[LINK_TYPE_COUNT];

struct path {
    char text[4096];
};

/* A path that is too long comes out as one that cannot be opened. */
struct path path_join(const char *folder, const char *name);
struct path frame_path(const char *folder, uint64_t index);
struct path preview_path(const char *folder, uint64_t index);

/* Files that must survive. NULL entries and names that are not files are passed over. */
struct inputs {
    const char *const *paths;
    size_t count;
};

/* The outputs of decode, of diff, and of a run. */
enum clearing { CLEAR_FRAMES = 1 << 0, CLEAR_DIFFERENCE = 1 << 1, CLEAR_ALL = 1 << 2 };

/* Makes the folder, with its parents, and checks that it can be written. */
bool out_folder_make(const char *folder, struct error *error);
/* Fails if clearing the folder, or writing to it, could destroy one of the inputs. */
bool out_folder_spares(const char *folder, enum clearing clearing, struct inputs inputs,
                       struct error *error);
/* CLEAR_ALL takes in the subfolders of a board's sensors. */
bool out_folder_clear(const char *folder, enum clearing clearing, struct error *error);

#endif
