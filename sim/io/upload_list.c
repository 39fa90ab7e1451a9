#include "sim/io/upload_list.h"

#include "sim/core/util.h"
#include "sim/io/quantity.h"
#include "sim/io/upload_line.h"

#include <string.h>

enum { COLUMN_LIMIT = 32, LONGEST_CELL = 2000, LATEST_HEADER = 100 };

static bool is_bare_hex(const char *word, size_t size)
{
    uint64_t ignored = 0;
    return strlen(word) == size && parse_digits(word, 16, &ignored);
}

/* A list is in hexadecimal if every row looks like `3e01 4a`, and one has a letter. */
void upload_list_begin(struct upload_list *list, const char *text)
{
    bool letters = false;
    bool all_fit = true;
    size_t rows = 0;
    size_t lines = 0;
    for (struct slice line; next_line(&text, &line);) {
        struct word words[2];
        uint64_t ignored = 0;
        if (!next_word(&line, UPLOAD_SEPARATORS, &words[0])) {
            continue;
        }
        next_word(&line, UPLOAD_SEPARATORS, &words[1]);
        const bool decimal =
            parse_digits(words[0].text, 10, &ignored) && parse_digits(words[1].text, 10, &ignored);
        const bool fits = is_bare_hex(words[0].text, 4) &&
                          (is_bare_hex(words[1].text, 2) || is_bare_hex(words[1].text, 1));
        letters |= fits && !decimal;
        all_fit &= fits || !decimal || (strlen(words[0].text) <= 4 && strlen(words[1].text) <= 2);
        lines++;
        rows += fits || (upload_number(words[0].text, 10, &ignored) &&
                         upload_number(words[1].text, 10, &ignored));
    }
    *list = (struct upload_list){.base = letters && all_fit ? 16 : 10,
                                 .has_rows = rows > 0 && 2 * rows >= lines};
}

/* Unlike the mark for inches, a quotation mark stands at a cell's start, or is doubled. */
static bool opens_quotation(const char *line, size_t place, char delimiter)
{
    return place == 0 || line[place - 1] == delimiter || strchr("\"= \t", line[place - 1]) != NULL;
}

static size_t split_cells(struct slice line, char delimiter, struct slice cells[COLUMN_LIMIT])
{
    size_t count = 0;
    size_t start = 0;
    bool quoted = false;
    for (size_t i = 0; i <= line.size && count < COLUMN_LIMIT; i++) {
        if (i < line.size && line.start[i] == '"') {
            quoted = !quoted && opens_quotation(line.start, i, delimiter);
        } else if (i == line.size || (!quoted && line.start[i] == delimiter)) {
            if (delimiter != ' ' || i > start) {
                cells[count++] = (struct slice){line.start + start, i - start};
            }
            start = i + 1;
        }
    }
    return count;
}

/* How well a header cell names a column: 2 by a word of `best`, 1 by one of `other`. */
static int rank_title(struct slice cell, const char *best, const char *other)
{
    struct word words[3];
    if (split_words(cell, UPLOAD_SEPARATORS "_-.", words, COUNT_OF(words)) > COUNT_OF(words)) {
        return 0;
    }
    int rank = 0;
    for (size_t i = 0; i < COUNT_OF(words); i++) {
        if (word_is(words[i].text, "name slave device dev i2c default reset old type size")) {
            return 0;
        }
        rank = MAX(rank, word_is(words[i].text, best) ? 2 : word_is(words[i].text, other));
    }
    return rank;
}

static bool read_header(struct upload_list *list, struct slice line)
{
    const size_t before = slice_before(line, ",;\t|").size;
    struct upload_list header = *list;
    header.has_header = true;
    header.delimiter = ' ';
    if (before < line.size) {
        header.delimiter = line.start[before];
    }
    struct slice cells[COLUMN_LIMIT];
    const size_t count = split_cells(line, header.delimiter, cells);
    int best_address = 0;
    int best_value = 0;
    for (size_t i = 0; i < count; i++) {
        const int value = rank_title(cells[i], "value val regvalue regval", "data byte");
        const int address = rank_title(cells[i], "address addr regaddr", "register reg offset");
        const struct slice title = slice_trim(cells[i]);
        if (title.size > 0 && is_digit(title.start[0])) {
            return false;
        }
        if (value > best_value) {
            best_value = value;
            header.value_column = i;
        } else if (value == 0 && address > best_address) {
            best_address = address;
            header.address_column = i;
        }
    }
    /* Between blanks, more words than a few make a sentence. */
    if (best_address == 0 || best_value == 0 || (header.delimiter == ' ' && count > 3)) {
        return false;
    }
    if (slice_contains(cells[header.address_column], "hex") &&
        slice_contains(cells[header.value_column], "hex")) {
        header.base = 16;
    }
    *list = header;
    return true;
}

