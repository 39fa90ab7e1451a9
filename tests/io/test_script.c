/* Our own scripts. */
#include "sim/core/util.h"
#include "tests/io/script_text.h"
#include "tests/support/suite.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static const struct {
    const char *line;
    enum script_step_kind kind;
    uint16_t address;
    const char *name;
    uint64_t value;
    const char *bytes;
    double real;
} STEPS[] = {
    {"write 0x100C 0x7E 1 0b11  # three", SCRIPT_WRITE, 0x100C, .bytes = "\x7E\x01\x03"},
    {"WRITE 4108 010", SCRIPT_WRITE, 0x100C, .bytes = "\x0A"},
    {"set EXP_TIME 126", SCRIPT_SET, .name = "EXP_TIME", .value = 126},
    {"expect 0x3107 0x01 0x32", SCRIPT_EXPECT, 0x3107, .bytes = "\x01\x32"},
    {"expect LANE 0x1", SCRIPT_EXPECT_FIELD, .name = "LANE", .value = 1},
    {"expect pin READ_TRIGGER 1", SCRIPT_EXPECT_PIN, .name = "READ_TRIGGER", .value = 1},
    {"read 0x1012", SCRIPT_READ, 0x1012, .value = 1},
    {"read 0x1012 2", SCRIPT_READ, 0x1012, .value = 2},
    {"read VBLANK", SCRIPT_READ_FIELD, .name = "VBLANK"},
    {"i2c 0x54 0x10 0x0C 5", SCRIPT_I2C, 0x54, .bytes = "\x10\x0C\x05"},
    {"pin REQ_EXP 1", SCRIPT_PIN, .name = "REQ_EXP", .value = 1},
    {"rail VDD13A 1.35V", SCRIPT_RAIL, .name = "VDD13A", .value = 1350},
    {"rail VDD18 1800 mV", SCRIPT_RAIL, .name = "VDD18", .value = 1800},
    {"rail VDD18 off", SCRIPT_RAIL, .name = "VDD18"},
    {"clock 38.4MHz", SCRIPT_CLOCK, .value = 38400000},
    {"clock off", SCRIPT_CLOCK, .value = 0},
    {"bus 100 khz", SCRIPT_BUS, .value = 100000},
    {"temperature -12.5", SCRIPT_TEMPERATURE, .real = -12.5},
    {"light 2.5e-1", SCRIPT_LIGHT, .real = 0.25},
    {"wait 2ms", SCRIPT_WAIT, .value = 2000000000},
    {"wait 0.1 us", SCRIPT_WAIT, .value = 100000},
    {"wait 7\xC2\xB5s", SCRIPT_WAIT, .value = 7000000},
    {"wait 3 frames", SCRIPT_WAIT_FRAMES, .value = 3},
    {"wait 1 frame", SCRIPT_WAIT_FRAMES, .value = 1},
    {"power up", SCRIPT_POWER_UP, .value = 0},
    {"power down", SCRIPT_POWER_DOWN, .value = 0},
    {"\tStart", SCRIPT_START, .value = 0},
    {"stop // for good", SCRIPT_STOP, .value = 0},
    {"sensor left", SCRIPT_SENSOR, .name = "left"},
};

START_TEST(each_step_gives_its_operands)
{
    struct script script;
    struct error error;
    ck_assert_msg(script_parse(&script, "in", STEPS[_i].line, &error), "%s", error.text);
    ck_assert_uint_eq(script.step_count, 1);
    ck_assert_uint_eq(script.remark_count, 0);
    const struct script_step *step = script.steps;
    ck_assert_int_eq(step->kind, STEPS[_i].kind);
    ck_assert_uint_eq(step->address, STEPS[_i].address);
    ck_assert_pstr_eq(step->name, STEPS[_i].name);
    ck_assert_uint_eq(step->value, STEPS[_i].value);
    ck_assert_double_eq(step->real, STEPS[_i].real);
    ck_assert_uint_eq(step->size, STEPS[_i].bytes != NULL ? strlen(STEPS[_i].bytes) : 0);
    ck_assert(step->size == 0 || memcmp(step->bytes, STEPS[_i].bytes, step->size) == 0);
    script_free(&script);
}
END_TEST

