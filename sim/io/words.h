/* Cutting text into lines and words, and comparing words. */
#ifndef SIM_IO_WORDS_H
#define SIM_IO_WORDS_H

#include <stdbool.h>
#include <stddef.h>

/* Part of a string. */
struct slice {
    const char *start;
    size_t size;
};

/* Takes the next line off the text, without its '\n'; false at the end. */
bool next_line(const char **text, struct slice *line);
struct slice slice_trim(struct slice slice);
/* Up to the first of these characters. */
struct slice slice_before(struct slice slice, const char *characters);
/* Both ignore letter case. */
bool slice_starts_with(struct slice slice, const char *prefix);
bool slice_contains(struct slice slice, const char *part);
/* For a search, which finds everything while it is empty. The text may be NULL. */
bool text_mentions(const char *text, const char *search);

enum { WORD_SIZE = 72 };

struct word {
    char text[WORD_SIZE]; /* ends in "..." if it was longer */
};

/* Takes the next word off the slice, skipping blanks and these separators; false if none is left.
 */
bool next_word(struct slice *rest, const char *separators, struct word *word);
/* Stores up to `capacity` words, and empty ones after them. Returns how many the slice has. */
size_t split_words(struct slice slice, const char *separators, struct word *words, size_t capacity);

/* Whether it is one of the blank-separated choices, in any letter case. */
bool word_is(const char *word, const char *choices);
/* The insertions, deletions, changes and swaps between two words, in any letter case. */
size_t edit_distance(const char *a, const char *b);
/* Whether `typed` is `word`, or a likely slip for it. */
bool word_resembles(const char *typed, const char *word);

bool is_digit(char character);
/* A letter, a digit or '_'. */
bool is_name_character(char character);

#endif
