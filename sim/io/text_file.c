#include "sim/io/text_file.h"

#include "sim/core/util.h"

#include <errno.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

struct bytes {
    uint8_t *data; /* with room for a terminator */
    size_t size;
};

struct encoding {
    size_t unit_size;
    bool big_endian;
};

enum { BYTE_ORDER_MARK = 0xFEFF, REPLACEMENT_CHARACTER = 0xFFFD, DOS_END_OF_FILE = 0x1A };

/* Reads to the end instead of asking for the size, so that pipes work. */
static bool read_stream(FILE *stream, struct bytes *bytes, struct error *error)
{
    for (size_t capacity = 16 << 10;; capacity = MIN(capacity * 4, TEXT_FILE_LIMIT_BYTES + 1U)) {
        uint8_t *grown = realloc(bytes->data, capacity + 1);
        if (grown == NULL) {
            return error_set(error, "out of memory");
        }
        bytes->data = grown;
        bytes->size += fread(grown + bytes->size, 1, capacity - bytes->size, stream);
        if (ferror(stream)) {
            return error_set(error, "%s",
                             errno == EISDIR ? "is a folder, not a file" : strerror(errno));
        }
        if (bytes->size > TEXT_FILE_LIMIT_BYTES) {
            return error_set(error, "is larger than %d MiB, the limit for a text file",
                             TEXT_FILE_LIMIT_BYTES >> 20);
        }
        if (bytes->size < capacity) {
            return true;
        }
    }
}

static uint32_t unit_at(const struct bytes *bytes, struct encoding encoding, size_t index)
{
    const uint8_t *unit = bytes->data + index * encoding.unit_size;
    uint32_t value = 0;
    for (size_t i = 0; i < encoding.unit_size; i++) {
        value = value << 8 | unit[encoding.big_endian ? i : encoding.unit_size - 1 - i];
    }
    return value;
}

/* By the byte-order mark; without one, by a start that is mostly ASCII in that encoding. */
static bool is_encoded_as(const struct bytes *bytes, struct encoding encoding)
{
    const size_t count = MIN(bytes->size / encoding.unit_size, 256);
    if (count > 0 && unit_at(bytes, encoding, 0) == BYTE_ORDER_MARK) {
        return true;
    }
    size_t ascii = 0;
    for (size_t i = 0; i < count; i++) {
        const uint32_t unit = unit_at(bytes, encoding, i);
        ascii += unit > 0 && unit < 0x80;
    }
    return ascii > count / 2;
}

static size_t put_utf8(uint8_t *text, uint32_t code)
{
    static const uint8_t LEADS[] = {0x00, 0xC0, 0xE0, 0xF0};
    const size_t trailing = code < 0x80 ? 0 : code < 0x800 ? 1 : code < 0x10000 ? 2 : 3;
    for (size_t i = trailing; i > 0; i--, code >>= 6) {
        text[i] = (uint8_t)(0x80 | (code & 0x3F));
    }
    text[0] = (uint8_t)(LEADS[trailing] | code);
    return trailing + 1;
}

static bool transcode(struct bytes *bytes, struct encoding encoding, struct error *error)
{
    if (bytes->size % encoding.unit_size != 0) {
        return error_set(error, "is UTF-%zu text that ends in the middle of a character",
                         encoding.unit_size * 8);
    }
    const size_t count = bytes->size / encoding.unit_size;
    struct bytes utf8 = {.data = malloc(count * 4 + 1)};
    if (utf8.data == NULL) {
        return error_set(error, "out of memory");
    }
    for (size_t i = 0; i < count; i++) {
        uint32_t code = unit_at(bytes, encoding, i);
        const uint32_t next = i + 1 < count ? unit_at(bytes, encoding, i + 1) : 0;
        if (code >> 10 == 0xD800 >> 10 && next >> 10 == 0xDC00 >> 10) {
            code = 0x10000 + ((code & 0x3FF) << 10 | (next & 0x3FF));
            i++;
        } else if (code >> 11 == 0xD800 >> 11 || code > 0x10FFFF) {
            code = REPLACEMENT_CHARACTER;
        }
        utf8.size += put_utf8(utf8.data + utf8.size, code);
    }
    free(bytes->data);
    *bytes = utf8;
    return true;
}

