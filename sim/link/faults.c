#include "sim/link/faults.h"

#include "sim/core/portable_math.h"
#include "sim/core/util.h"
#include "sim/link/csi2.h"
#include "sim/link/lvds_dvp_record.h"
#include "sim/pixel/noise.h"

#include <stdlib.h>
#include <string.h>

enum { HEADER_BITS = 30, MOST_WORD_COUNT_ERROR = 16 };

const char *const FAULT_NAMES[FAULT_KIND_COUNT] = {
    "header-bit", "header-bits", "crc",  "word-count", "drop-line", "lose-fs",
    "lose-fe",    "cut-frame",   "sync", "skew",       "ber"};

struct armed_fault {
    struct fault fault;
    uint64_t key;
    uint32_t draws;
    bool placed;
    uint64_t sound_bits; /* before the next error */
};

struct fault_injector {
    struct armed_fault faults[MAX_FAULTS];
    size_t count;
    int64_t cut_frame;
    uint64_t hit_count;
    struct fault_hit hits[MAX_LISTED_HITS];

    /* The packet in hand. */
    struct lane_packet result;
    uint64_t frame;
    uint64_t offset;
    uint8_t bytes[CSI2_HEADER_SIZE + CSI2_MAX_PAYLOAD + CSI2_CRC_SIZE];
};

static uint32_t draw(struct armed_fault *armed, uint64_t choices)
{
    return (uint32_t)(noise_bits(armed->key, armed->draws++) % choices);
}

/* Geometrically distributed. */
static uint64_t draw_sound_bits(struct armed_fault *armed)
{
    const double chance = (noise_bits(armed->key, armed->draws++) + 0.5) * 0x1p-32;
    return (uint64_t)(portable_log2(chance) / portable_log2(1 - armed->fault.amount));
}

struct fault_injector *faults_create(const struct fault_list *list, uint64_t seed, uint64_t frames)
{
    struct fault_injector *injector = calloc(1, sizeof *injector);
    if (injector == NULL) {
        return NULL;
    }
    injector->count = list->count;
    injector->cut_frame = -1;
    for (size_t i = 0; i < list->count; i++) {
        struct armed_fault *armed = &injector->faults[i];
        *armed = (struct armed_fault){.fault = list->faults[i], .key = noise_key(seed, i)};
        if (armed->fault.kind == FAULT_BER) {
            armed->sound_bits = draw_sound_bits(armed);
        } else if (armed->fault.frame == FAULT_ANYWHERE) {
            armed->fault.frame = armed->fault.kind == FAULT_SKEW ? 0 : draw(armed, frames);
        }
    }
    return injector;
}

static void note_hit(struct fault_injector *injector, enum fault_kind kind, int64_t bit,
                     int32_t lane)
{
    const mirasim_packet *packet = injector->result.clean;
    if (injector->hit_count < MAX_LISTED_HITS) {
        injector->hits[injector->hit_count] = (struct fault_hit){
            kind, injector->frame, packet->line, injector->offset, packet->start_ps, bit, lane};
    }
    injector->hit_count++;
}

static uint8_t *own_copy(struct fault_injector *injector)
{
    if (injector->result.bytes != injector->bytes) {
        injector->result.bytes =
            memcpy(injector->bytes, injector->result.bytes, injector->result.clean->size);
    }
    return injector->bytes;
}

static void flip(struct fault_injector *injector, enum fault_kind kind, uint64_t bit)
{
    own_copy(injector)[bit / 8] ^= (uint8_t)(1U << bit % 8);
    note_hit(injector, kind, (int64_t)bit, -1);
}

/* Of an LVDS or DVP record, only the words' own bits are on the wire. */
static void add_bit_errors(struct fault_injector *injector, struct armed_fault *armed)
{
    const mirasim_packet *packet = injector->result.clean;
    const mirasim_link_type type = packet->link->type;
    struct record_header header = {0};
    const bool in_record = (type == MIRASIM_LINK_LVDS || type == MIRASIM_LINK_DVP) &&
                           record_read_header(type, packet->bytes, &header) == RECORD_VALID;
    const uint32_t word_bits = header.format.word_bits;
    const uint64_t bits =
        in_record ? (uint64_t)header.count * header.format.lanes * word_bits : 8 * packet->size;
    uint64_t at = armed->sound_bits;
    for (; at < bits; at += 1 + draw_sound_bits(armed)) {
        flip(injector, FAULT_BER,
             in_record ? 8 * (uint64_t)RECORD_HEADER_SIZE + at / word_bits * 16 + at % word_bits
                       : at);
    }
    armed->sound_bits = at - bits;
    armed->placed = true;
    if (in_record && injector->result.bytes == injector->bytes) {
        const struct link_kernels *kernels = link_kernels_for(ISA_PORTABLE);
        uint16_t words[RECORD_MAX_WORDS];
        record_read_words(kernels, &header, injector->bytes, words);
        record_write(kernels, &header, words, injector->bytes);
    }
}

