#include "sim/io/words.h"

#include "sim/core/util.h"

#include <stdint.h>
#include <string.h>

static bool is_blank(char character)
{
    return (unsigned char)character <= ' ';
}

static int lower_case(char character)
{
    return character >= 'A' && character <= 'Z' ? character | 0x20 : character;
}

static bool same_letter(char a, char b)
{
    return lower_case(a) == lower_case(b);
}

/* Membership by one look-up, where strchr() would be called for every character of a file. */
struct character_set {
    uint64_t bits[4];
};

static struct character_set set_of(const char *characters)
{
    struct character_set set = {{0}};
    for (; *characters != '\0'; characters++) {
        set.bits[(unsigned char)*characters / 64] |= UINT64_C(1) << (unsigned char)*characters % 64;
    }
    return set;
}

static bool set_has(const struct character_set *set, char character)
{
    return set->bits[(unsigned char)character / 64] >> (unsigned char)character % 64 & 1;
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
    const struct character_set ends = set_of(characters);
    size_t size = 0;
    while (size < slice.size && !set_has(&ends, slice.start[size])) {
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
        if (!same_letter(slice.start[i], prefix[i])) {
            return false;
        }
    }
    return true;
}

bool slice_contains(struct slice slice, const char *part)
{
    for (; slice.size > 0; slice.start++, slice.size--) {
        if (same_letter(*slice.start, *part) && slice_starts_with(slice, part)) {
            return true;
        }
    }
    return false;
}

bool text_mentions(const char *text, const char *search)
{
    return search[0] == '\0' ||
           (text != NULL && slice_contains((struct slice){text, strlen(text)}, search));
}

static bool separates(char character, const struct character_set *separators)
{
    return is_blank(character) || set_has(separators, character);
}

static bool take_word(struct slice *rest, const struct character_set *separators, struct word *word)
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

bool next_word(struct slice *rest, const char *separators, struct word *word)
{
    const struct character_set set = set_of(separators);
    return take_word(rest, &set, word);
}

size_t split_words(struct slice slice, const char *separators, struct word *words, size_t capacity)
{
    const struct character_set set = set_of(separators);
    size_t count = 0;
    for (size_t i = 0; i < capacity; i++) {
        count += take_word(&slice, &set, &words[i]);
    }
    for (size_t i = 0; i < slice.size; i++) {
        count += i > 0 && separates(slice.start[i - 1], &set) && !separates(slice.start[i], &set);
    }
    return count;
}

bool word_is(const char *word, const char *choices)
{
    while (*choices != '\0') {
        const char *rest = word;
        for (; *rest != '\0' && *choices != ' ' && same_letter(*rest, *choices); rest++) {
            choices++;
        }
        if (*rest == '\0' && (*choices == ' ' || *choices == '\0')) {
            return true;
        }
        while (*choices != '\0' && *choices++ != ' ') {
        }
    }
    return false;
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
    const size_t size = strlen(word);
    const size_t slips = size > 5 ? 2 : 1;
    return strlen(typed) + slips >= size && strlen(typed) <= size + slips &&
           edit_distance(typed, word) <= slips;
}