static bool cell_number(struct slice cell, uint32_t base, uint64_t *value)
{
    struct word word;
    return split_words(cell, "\"'=", &word, 1) == 1 && upload_number(word.text, base, value);
}

static bool read_table_row(const struct upload_list *list, struct script_builder *builder,
                           struct slice line)
{
    struct slice cells[COLUMN_LIMIT];
    const size_t count = split_cells(line, list->delimiter, cells);
    uint64_t address = 0;
    uint64_t value = 0;
    const bool has_address = list->address_column < count &&
                             cell_number(cells[list->address_column], list->base, &address);
    const bool has_value =
        list->value_column < count && cell_number(cells[list->value_column], list->base, &value);
    if (builder != NULL && has_address && has_value) {
        builder_add_write(builder, address, value, 1, false);
    } else if (builder != NULL && has_address) {
        builder_skip(builder, line, "the value is not a number");
    }
    return has_address;
}

/* A line, or several if a quoted cell holds line breaks. */
static struct slice whole_row(struct slice line, char delimiter)
{
    bool quoted = false;
    for (size_t i = 0; i < line.size + LONGEST_CELL; i++) {
        const char character = line.start[i];
        if (character == '\0' || (character == '\n' && !quoted)) {
            return quoted ? line : (struct slice){line.start, i};
        }
        if (character == '"') {
            quoted = !quoted && opens_quotation(line.start, i, delimiter);
        }
    }
    return line;
}

static bool is_comment(struct slice line)
{
    line = slice_trim(line);
    return slice_starts_with(line, "#") || slice_starts_with(line, "//") ||
           slice_starts_with(line, "/*") || slice_starts_with(line, "; ");
}

/* Its line breaks go to its end, so that later lines keep their numbers. */
static void keep_numbers(const struct upload_list *list, char *row, const struct slice *cells,
                         size_t count, size_t size)
{
    char *out = row;
    size_t breaks = 0;
    for (size_t i = 0; i < size; i++) {
        breaks += row[i] == '\n';
    }
    for (size_t i = 0; i < count; i++) {
        if (i > 0) {
            *out++ = list->delimiter;
        }
        if (i == list->address_column || i == list->value_column) {
            const struct slice cell = slice_trim(cells[i]);
            memmove(out, cell.start, cell.size);
            out += cell.size;
        }
    }
    const size_t left = size - (size_t)(out - row);
    memset(out, ' ', left);
    memset(out, '\n', MIN(breaks, left));
}

void upload_list_drop_text_cells(char *text)
{
    struct upload_list list = {.base = 10};
    const char *cursor = text;
    size_t lines = 0;
    for (struct slice line;
         (list.has_header || lines++ < LATEST_HEADER) && next_line(&cursor, &line);) {
        if (is_comment(line) || read_header(&list, line) || !list.has_header ||
            list.delimiter == ' ') {
            continue;
        }
        const struct slice row = whole_row(line, list.delimiter);
        struct slice cells[COLUMN_LIMIT];
        const size_t count = split_cells(row, list.delimiter, cells);
        uint64_t ignored = 0;
        if (MAX(list.address_column, list.value_column) < count && !slice_contains(row, "*/") &&
            cell_number(cells[list.address_column], list.base, &ignored) &&
            cell_number(cells[list.value_column], list.base, &ignored)) {
            keep_numbers(&list, text + (row.start - text), cells, count, row.size);
            cursor = row.start + row.size;
        }
    }
}

/* `A, V, A, V`, told from a run of bytes by its wide addresses. */
static bool read_pairs(const struct upload_list *list, struct script_builder *builder,
                       struct slice line)
{
    for (struct word first, second; next_word(&line, UPLOAD_SEPARATORS, &first);) {
        uint64_t address = 0;
        uint64_t value = 0;
        if (!next_word(&line, UPLOAD_SEPARATORS, &second) ||
            !upload_number(first.text, list->base, &address) ||
            !upload_number(second.text, list->base, &value) || value > UINT8_MAX ||
            (address <= UINT8_MAX && strlen(first.text) < strlen("0x0000"))) {
            return false;
        }
        if (builder != NULL) {
            builder_add_write(builder, address, value, 1, false);
        }
    }
    return true;
}

