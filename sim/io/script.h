/* Our scripts and the vendors' register uploads, read into one list of steps (docs/scripts.md). */
#ifndef SIM_IO_SCRIPT_H
#define SIM_IO_SCRIPT_H

#include "mirasim/mirasim.h"
#include "sim/core/error.h"

/* Each kind names the members of its step that apply. */
enum script_step_kind {
    SCRIPT_WRITE,        /* address, bytes */
    SCRIPT_SET_BITS,     /* address, value: the mask */
    SCRIPT_CLEAR_BITS,   /* address, value: the mask */
    SCRIPT_I2C,          /* address: 7 bits, bytes */
    SCRIPT_SET,          /* name, value */
    SCRIPT_READ,         /* address, value: the count */
    SCRIPT_READ_FIELD,   /* name */
    SCRIPT_EXPECT,       /* address, bytes */
    SCRIPT_EXPECT_FIELD, /* name, value */
    SCRIPT_EXPECT_PIN,   /* name, value */
    SCRIPT_PIN,          /* name, value */
    SCRIPT_RELEASE_PIN,  /* name */
    SCRIPT_RAIL,         /* name, value: millivolts */
    SCRIPT_CLOCK,        /* value: hertz */
    SCRIPT_BUS,          /* value: hertz */
    SCRIPT_TEMPERATURE,  /* real */
    SCRIPT_LIGHT,        /* real */
    SCRIPT_WAIT,         /* value: picoseconds */
    SCRIPT_WAIT_FRAMES,  /* value */
    SCRIPT_POWER_UP,
    SCRIPT_POWER_DOWN,
    SCRIPT_START,
    SCRIPT_STOP,
    SCRIPT_SENSOR /* name */
};

struct script_step {
    enum script_step_kind kind;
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
    struct script_step *steps;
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
