#include "tools/cli/wording.h"

#include "sim/link/csi2.h"

#include <inttypes.h>
#include <stdio.h>

struct phrase wording_time_ms(uint64_t time_ps, int decimals)
{
    uint64_t fraction = time_ps % MIRASIM_MS;
    for (int i = decimals; i < 9; i++) {
        fraction /= 10;
    }
    struct phrase phrase;
    snprintf(phrase.text, sizeof phrase.text, "%" PRIu64 ".%0*" PRIu64 " ms", time_ps / MIRASIM_MS,
             decimals, fraction);
    return phrase;
}

struct phrase wording_duration(uint64_t duration_ps)
{
    const bool in_s = duration_ps >= MIRASIM_S;
    const bool in_ms = duration_ps >= MIRASIM_MS;
    const uint64_t unit_ps = in_s ? MIRASIM_S : in_ms ? MIRASIM_MS : MIRASIM_US;
    struct phrase phrase;
    snprintf(phrase.text, sizeof phrase.text, "%.3f %s", (double)duration_ps / (double)unit_ps,
             in_s    ? "s"
             : in_ms ? "ms"
                     : "us");
    return phrase;
}

struct phrase wording_size(uint64_t bytes)
{
    static const char *const UNITS[] = {"kB", "MB", "GB", "TB", "PB", "EB"};
    if (bytes < 1000) {
        return wording_count(bytes, "byte");
    }
    size_t unit = 0;
    for (; bytes >= 1000000; bytes /= 1000) {
        unit++;
    }
    struct phrase phrase;
    snprintf(phrase.text, sizeof phrase.text, "%.1f %s", (double)bytes / 1000, UNITS[unit]);
    return phrase;
}

struct phrase wording_count(uint64_t count, const char *noun)
{
    struct phrase phrase;
    snprintf(phrase.text, sizeof phrase.text, "%" PRIu64 " %s%s", count, noun,
             count == 1 ? "" : "s");
    return phrase;
}

const char *wording_severity(mirasim_severity severity)
{
    static const char *const NAMES[] = {[MIRASIM_SEVERITY_NOTE] = "note",
                                        [MIRASIM_SEVERITY_WARNING] = "warning",
                                        [MIRASIM_SEVERITY_ERROR] = "error"};
    return NAMES[severity];
}

const char *wording_link_type(mirasim_link_type type)
{
    switch (type) {
    case MIRASIM_LINK_CSI2:
        return "csi2";
    case MIRASIM_LINK_LVDS:
        return "lvds";
    case MIRASIM_LINK_DVP:
        return "dvp";
    case MIRASIM_LINK_MANCHESTER:
        return "manchester";
    }
    return "unknown";
}

const char *wording_packet_type(uint32_t type)
{
    static const char *const NAMES[64] = {
        [CSI2_FRAME_START] = "FS", [CSI2_FRAME_END] = "FE",      [CSI2_LINE_START] = "LS",
        [CSI2_LINE_END] = "LE",    [CSI2_EMBEDDED] = "embedded", [CSI2_RAW8] = "RAW8",
        [CSI2_RAW10] = "RAW10",    [CSI2_RAW12] = "RAW12"};
    return NAMES[type] != NULL ? NAMES[type] : type < CSI2_FIRST_LONG_TYPE ? "short" : "long";
}
