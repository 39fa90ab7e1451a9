#include "tools/cli/driver_settings.h"

#include "sim/io/quantity.h"
#include "sim/io/words.h"

#include <string.h>

static bool add_change(struct driver_settings *settings, const char *text, struct error *error)
{
    if (settings->change_count == MAX_DRIVER_OPTIONS) {
        return error_set(error, "at most %d may be given", MAX_DRIVER_OPTIONS);
    }
    struct control_change *change = &settings->changes[settings->change_count++];
    struct word words[3];
    const size_t count = split_words((struct slice){text, strlen(text)}, "=@", words, 3);
    const bool timed = strchr(text, '@') != NULL;
    const bool negative = words[1].text[0] == '-';
    uint64_t size = 0;
    if (count != 2U + timed || text[strcspn(text, "=@")] != '=' ||
        !parse_integer(words[1].text + negative, &size) || size > INT64_MAX) {
        return error_set(error, "'%.100s' is not NAME=INTEGER or NAME=INTEGER@FRAMES", text);
    }
    snprintf(change->name, sizeof change->name, "%.63s", words[0].text);
    change->value = negative ? -(int64_t)size : (int64_t)size;
    return !timed || parse_integer_in(words[2].text, 0, UINT32_MAX, "a number of frames",
                                      &change->after_frames, error);
}

/* With commas between several, as for v4l2-ctl. */
static bool parse_control(const char *text, void *member, struct error *error)
{
    for (;; text += strcspn(text, ",") + 1) {
        char one[2 * WORD_SIZE];
        const size_t size = strcspn(text, ",");
        snprintf(one, sizeof one, "%.*s", (int)size, text);
        const bool added = add_change(member, one, error);
        if (!added || text[size] == '\0') {
            return added;
        }
    }
}

static bool parse_format(const char *text, void *member, struct error *error)
{
    mirasim_driver_format *format = member;
    struct slice rest = {text, strlen(text)};
    for (struct word word; next_word(&rest, "/,", &word);) {
        struct word sides[2];
        uint64_t width = 0;
        uint64_t height = 0;
        if (bus_code_named(word.text) != NULL) {
            format->code = bus_code_named(word.text)->code;
        } else if (split_words((struct slice){word.text, strlen(word.text)}, "xX", sides, 2) == 2 &&
                   parse_integer_in(sides[0].text, 1, UINT16_MAX, "a width", &width, error) &&
                   parse_integer_in(sides[1].text, 1, UINT16_MAX, "a height", &height, error)) {
            format->width = (uint32_t)width;
            format->height = (uint32_t)height;
        } else {
            return error_set(error,
                             "'%s' is neither a raw bus code such as Y10_1X10 nor a size such as "
                             "640x480",
                             word.text);
        }
    }
    return true;
}

static bool parse_property(const char *text, void *member, struct error *error)
{
    char name[PROPERTY_NAME_SIZE + 1];
    const size_t size = strcspn(text, "=");
    snprintf(name, sizeof name, "%.*s", (int)size, text);
    return properties_set(member, name, text + size + (text[size] == '=')) ||
           error_set(error, "a name takes up to %d bytes, and a value %d", PROPERTY_NAME_SIZE - 1,
                     PROPERTY_VALUE_SIZE - 1);
}

static bool parse_removal(const char *text, void *member, struct error *error)
{
    return properties_set(member, text, NULL) ||
           error_set(error, "a name takes up to %d bytes", PROPERTY_NAME_SIZE - 1);
}

static bool refuse_preset(const char *text, void *member, struct error *error)
{
    (void)text;
    (void)member;
    return error_set(error, "the driver powers the sensor up and sets its mode; use --format");
}

#define MEMBER(name) offsetof(struct driver_settings, name)

const struct option DRIVER_OPTIONS[] = {
    {"--ctrl", NULL, "NAME=VALUE", parse_control, 0,
     "set a control before streaming, or with NAME=VALUE@N once N\nframes have ended; repeatable"},
    {"--format", NULL, "CODE/WxH", parse_format, MEMBER(format),
     "such as Y10_1X10/640x480, or either half (default: the\ndriver's)"},
    {"--preset", NULL, "NAME", refuse_preset, 0, "does not apply: the driver sets the mode"},
    {"--list", NULL, NULL, NULL, MEMBER(list), "only probe, and list the formats and controls"},
    {"--prop", NULL, "NAME[=VALUE]", parse_property, MEMBER(properties),
     "a device-tree property, such as data-lanes=1,2; repeatable"},
    {"--no-prop", NULL, "NAME", parse_removal, MEMBER(properties), "take a property away"},
    {"--cflags", NULL, "FLAGS", NULL, MEMBER(compiler_flags), "more flags for $CC (default: cc)"},
    {"--sanitize", NULL, NULL, NULL, MEMBER(sanitize),
     "check the driver for bad accesses and undefined behaviour"},
    {"--verbose", "-v", NULL, NULL, MEMBER(verbose),
     "show all of the kernel log, and the compiler's warnings"},
    {0}};