static void report_padding(struct upload_list *list, struct script_builder *builder,
                           const char *address)
{
    if (list->base == 10 && address[0] == '0' && is_bare_hex(address, 4) &&
        !list->padding_reported) {
        builder_warn(builder,
                     "'%s' and numbers like it are read as decimal; put 0x before "
                     "hexadecimal ones",
                     address);
        list->padding_reported = true;
    }
}

/* A spreadsheet's `4 108;126`. */
static bool has_grouped_digits(struct slice line)
{
    struct word words[3];
    const struct slice cell = slice_before(line, ";");
    uint64_t ignored = 0;
    return cell.size + 1 < line.size && is_digit(line.start[cell.size + 1]) &&
           split_words(cell, "\"", words, COUNT_OF(words)) == 2 && strlen(words[0].text) <= 2 &&
           strlen(words[1].text) == 3 && parse_digits(words[0].text, 10, &ignored) &&
           parse_digits(words[1].text, 10, &ignored);
}

static bool read_plain_row(struct upload_list *list, struct script_builder *builder,
                           struct slice line)
{
    struct word words[3];
    /* A semicolon after both numbers begins a comment. */
    if (split_words(slice_before(line, ";"), UPLOAD_SEPARATORS, words, COUNT_OF(words)) >= 2 &&
        !has_grouped_digits(line)) {
        line = slice_before(line, ";");
    }
    const size_t count = split_words(line, UPLOAD_SEPARATORS, words, COUNT_OF(words));
    uint64_t address = 0;
    uint64_t value = 0;
    uint64_t third = 0;
    const bool marked = slice_contains(line, "0x");
    const bool delimited = slice_before(line, ",;\t").size < line.size;
    /* The second test keeps out times of day. */
    if (!upload_number(words[0].text, list->base, &address) ||
        (!marked && !delimited && slice_contains(line, ":") && strlen(words[0].text) <= 2) ||
        !upload_number(words[1].text, list->base, &value)) {
        return false;
    }
    const bool more_numbers = upload_number(words[2].text, 10, &third);
    if (builder == NULL) {
        return true;
    }
    if (has_grouped_digits(line)) {
        builder_skip(builder, line, "the address has a thousands separator");
    } else if (more_numbers && read_pairs(list, NULL, line)) {
        read_pairs(list, builder, line);
    } else if (more_numbers) {
        builder_skip(builder, line,
                     "it has more than two numbers; name the 'address' and 'value' columns in a "
                     "header line");
    } else if (count > 2 && !marked && !delimited && list->base == 10) {
        builder_skip(builder, line, "it may be prose; put # before a comment");
    } else {
        report_padding(list, builder, words[0].text);
        builder_add_write(builder, address, value, 1, false);
    }
    return true;
}

bool upload_list_read(struct upload_list *list, struct script_builder *builder, struct slice line)
{
    if (list->has_header && read_table_row(list, builder, line)) {
        return true;
    }
    if (slice_starts_with(slice_trim(line), ";")) {
        return false;
    }
    const bool usual_order = !list->has_header || list->address_column < list->value_column;
    return (usual_order && read_plain_row(list, builder, line)) || read_header(list, line);
}

void upload_list_check_leftover(const struct upload_list *list, struct script_builder *builder,
                                struct slice line)
{
    struct slice cells[COLUMN_LIMIT];
    uint64_t value = 0;
    bool has_value = false;
    if (list->has_header) {
        has_value = list->value_column < split_cells(line, list->delimiter, cells) &&
                    cell_number(cells[list->value_column], list->base, &value);
    }
    for (const char *delimiter = ",;\t| "; list->has_rows && !has_value && *delimiter != '\0';
         delimiter++) {
        const size_t count = split_cells(line, *delimiter, cells);
        /* Between blanks, a word and a number make a heading. */
        has_value = count >= 2 &&
                    (*delimiter != ' ' ||
                     (count == 2 && slice_before(cells[0], "0123456789").size < cells[0].size)) &&
                    cell_number(cells[1], list->base, &value) && value <= UINT8_MAX;
    }
    if (has_value && !slice_starts_with(slice_trim(line), ";")) {
        builder_skip(builder, line, "the address is not a number");
    } else if (list->has_rows && builder->script->step_count > 0 &&
               strspn(slice_trim(line).start, "0123456789") >= 3) {
        builder_skip(builder, line, "it begins like a row, but has no address and value");
    }
}