static bool widen_to_utf8(struct bytes *bytes, struct error *error)
{
    /* UTF-32 first: its little-endian mark begins with that of UTF-16. */
    static const struct encoding WIDE[] = {{4, false}, {4, true}, {2, false}, {2, true}};
    for (size_t i = 0; i < COUNT_OF(WIDE); i++) {
        if (is_encoded_as(bytes, WIDE[i])) {
            return transcode(bytes, WIDE[i], error);
        }
    }
    return true;
}

static bool check_is_text(struct bytes *bytes, struct error *error)
{
    while (bytes->size > 0 && bytes->data[bytes->size - 1] == DOS_END_OF_FILE) {
        bytes->size--;
    }
    if (bytes->size >= 4 && memcmp(bytes->data, "PK\3\4", 4) == 0) {
        return error_set(error, "is a ZIP archive or a spreadsheet, not text; unpack it, or save "
                                "it as CSV");
    }
    size_t controls = 0;
    for (size_t i = 0; i < bytes->size; i++) {
        controls += bytes->data[i] < ' ' && (bytes->data[i] < '\t' || bytes->data[i] > '\r');
    }
    if (controls > 1 + bytes->size / 32 || memchr(bytes->data, 0, bytes->size) != NULL) {
        return error_set(error, "is a binary file, not text");
    }
    return true;
}

/* Marks go at the start of any line, since joined files have one each. */
static void normalise_lines(struct bytes *bytes)
{
    uint8_t *text = bytes->data;
    text[bytes->size] = 0;
    size_t size = 0;
    for (size_t i = 0; i < bytes->size; i++) {
        const char *rest = (const char *)text + i;
        if ((size == 0 || text[size - 1] == '\n') && strncmp(rest, "\xEF\xBB\xBF", 3) == 0) {
            i += 2;
        } else if (text[i] != '\r') {
            text[size++] = text[i];
        } else if (rest[1] != '\n' && strncmp(rest, "\r\r\n", 3) != 0) {
            text[size++] = '\n';
        }
    }
    text[size] = 0;
}

char *text_file_read(const char *path, struct error *error)
{
    FILE *stream = fopen(path, "rb");
    if (stream == NULL) {
        error_set(error, "%s: %s", path, strerror(errno));
        return NULL;
    }
    struct bytes bytes = {0};
    const bool was_read = read_stream(stream, &bytes, error);
    fclose(stream);
    if (!was_read || bytes.data == NULL || !widen_to_utf8(&bytes, error) ||
        !check_is_text(&bytes, error)) {
        free(bytes.data);
        error_set(error, "%s: %s", path, error->text);
        return NULL;
    }
    normalise_lines(&bytes);
    return (char *)bytes.data;
}

size_t utf8_sequence_size(const unsigned char *text)
{
    static const uint32_t LEAST[] = {0, 0, 0x80, 0x800, 0x10000};
    if (text[0] < 0xC0 || text[0] > 0xF4) {
        return 0;
    }
    const size_t size = text[0] < 0xE0 ? 2 : text[0] < 0xF0 ? 3 : 4;
    uint32_t code = text[0] & (0x7FU >> size);
    for (size_t i = 1; i < size; i++) {
        if ((text[i] & 0xC0) != 0x80) {
            return 0;
        }
        code = code << 6 | (text[i] & 0x3FU);
    }
    const bool surrogate = code >= 0xD800 && code <= 0xDFFF;
    return code >= LEAST[size] && code <= 0x10FFFF && !surrogate ? size : 0;
}
