#include "sim/link/receiver.h"

#include "sim/link/csi2_receiver.h"
#include "sim/link/lane_receiver.h"
#include "sim/link/lvds_dvp_receiver.h"
#include "sim/link/manchester_receiver.h"

#include <string.h>
#include <strings.h>

/* CSI-2 comes last: it is what a stream is taken for when nothing else fits. */
static const struct receiver_kind *const KINDS[] = {
    &LANE_RECEIVER,  &LVDS_RECEIVER,    &DVP_RECEIVER,
    &CHIPS_RECEIVER, &SAMPLES_RECEIVER, &CSI2_RECEIVER,
};

const struct receiver_kind *receiver_kind_at(size_t index)
{
    return index < sizeof KINDS / sizeof(const struct receiver_kind *) ? KINDS[index] : NULL;
}

const struct receiver_kind *receiver_kind_named(const char *extension)
{
    const struct receiver_kind *kind = NULL;
    for (size_t i = 0; (kind = receiver_kind_at(i)) != NULL; i++) {
        if (strcasecmp(kind->extension, extension) == 0) {
            break;
        }
    }
    return kind;
}

const struct receiver_kind *receiver_kind_for(const char *path, const uint8_t *head, size_t size)
{
    const struct receiver_kind *kind = NULL;
    for (size_t i = 0; (kind = receiver_kind_at(i)) != NULL; i++) {
        if (kind->recognises != NULL && kind->recognises(head, size)) {
            return kind;
        }
    }
    const char *dot = strrchr(path, '.');
    kind = dot != NULL ? receiver_kind_named(dot + 1) : NULL;
    return kind != NULL ? kind : &CSI2_RECEIVER;
}
