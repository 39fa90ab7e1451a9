#include "sim/core/util.h"
#include "sim/io/json.h"
#include "tests/support/suite.h"

#include <stdlib.h>
#include <string.h>

struct sample {
    double radius_m[2];
    double at[2];
    int64_t address;
    size_t mode;
    bool on;
};

static bool read_sample(struct json_document *document, struct sample *sample)
{
    if (document == NULL) {
        return false;
    }
    const struct json_value root = json_root(document);
    json_keys(root, JSON_WORDS("format", "objects", "address", "mode", "on", "at"));
    sample->address = json_integer(json_optional(root, "address"), 0, 127, 9);
    sample->mode = json_word(json_optional(root, "mode"), JSON_WORDS("once", "bounce"), 0);
    sample->on = json_bool(json_optional(root, "on"), false);
    json_numbers(json_optional(root, "at"), -1, 1, sample->at, 2);
    const struct json_value objects = json_optional(root, "objects");
    const size_t count = json_length(objects, 0, 2);
    struct json_value object = json_first(objects);
    for (size_t i = 0; i < count; i++, object = json_next(object)) {
        json_keys(object, JSON_WORDS("radius_m"));
        sample->radius_m[i] = json_number(json_required(object, "radius_m"), 0, 10, 0);
    }
    return json_close(document);
}

static const char GOOD[] = "{\"Format\": 1, \"ADDRESS\": \"0x54\", \"mode\": \"Bounce\",\n"
                           "\"on\": true, \"at\": [-1, 2.5e-1],\n"
                           "\"objects\": [{\"radius_m\": 1.5}, {\"radius_m\": 10}]}\n";

START_TEST(reads_values_in_any_letter_case)
{
    struct error error;
    struct sample sample = {0};
    ck_assert(read_sample(json_open_text("a.json", GOOD, 1, &error), &sample));
    ck_assert_int_eq(sample.address, 84);
    ck_assert_uint_eq(sample.mode, 1);
    ck_assert(sample.on);
    ck_assert_double_eq(sample.at[1], 0.25);
    ck_assert_double_eq(sample.radius_m[0], 1.5);
    ck_assert_double_eq(sample.radius_m[1], 10);
    ck_assert(read_sample(json_open_text("a.json", "{\"format\": 1}", 1, &error), &sample));
    ck_assert_int_eq(sample.address, 9);
}
END_TEST

#define HEAD "{\"format\": 1,\n"
static const char *const FAULTS[][2] = {
    {" \n", "a.json: the file is empty"},
    {"[1]", "a.json:1: must be an object in { }, not a list"},
    {"{}", "a.json:1: the key \"format\" is missing"},
    {"{\"format\": 2, \"new\": 1}", "a.json:1: format: 2 needs a newer mirasim"},
    {HEAD "\"on\": true,\n}", "a.json:2: not valid JSON at ',': no comma may follow"},
    {HEAD "\"on\": true\n\"mode\": 1}", "a.json:3: not valid JSON at '\"mode\"': a comma or"},
    {HEAD "\"on\": true}\n}", "a.json:3: not valid JSON at '}': text follows the end"},
    {HEAD "\"on\": true", "the text ends before every { and [ is closed"},
    {HEAD "\"on\": }", "a.json:2: not valid JSON at '}': a value is missing"},
    {HEAD "\"at\": [1, 1}}", "does not match the bracket"},
    {HEAD "// why\n}", "a.json:2: not valid JSON at '//': JSON has no comments"},
    {HEAD "on: true}", "a.json:2: not valid JSON at 'on': keys and text need straight double"},
    {HEAD "\"address\": 0x54}", "at '0x54': write a number like"},
    {HEAD "\"mode\": \"once}\n", "a.json:2: not valid JSON at '\"once}': a string has no closing"},
    {HEAD "\"mode\": \"c:\\users\"}", "a backslash in a string must be doubled"},
    {HEAD "\"mode\": \"once\\u0000x\"}", "cannot hold \\u0000"},
    {HEAD "\"adress\": 1}", "a.json:2: adress: unknown key; did you mean \"address\"?"},
    {HEAD "\"a\\nb\": 1}", "a.json:2: a?b: unknown key"},
    {HEAD "\"mode\": \"\\u001b[2J\"}", "mode: \"?[2J\" is unknown"},
    {HEAD "\"on\": \033c}", "not valid JSON at '?c'"},
    {HEAD "\"zzz\": 1}", "zzz: unknown key; the choices are format, objects, address"},
    {HEAD "\"on\": true,\n\"ON\": true}", "a.json:3: ON: the key is given twice"},
    {HEAD "\"on\": null}", "on: must be true or false, not null"},
    {HEAD "\"address\": 1.5}", "address: must be a whole number, not 1.5"},
    {HEAD "\"address\": \"0x80\"}", "address: must be from 0 to 127, not 128"},
    {HEAD "\"address\": 1e999}", "address: must be from 0 to 127, not inf"},
    {HEAD "\"mode\": \"bouce\"}", "mode: \"bouce\" is unknown; did you mean \"bounce\"?"},
    {HEAD "\"at\": [0]}", "at: must have 2 items, not 1"},
    {HEAD "\"at\": [0,\n\"1\"]}", "a.json:3: at[1]: must be a number, not the text \"1\""},
    {HEAD "\"objects\": [{\"radius_m\": 1},\n{}]}",
     "a.json:3: objects[1]: the key \"radius_m\" is missing"},
    {HEAD "\"objects\": [{\"radius_m\": 1},\n{\n\"radius_m\": 11}]}",
     "a.json:4: objects[1].radius_m: must be from 0 to 10, not 11"},
    {HEAD "\"objects\": [{\"radius\": 1}]}", "did you mean \"radius_m\"?"},
};

