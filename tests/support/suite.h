/* The main program of every Check suite. */
#ifndef TESTS_SUPPORT_SUITE_H
#define TESTS_SUPPORT_SUITE_H

#include <check.h>
#include <stddef.h>
#include <stdint.h>

/* Each test_*.c defines this. */
void add_tests(TCase *tests);

/* A path in a folder that is removed when the suite ends; valid for the next eight calls. */
const char *scratch_path(const char *name);
/* Writes a file there and returns its path. */
const char *scratch_file(const char *name, const char *text);
const char *scratch_bytes(const char *name, const void *bytes, size_t size);

/* A seeded generator for property tests. */
uint32_t random_next(uint64_t *state);

#define assert_contains(text, part)                                                                \
    ck_assert_msg(text_contains(text, part), "\"%s\" lacks \"%s\"", text, part)
int text_contains(const char *text, const char *part);

#endif
