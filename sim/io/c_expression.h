/* The constant expressions and simple macros of C, as register tables use them. */
#ifndef SIM_IO_C_EXPRESSION_H
#define SIM_IO_C_EXPRESSION_H

#include "sim/io/words.h"

#include <stdint.h>

enum { C_MACRO_LIMIT = 2048 };

struct c_macro {
    struct word name;
    struct word body; /* without blanks around it */
};

struct c_macros {
    struct c_macro list[C_MACRO_LIMIT];
    size_t count;
};

struct c_value {
    uint64_t number;
    uint32_t register_size; /* in bytes, if it came from Linux's CCI_REG16() and the like; else 0 */
    bool little_endian;
};

/* Beyond the limit, the name stays unknown. */
void c_macros_define(struct c_macros *macros, const struct word *name, struct slice body);
const struct c_macro *c_macros_find(const struct c_macros *macros, const char *name);

/* False if it is malformed or uses an unknown name. */
bool c_evaluate(const struct c_macros *macros, struct slice text, struct c_value *value);

#endif
