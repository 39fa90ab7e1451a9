#include "sim/io/words.h"

#include "sim/core/util.h"

#include <ctype.h>
#include <string.h>
#include <strings.h>

static bool is_blank(char character)
{
    return (unsigned char)character <= ' ';
}

bool is_digit(char character)
{
    return character >= '0' && character <= '9';
}

bool is_name_character(char character)
{
    const int lower = character | 0x20;
    return is_digit(character) || character == '_' || (lower >= 'a' && lower <= 'z');
}

bool next_line(const char **text, struct slice *line)
{
    if (**text == '\0') {
        return false;
    }
    *line = (struct slice){*text, 0};
    while (line->start[line->size] != '\0' && line->start[line->size] != '\n') {
        line->size++;
    }
    *text += line->size + (line->start[line->size] == '\n');
    return true;
}

struct slice slice_trim(struct slice slice)
{
    while (slice.size > 0 && is_blank(slice.start[0])) {
        slice.start++;
        slice.size--;
    }
    while (slice.size > 0 && is_blank(slice.start[slice.size - 1])) {
        slice.size--;
    }
    return slice;
}

struct slice slice_before(struct slice slice, const char *characters)
{
    size_t size = 0;
    while (size < slice.size && strchr(characters, slice.start[size]) == NULL) {
        size++;
    }
    return (struct slice){slice.start, size};
}

bool slice_starts_with(struct slice slice, const char *prefix)
{
    const size_t size = strlen(prefix);
    if (slice.size < size) {
        return false;
    }
    for (size_t i = 0; i < size; i++) {
        if (tolower((unsigned char)slice.start[i]) != tolower((unsigned char)prefix[i])) {
            return false;
        }
    }
    return true;
}

bool slice_contains(struct slice slice, const char *part)
{
    for (; slice.size > 0; slice.start++, slice.size--) {
        if (slice_starts_with(slice, part)) {
            return true;
        }
    }
    return false;
}

static bool separates(char character, const char *separators)
{
    return is_blank(character) || strchr(separators, character) != NULL;
}

bool next_word(struct slice *rest, const char *separators, struct word *word)
{
    const char *end = rest->start + rest->size;
    const char *start = rest->start;
    while (start < end && separates(*start, separators)) {
        start++;
    }
    size_t size = 0;
    while (start + size < end && !separates(start[size], separators)) {
        size++;
    }
    *rest = (struct slice){start + size, (size_t)(end - start) - size};
    if (size < WORD_SIZE) {
        memcpy(word->text, start, size);
        word->text[size] = '\0';
    } else {
        memcpy(word->text, start, WORD_SIZE - sizeof "...");
        memcpy(word->text + WORD_SIZE - sizeof "...", "...", sizeof "...");
    }
    return size > 0;
}

size_t split_words(struct slice slice, const char *separators, struct word *words, size_t capacity)
{
    size_t count = 0;
    for (size_t i = 0; i < capacity; i++) {
        count += next_word(&slice, separators, &words[i]);
    }
    for (struct word extra; next_word(&slice, separators, &extra);) {
        count++;
    }
    return count;
}

bool word_is(const char *word, const char *choices)
{
    const size_t size = strlen(word);
    while (*choices != '\0') {
        const size_t choice_size = strcspn(choices, " ");
        if (choice_size == size && strncasecmp(word, choices, size) == 0) {
            return true;
        }
        choices += choice_size + (choices[choice_size] == ' ');
    }
    return false;
}

static bool same_letter(char a, char b)
{
    return tolower((unsigned char)a) == tolower((unsigned char)b);
}

size_t edit_distance(const char *a, const char *b)
{
    const size_t a_size = MIN(strlen(a), (size_t)WORD_SIZE);
    const size_t b_size = MIN(strlen(b), (size_t)WORD_SIZE);
    unsigned char rows[3][WORD_SIZE + 1] = {{0}};
    for (size_t i = 0; i <= a_size; i++) {
        unsigned char *row = rows[i % 3];
        const unsigned char *above = rows[(i + 2) % 3];
        const unsigned char *two_above = rows[(i + 1) % 3];
        for (size_t j = 0; j <= b_size; j++) {
            int best = (int)(i + j);
            if (i > 0 && j > 0) {
                best = MIN(above[j], row[j - 1]) + 1;
                best = MIN(best, above[j - 1] + !same_letter(a[i - 1], b[j - 1]));
            }
            if (i > 1 && j > 1 && same_letter(a[i - 1], b[j - 2]) &&
                same_letter(a[i - 2], b[j - 1])) {
                best = MIN(best, two_above[j - 2] + 1);
            }
            row[j] = (unsigned char)best;
        }
    }
    return rows[a_size % 3][b_size];
}

bool word_resembles(const char *typed, const char *word)
{
    return edit_distance(typed, word) <= (strlen(word) > 5 ? 2U : 1U);
}
