/* Our scripts and the vendors' register uploads, read into one list of steps (docs/scripts.md). */
#ifndef SIM_IO_SCRIPT_H
#define SIM_IO_SCRIPT_H

#include "mirasim/mirasim.h"
#include "sim/core/error.h"

/* Each kind names the members of its step that apply. */
enum step_kind {
    STEP_WRITE,        /* address, bytes */
    STEP_SET_BITS,     /* address, value: the mask */
    STEP_CLEAR_BITS,   /* address, value: the mask */
    STEP_I2C,          /* address: 7 bits, bytes */
    STEP_SET,          /* name, value */
    STEP_READ,         /* address, value: the count */
    STEP_READ_FIELD,   /* name */
    STEP_EXPECT,       /* address, bytes */
    STEP_EXPECT_FIELD, /* name, value */
    STEP_EXPECT_PIN,   /* name, value */
    STEP_PIN,          /* name, value */
    STEP_RAIL,         /* name, value: millivolts */
    STEP_CLOCK,        /* value: hertz */
    STEP_BUS,          /* value: hertz */
    STEP_TEMPERATURE,  /* real */
    STEP_LIGHT,        /* real */
    STEP_WAIT,         /* value: picoseconds */
    STEP_WAIT_FRAMES,  /* value */
    STEP_POWER_UP,
    STEP_POWER_DOWN,
    STEP_START,
    STEP_STOP,
    STEP_SENSOR /* name */
};

struct step {
    enum step_kind kind;
    uint32_t line;
    uint16_t address;
    uint32_t size; /* of the bytes */
    uint8_t *bytes;
    char *name;
    uint64_t value;
    double real;
};

/* A warning is a slip in the file; a note says how something ambiguous was read. */
struct script_remark {
    mirasim_severity severity;
    uint32_t line;
    char text[256];
};

struct script {
    char *path;
    struct step *steps;
    size_t step_count;
    struct script_remark *remarks; /* in order of line */
    size_t remark_count;
};

/* Recognises the dialect by content. On failure the script is empty and the error has the line. */
bool script_read(struct script *script, const char *path, struct error *error);
/* The same for text in memory; the path only names it. */
bool script_parse(struct script *script, const char *path, const char *text, struct error *error);
void script_free(struct script *script);

#endif
