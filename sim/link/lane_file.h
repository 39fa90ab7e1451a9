/* The $readmemh files of a link's lanes; docs/stimulus.md has the layouts. */
#ifndef SIM_LINK_LANE_FILE_H
#define SIM_LINK_LANE_FILE_H

#include "mirasim/mirasim.h"

/* Then the link, the form, the lanes and the bits a second on each. */
#define LANE_FILE_SIGNATURE "// mirasim lanes 1"
/* Then an LVDS or DVP record's header in hexadecimal. Its words follow. */
#define LANE_FILE_RECORD "// record "

enum lane_form { LANE_BITS, LANE_BYTES, LANE_FORM_COUNT };

/* Where the fields of a line begin. */
enum {
    LANE_FILE_LANES = 4,
    DPHY_BITS_ACTIVE = 4,
    DPHY_BITS_LOW_POWER = 8,
    DPHY_BITS_CLOCK = 16,
    DPHY_BYTES_VALID = 32,
    DPHY_BYTES_ACTIVE = 36,
    WORD_FIELD_BITS = 12,
    WORDS_VALID = 48,
    DPHY_SYNC_BYTE = 0xB8
};

static inline const char *lane_form_name(enum lane_form form)
{
    return form == LANE_BITS ? "bits" : "bytes";
}

static inline const char *lane_link_name(mirasim_link_type type)
{
    static const char *const NAMES[] = {"csi2", "lvds", "dvp", "chips"};
    return NAMES[type];
}

#endif
