/* What the script reader made of a text, in a form that a test can compare. */
#ifndef TESTS_IO_SCRIPT_TEXT_H
#define TESTS_IO_SCRIPT_TEXT_H

#include "sim/io/script.h"

struct script_text {
    /* Such as "100C=7E 2000us start"; steps that uploads lack are all "other". */
    char steps[1024];
    /* Such as "warning@3 note@7". */
    char remarks[256];
};

struct script_text script_text_of(const struct script *script);
/* Fails the test if the text is refused. */
struct script_text script_text_parse(const char *text);

#endif
