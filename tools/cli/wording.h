/* Values as people read them. */
#ifndef TOOLS_CLI_WORDING_H
#define TOOLS_CLI_WORDING_H

#include "mirasim/mirasim.h"

/* Returned by value, so that several can be arguments of one call. */
struct phrase {
    char text[48];
};

/* In milliseconds, cut to this many decimals (1 to 9). */
struct phrase wording_time_ms(uint64_t time_ps, int decimals);
/* In the unit that suits it. */
struct phrase wording_duration(uint64_t duration_ps);
struct phrase wording_size(uint64_t bytes);
/* "1 frame", "2 frames". */
struct phrase wording_count(uint64_t count, const char *noun);

const char *wording_severity(mirasim_severity severity);
const char *wording_link_type(mirasim_link_type type);
/* Of a CSI-2 data type, 0 to 63. */
const char *wording_packet_type(uint32_t type);

#endif
