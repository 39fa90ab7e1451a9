#include "sim/link/manchester_receiver.h"

#include "sim/link/manchester_clock.h"

#include <stdlib.h>

struct receiver {
    struct manchester_framer *framer;
    struct manchester_clock clock; /* for samples */
    uint64_t size;
};

static void destroy(void *state)
{
    struct receiver *receiver = state;
    if (receiver != NULL) {
        free(receiver->framer);
        free(receiver);
    }
}

static struct receiver *create(const struct link_listener *listener, bool exact)
{
    struct receiver *receiver = calloc(1, sizeof *receiver);
    if (receiver == NULL) {
        return NULL;
    }
    receiver->clock.framer = receiver->framer = manchester_framer_create(listener, exact);
    if (receiver->framer == NULL) {
        destroy(receiver);
        return NULL;
    }
    return receiver;
}

static void *create_for_chips(enum isa isa, const struct link_listener *listener)
{
    (void)isa;
    return create(listener, true);
}

static void *create_for_samples(enum isa isa, const struct link_listener *listener)
{
    (void)isa;
    return create(listener, false);
}

static void feed_chips(void *state, const uint8_t *bytes, size_t size)
{
    struct receiver *receiver = state;
    for (size_t i = 0; i < size; i++) {
        manchester_framer_push(receiver->framer, bytes[i], receiver->size++);
    }
}

static void feed_samples(void *state, const uint8_t *bytes, size_t size)
{
    struct receiver *receiver = state;
    receiver->size += size;
    manchester_clock_feed(&receiver->clock, bytes, size);
}

static void finish(void *state)
{
    struct receiver *receiver = state;
    manchester_clock_finish(&receiver->clock);
    manchester_framer_finish(receiver->framer, receiver->size);
}

static bool finds_row(const struct receiver_kind *kind, const uint8_t *head, size_t size)
{
    struct receiver *receiver = kind->create(isa_best(), &(struct link_listener){0});
    if (receiver == NULL) {
        return false;
    }
    kind->feed(receiver, head, size);
    const bool found = manchester_framer_holds_row(receiver->framer);
    destroy(receiver);
    return found;
}

static bool recognises_chips(const uint8_t *head, size_t size)
{
    return finds_row(&CHIPS_RECEIVER, head, size);
}

/* Chips are samples too, at exactly one a chip. */
static bool recognises_samples(const uint8_t *head, size_t size)
{
    return finds_row(&SAMPLES_RECEIVER, head, size) && !recognises_chips(head, size);
}

const struct receiver_kind CHIPS_RECEIVER = {.extension = "chips",
                                             .title = "Manchester",
                                             .recognises = recognises_chips,
                                             .create = create_for_chips,
                                             .feed = feed_chips,
                                             .finish = finish,
                                             .destroy = destroy};

const struct receiver_kind SAMPLES_RECEIVER = {.extension = "samples",
                                               .title = "sampled Manchester",
                                               .recognises = recognises_samples,
                                               .create = create_for_samples,
                                               .feed = feed_samples,
                                               .finish = finish,
                                               .destroy = destroy};
