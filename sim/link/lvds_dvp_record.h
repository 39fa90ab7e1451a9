/* The records that stream.lvds and stream.dvp are made of; docs/lvds-dvp.md has the layout. */
#ifndef SIM_LINK_LVDS_DVP_RECORD_H
#define SIM_LINK_LVDS_DVP_RECORD_H

#include "mirasim/mirasim.h"
#include "sim/link/link_kernels.h"

enum {
    RECORD_VERSION = 1,
    RECORD_MAGIC_SIZE = 4,
    RECORD_HEADER_SIZE = 42,
    RECORD_CRC_SIZE = 2,
    RECORD_MAX_LANES = 4,
    RECORD_MAX_WIDTH = 2048,
    RECORD_MAX_HEIGHT = 4096,
    RECORD_MAX_WORDS = 2080, /* of all lanes */
    RECORD_MAX_SIZE = RECORD_HEADER_SIZE + 2 * RECORD_MAX_WORDS + RECORD_CRC_SIZE,
    RECORD_NO_LINE = 0xFFFF
};

/* A sync code is three words of preamble and then one of these, in a word's top eight bits. */
enum lvds_code {
    LVDS_ACTIVE_SAV = 0x80,
    LVDS_ACTIVE_EAV = 0x9D,
    LVDS_DUMMY_SAV = 0xAB,
    LVDS_DUMMY_EAV = 0xB6
};
enum { LVDS_SYNC_WORDS = 4 };

/* A DVP word is every pad at one pixel clock, the data pads lowest. */
enum {
    DVP_DATA_PADS = 12,
    DVP_LREF = 1 << DVP_DATA_PADS,
    DVP_FSYNC = DVP_LREF << 1,
    DVP_WORD_BITS = DVP_DATA_PADS + 2
};

/* How a frame is put into words. */
struct word_format {
    mirasim_link_type type;
    uint32_t lanes;     /* 1 for DVP */
    uint32_t word_bits; /* 8, 10 or 12, or DVP_WORD_BITS */
    uint32_t bits;      /* of a pixel as the host takes it, from the top of the data */
    uint32_t width;
    uint64_t clock_hz; /* bits a second on an LVDS lane; words a second on DVP */
    bool lsb_first;
    bool clock_inverted;
    uint32_t inverted_lanes;
    uint16_t idle[2]; /* sent in turn from a record's end until the next record */
    uint16_t frame_number;
};

struct record_header {
    struct word_format format;
    uint32_t line; /* the height for LVDS's dummy line; RECORD_NO_LINE for DVP's FSYNC */
    uint32_t height;
    uint32_t count;    /* of words on each lane */
    uint64_t position; /* of the first, in words since time 0 */
};

enum record_verdict { RECORD_ABSENT, RECORD_OTHER_VERSION, RECORD_IMPOSSIBLE, RECORD_VALID };

/* Of a record with so many words on each lane. */
size_t record_size(const struct word_format *format, uint32_t count);
/* The first word that begins at or after a time. */
uint64_t record_position(const struct word_format *format, uint64_t time_ps);
uint64_t record_words_ps(const struct word_format *format, uint32_t count);

void record_write(const struct link_kernels *kernels, const struct record_header *header,
                  const uint16_t *words, uint8_t *record);
/* Looks at RECORD_HEADER_SIZE bytes. */
enum record_verdict record_read_header(mirasim_link_type type, const uint8_t *record,
                                       struct record_header *header);
/* False if their checksum is wrong. */
bool record_read_words(const struct link_kernels *kernels, const struct record_header *header,
                       const uint8_t *record, uint16_t *words);

/* The words of one lane in a line, sync codes included. */
uint32_t lvds_line_words(const struct word_format *format);
/* Writes LVDS_SYNC_WORDS on every lane. */
void lvds_write_sync(const struct word_format *format, enum lvds_code code, uint16_t *words);
/* Applies the bit order and the lanes' inversion, and so also undoes them. */
void lvds_turn_words(const struct word_format *format, uint16_t *words, uint32_t count);

#endif
