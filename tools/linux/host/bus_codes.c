#include "tools/linux/host/driver.h"

#include "sim/core/util.h"

#include <linux/media-bus-format.h>
#include <string.h>
#include <strings.h>

/* clang-format off */
#define CODE(name, bits, filter) {MEDIA_BUS_FMT_##name, bits, #name, filter}
#define DEPTH(bits)                                                                                \
    CODE(Y##bits##_1X##bits, bits, ""), CODE(SBGGR##bits##_1X##bits, bits, "BGGR"),                \
    CODE(SGBRG##bits##_1X##bits, bits, "GBRG"), CODE(SGRBG##bits##_1X##bits, bits, "GRBG"),        \
    CODE(SRGGB##bits##_1X##bits, bits, "RGGB")
/* clang-format on */

static const struct bus_code CODES[] = {DEPTH(8), DEPTH(10), DEPTH(12), DEPTH(14)};

const struct bus_code *bus_code_find(uint32_t code)
{
    for (size_t i = 0; i < COUNT_OF(CODES); i++) {
        if (CODES[i].code == code) {
            return &CODES[i];
        }
    }
    return NULL;
}

/* With or without MEDIA_BUS_FMT_ and the part from the underscore on. */
const struct bus_code *bus_code_named(const char *name)
{
    static const char PREFIX[] = "MEDIA_BUS_FMT_";
    name += strncasecmp(name, PREFIX, sizeof PREFIX - 1) == 0 ? sizeof PREFIX - 1 : 0;
    const size_t size = strlen(name);
    for (size_t i = 0; i < COUNT_OF(CODES); i++) {
        if (strncasecmp(CODES[i].name, name, size) == 0 && strchr("_", CODES[i].name[size])) {
            return &CODES[i];
        }
    }
    return NULL;
}