static bool strikes(struct armed_fault *armed, const mirasim_packet *packet)
{
    struct fault *fault = &armed->fault;
    const bool csi2 = packet->link->type == MIRASIM_LINK_CSI2;
    if (fault->kind == FAULT_LOSE_FS || fault->kind == FAULT_LOSE_FE) {
        return csi2 && (packet->bytes[0] & 0x3F) ==
                           (fault->kind == FAULT_LOSE_FS ? CSI2_FRAME_START : CSI2_FRAME_END);
    }
    if (fault->kind == FAULT_SKEW) {
        return csi2 && packet->link->lanes > 1 &&
               (fault->line == FAULT_ANYWHERE || fault->line == packet->line);
    }
    if (packet->line < 0 ||
        !(csi2 || fault->kind == FAULT_DROP_LINE || fault->kind == FAULT_CUT_FRAME)) {
        return false;
    }
    if (fault->line == FAULT_ANYWHERE) {
        fault->line =
            (int64_t)packet->line + draw(armed, packet->frame_lines - (uint32_t)packet->line);
    }
    return fault->line == packet->line;
}

static void strike(struct fault_injector *injector, struct armed_fault *armed)
{
    struct lane_packet *result = &injector->result;
    const mirasim_packet *packet = result->clean;
    const enum fault_kind kind = armed->fault.kind;
    const uint32_t bit = draw(armed, HEADER_BITS);
    const uint32_t lane = draw(armed, packet->link->lanes);
    if (kind == FAULT_HEADER_BIT || kind == FAULT_HEADER_BITS) {
        flip(injector, kind, bit);
        if (kind == FAULT_HEADER_BITS) {
            flip(injector, kind, (bit + 1 + draw(armed, HEADER_BITS - 1)) % HEADER_BITS);
        }
    } else if (kind == FAULT_CRC) {
        flip(injector, kind, 8 * (packet->size - CSI2_CRC_SIZE) + draw(armed, 16));
    } else if (kind == FAULT_WORD_COUNT) {
        const uint32_t size = (uint32_t)packet->size - CSI2_HEADER_SIZE - CSI2_CRC_SIZE;
        csi2_write_header(own_copy(injector), packet->bytes[0] >> 6,
                          (enum csi2_data_type)(packet->bytes[0] & 0x3F),
                          size - 1 - draw(armed, MIN(size, (uint32_t)MOST_WORD_COUNT_ERROR)));
        note_hit(injector, kind, -1, -1);
    } else if (kind == FAULT_SYNC) {
        result->sync_lane = lane;
        result->sync_flips = (uint8_t)(1U << bit % 8);
        note_hit(injector, kind, -1, (int32_t)lane);
    } else if (kind == FAULT_SKEW) {
        result->skewed_lane = lane;
        result->skew_ui = (uint32_t)armed->fault.amount;
        note_hit(injector, kind, -1, (int32_t)lane);
    } else {
        injector->cut_frame = kind == FAULT_CUT_FRAME ? armed->fault.frame : injector->cut_frame;
        result->bytes = NULL;
        note_hit(injector, kind, -1, -1);
    }
}

struct lane_packet faults_apply(struct fault_injector *injector, const mirasim_packet *packet,
                                uint64_t frame, uint64_t offset)
{
    injector->frame = frame;
    injector->offset = offset;
    injector->result = (struct lane_packet){
        .clean = packet, .bytes = injector->cut_frame == (int64_t)frame ? NULL : packet->bytes};
    for (size_t i = 0; i < injector->count && injector->result.bytes != NULL; i++) {
        struct armed_fault *armed = &injector->faults[i];
        if (armed->fault.frame != FAULT_ANYWHERE && armed->fault.frame != (int64_t)frame) {
            continue;
        }
        if (armed->fault.kind == FAULT_BER) {
            add_bit_errors(injector, armed);
        } else if (!armed->placed && strikes(armed, packet)) {
            armed->placed = true;
            strike(injector, armed);
        }
    }
    return injector->result;
}

const struct fault_hit *faults_hit_at(const struct fault_injector *injector, size_t index)
{
    return index < MIN(injector->hit_count, MAX_LISTED_HITS) ? &injector->hits[index] : NULL;
}

uint64_t faults_hit_count(const struct fault_injector *injector)
{
    return injector->hit_count;
}

const struct fault *faults_unplaced(const struct fault_injector *injector)
{
    for (size_t i = 0; i < injector->count; i++) {
        if (!injector->faults[i].placed) {
            return &injector->faults[i].fault;
        }
    }
    return NULL;
}

void faults_destroy(struct fault_injector *injector)
{
    free(injector);
}
