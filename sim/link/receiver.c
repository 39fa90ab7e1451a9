#include "sim/link/receiver.h"

#include "sim/link/csi2_receiver.h"
#include "sim/link/lane_receiver.h"
#include "sim/link/lvds_dvp_receiver.h"
#include "sim/link/manchester_receiver.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

/* CSI-2 comes last: it is what a stream is taken for when nothing else fits. */
static const struct receiver_kind *const KINDS[] = {
    &LANE_RECEIVER,  &LVDS_RECEIVER,    &DVP_RECEIVER,
    &CHIPS_RECEIVER, &SAMPLES_RECEIVER, &CSI2_RECEIVER,
};

void link_report(const struct link_listener *listener, uint64_t offset, const char *id,
                 const char *format, ...)
{
    if (listener->on_violation == NULL) {
        return;
    }
    char message[256];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);
    listener->on_violation(listener->user, &(struct link_violation){offset, id, message});
}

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