static const char *const REFUSED[][2] = {
    {"", "in: the file has no step"},
    {"# only\n\n// comments\n", "in: the file has no step"},
    {"Dear reader,\nhello\n", "in:1: 'Dear' begins neither a step nor a register write"},
    {"start\n\nwiat 2ms\n", "in:3: unknown step 'wiat'; did you mean 'wait'?"},
    {"start\nfrobnicate\n", "in:2: unknown step 'frobnicate'; the steps are write, set"},
    {"write 0x100C", "in:1: a byte is missing"},
    {"write 0x100C 256", "'256' is not a byte from 0 to 255"},
    {"write 0x100C -1", "'-1' is not a byte"},
    {"write 0x10000 1", "'0x10000' is not an address"},
    {"i2c 0xA8 0", "'0xA8' is not a 7-bit address"},
    {"set EXP_TIME 99999999999999999999", "is not a value"},
    {"pin REQ_EXP 2", "'2' is not a level"},
    {"wait 2", "'2' is not a duration such as 2ms"},
    {"wait 0.5ps", "not a whole number of ps"},
    {"wait 8640001s", "is outside 0 to 100 days"},
    {"clock 38.4kHz", "is outside 1 MHz to 1 GHz"},
    {"light nan", "is not a light scale"},
    {"light 0,5", "is not a light scale"},
    {"temperature 201", "is not a temperature"},
    {"power", "'up' or 'down' is missing"},
    {"start now", "unexpected 'now'"},
    {"0x100C, 1\n0x100D, 2\nstart\nwait 2 framez\n", "in:4: "},
};

START_TEST(a_bad_script_is_refused_with_line_and_cause)
{
    struct script script;
    struct error error;
    ck_assert_msg(!script_parse(&script, "in", REFUSED[_i][0], &error), "%s", REFUSED[_i][0]);
    assert_contains(error.text, REFUSED[_i][1]);
    ck_assert_uint_eq(script.step_count, 0);
}
END_TEST

/* The same two lines, with each character in `unit` bytes and these line ends. */
static const char *save_as(size_t unit, bool big_endian, bool mark, const char *line_end)
{
    char text[80];
    snprintf(text, sizeof text, "write 0x100C 0x7E%s%swait 2ms%s", line_end, line_end, line_end);
    uint8_t bytes[4 * sizeof text] = {0};
    size_t size = 0;
    if (mark && unit == 1) {
        bytes[size++] = 0xEF;
        bytes[size++] = 0xBB;
        bytes[size++] = 0xBF;
    } else if (mark) {
        bytes[big_endian ? unit - 1 : 0] = 0xFF;
        bytes[big_endian ? unit - 2 : 1] = 0xFE;
        size = unit;
    }
    for (const char *at = text; *at != '\0'; at++, size += unit) {
        bytes[size + (big_endian ? unit - 1 : 0)] = *at;
    }
    return scratch_bytes("saved.txt", bytes, size);
}

START_TEST(any_encoding_and_line_end_reads_alike)
{
    static const char *const LINE_ENDS[] = {"\n", "\r\n", "\r"};
    struct script script;
    struct error error;
    const char *path = save_as(1U << _i % 3, _i / 3 % 2, _i / 6 % 2, LINE_ENDS[_i / 12]);
    ck_assert_msg(script_read(&script, path, &error), "%s", error.text);
    const struct script_text text = script_text_of(&script);
    ck_assert_str_eq(text.steps, "100C=7E 2000us");
    ck_assert_uint_eq(script.steps[1].line, 3);
    script_free(&script);
}
END_TEST

static void assert_unreadable(const char *path, const char *cause)
{
    struct script script;
    struct error error;
    ck_assert(!script_read(&script, path, &error));
    assert_contains(error.text, path);
    assert_contains(error.text, cause);
}

START_TEST(what_is_not_text_is_refused_by_name)
{
    assert_unreadable(scratch_path("absent"), "No such file");
    assert_unreadable(scratch_path("."), "is a folder");
    assert_unreadable(scratch_bytes("a.png", "\x89PNG\r\n\x1A\n\0\0\0\rIHDR", 16), "binary");
    assert_unreadable(scratch_bytes("a.xlsx", "PK\3\4abcd", 8), "save it as CSV");
    const size_t size = (16 << 20) + 1;
    char *blanks = malloc(size);
    memset(blanks, ' ', size);
    assert_unreadable(scratch_bytes("large.txt", blanks, size), "larger than 16 MiB");
    free(blanks);
}
END_TEST

static char *repeated(const char *first, const char *line, size_t count)
{
    char *text = malloc(strlen(first) + count * strlen(line) + 1);
    char *end = stpcpy(text, first);
    for (size_t i = 0; i < count; i++) {
        end = stpcpy(end, line);
    }
    return text;
}

START_TEST(a_file_past_the_limits_on_lines_is_refused)
{
    char *text = repeated("stop", "\n", 2000001);
    assert_unreadable(scratch_file("blank.txt", text), "more than 2000000 lines");
    free(text);
    text = repeated("0x100C, 0x7E\n", "a log\n", 100001);
    assert_unreadable(scratch_file("log.txt", text), ":100002: more than 100000 lines are neither");
    free(text);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, each_step_gives_its_operands, 0, COUNT_OF(STEPS));
    tcase_add_loop_test(tests, a_bad_script_is_refused_with_line_and_cause, 0, COUNT_OF(REFUSED));
    tcase_add_loop_test(tests, any_encoding_and_line_end_reads_alike, 0, 36);
    tcase_add_test(tests, what_is_not_text_is_refused_by_name);
    tcase_add_test(tests, a_file_past_the_limits_on_lines_is_refused);
}