START_TEST(names_the_place_and_the_cause)
{
    struct error error;
    struct sample sample;
    ck_assert(!read_sample(json_open_text("a.json", FAULTS[_i][0], 1, &error), &sample));
    assert_contains(error.text, FAULTS[_i][1]);
}
END_TEST

START_TEST(refuses_texts_that_are_too_deep_or_too_long)
{
    static char text[500000];
    struct error error;
    memset(text, '[', sizeof text - 1);
    ck_assert_ptr_null(json_open_text("a.json", text, 1, &error));
    assert_contains(error.text, "nested more than 32 deep");
    for (size_t i = 1; i + 1 < sizeof text; i++) {
        text[i] = i % 2 ? '0' : ',';
    }
    ck_assert_ptr_null(json_open_text("a.json", text, 1, &error));
    assert_contains(error.text, "more than 200000 values");
}
END_TEST

START_TEST(paths_are_relative_to_the_document)
{
    struct error error;
    struct json_document *document =
        json_open_text("x/y/a.json", HEAD "\"a\": \"b/c.png\", \"b\": \"/c.png\"}", 1, &error);
    char *relative = json_path(json_required(json_root(document), "a"));
    char *absolute = json_path(json_required(json_root(document), "b"));
    ck_assert_str_eq(relative, "x/y/b/c.png");
    ck_assert_str_eq(absolute, "/c.png");
    free(relative);
    free(absolute);
    ck_assert(json_close(document));
}
END_TEST

START_TEST(reads_a_file_saved_on_windows)
{
    struct error error;
    struct sample sample = {0};
    const char *path = scratch_file("a.json", "\xEF\xBB\xBF{\"format\": 1,\r\n\"address\": 3}\r\n");
    ck_assert(read_sample(json_open_file(path, 1, &error), &sample));
    ck_assert_int_eq(sample.address, 3);
    ck_assert_ptr_null(json_open_file(scratch_path("absent.json"), 1, &error));
    assert_contains(error.text, "absent.json");
}
END_TEST

START_TEST(any_damage_is_read_or_explained)
{
    static const char marks[] = "{}[],:\"\\ \n-.e0u";
    uint64_t seed = 1;
    for (int i = 0; i < 5000; i++) {
        char text[sizeof GOOD];
        memcpy(text, GOOD, sizeof GOOD);
        for (int j = 0; j <= i % 3; j++) {
            const size_t place = random_next(&seed) % (sizeof GOOD - 1);
            text[place] = marks[random_next(&seed) % sizeof marks];
        }
        struct error error = {""};
        struct sample sample;
        if (!read_sample(json_open_text("a.json", text, 1, &error), &sample)) {
            assert_contains(error.text, "a.json:");
        }
    }
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, reads_values_in_any_letter_case);
    tcase_add_loop_test(tests, names_the_place_and_the_cause, 0, COUNT_OF(FAULTS));
    tcase_add_test(tests, refuses_texts_that_are_too_deep_or_too_long);
    tcase_add_test(tests, paths_are_relative_to_the_document);
    tcase_add_test(tests, reads_a_file_saved_on_windows);
    tcase_add_test(tests, any_damage_is_read_or_explained);
}
