/* The dialects of register uploads, their slips, and damaged input. */
#include "sim/core/util.h"
#include "tests/io/script_text.h"
#include "tests/support/suite.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define TWO "100C=7E 01E4=00"

static const struct {
    const char *text;
    const char *steps;
    const char *remarks;
} UPLOADS[] = {
    /* Write V to A */
    {"WRITE\t0x7e\t\tTO\t0x100c\nWRITE\t0x00\tTO\t0x1e4\n", TWO, ""},
    {"# Mode\nWrite 0x007E to 4108 # exposure\n#Write 1 to 2\nwrite 0 to 484", TWO, ""},
    {"Write 126 to 0x100C\nWrite 0 to 484\n\n-----\nSummary of this mode\nWindow : 400 x 400\n"
     "Frame rate : 360 fps\nStart of exposure : 12:30\n",
     TWO, ""},
    {"Write 126 to 0x100C\nRead 0x01 from 0x0003\nWrite 0 to 484\n", TWO, ""},
    {"Write 126 to 0x100C\nWrite 1 to 0x100CC\nWrite 0 to 484\n", TWO, "warning@2"},
    {"Write 126 to 0x100C\nWrite 0xG1 to 0x100D\nWrite 0 to 484\n", TWO, "warning@2"},
    {"Write 126 to 0x100C\nWirte 1 to 0x100D\nWrite 1 0x100D to\nWrite 0 to 484\n", TWO,
     "warning@2 warning@3"},
    {"Write 0x17E to 0x100C\nWrite 0 to 484\n", TWO, "warning@1"},
    {"Write 126 to 0x100C\nwait 2ms\nWrite 0 to 484\nstart\n", "100C=7E 2000us 01E4=00 start", ""},
    {"Write 126 to 0x100C\nStart\nWrite 0 to 484\n", TWO, "note@2"},
    /* Lists */
    {"0x100c,0x7e\n0x01e4,0x00\n", TWO, ""},
    {"4108, 126,  // exposure\n\n// 1, 2,\n484 ,0", TWO, ""},
    {"0x100C 0x7E ; 126 rows\n0x01E4\t0x00\n", TWO, ""},
    {"100C 7e\n01E4 00\n", TWO, ""},
    {"100Ch, 7Eh\n1E4h, 0\n", TWO, ""},
    {"My settings\n\"4108\";\"126\"\n\"484\";\"0\"\n;\n", TWO, ""},
    {"4108.0,126.0\n484.0,0.0\n", TWO, ""},
    {"0x100C,\xC2\xA0"
     "0x7E\n0x01E4\xEF\xBC\x8C"
     "0\n",
     TWO, ""},
    {"0x100C, 0x7E, 0x01E4, 0x00\n", TWO, ""},
    {"Name,Value,Address\n\"a, b\",126,0x100C\nc,0,484\n", TWO, ""},
    {"0x100C, 0x7E\ndelay, 5\nusleep(20)\n484, 0\n", "100C=7E 5000us 20us 01E4=00", "note@2"},
    {"4108,126\n0x100D,\n0x100D,1,2\n484,0\n", TWO, "warning@2 warning@3"},
    {"4108,126\nn/a,1\n#N/A,1\n484,0\n", TWO, "warning@2 warning@3"},
    {"4108,126\nabout 4109,1\n4109,#REF!\n484,0\n", TWO, "warning@2 warning@3"},
    {"4108;126\n4 109;1\n4.109;1\n484;0\n", TWO, "warning@2 warning@3"},
    {"4108 126\n41O9 1\n484 0\n", TWO, "warning@2"},
    {"name,address,value\na,4108,126\nb,,1\nc,484,0\n", TWO, "warning@3"},
    {"name,address,value\n\"Reg #1\",4108,126\n#b,1,2\nsee a//b {1; 2},484,0 \n", TWO, ""},
    {"name;address;value\n\"two\nlines; \"\"a\"\"\";4108;126\n5\" disk;484;0\nd;;1\n", TWO,
     "warning@5"},
    {"address,value\n4108,126\nindex,address,value\n1,484,0\n", TWO, ""},
    /* Arducam */
    {"; banner\n[camera parameter]\nSIZE = 64, 48\nI2C_MODE = 2\n[board parameter][dev2]\n"
     "VRCMD = 0xD7, 0x4600, 0x0100, 1, 0x00\n[control parameter]\nDEF = 3\n"
     "======CODE_BLOCK_START======\nfunction f(v)\n  REG = 1, 2\n  t = {0x100D, 5}\n  [1] = 2\n"
     "end\n======CODE_BLOCK_END======\n[register parameter]\nREG=0x100C,0x7E // e\n"
     "  ;REG = 1, 2\nDELAY = 10\nREG = 484, 0 ; z",
     "100C=7E 10000us 01E4=00", ""},
    {"[register parameter]\nREG = 0x100C, 0x7E\nREG = 0x01E4, 0x0x7B\n", TWO, "warning@3"},
    {"[register parameter]\nBITSET = 0x1002, 4\nBITCLR = 0x1002, 0x10\n", "1002|04 1002&~10", ""},
    {"[register parameter]\nREG = 0x100C, 0x7E\n[register parameter][dev3][inf2]\nREG = 1, 2\n"
     "[register parameter][dev3][inf3]\nREG = 484, 0\n",
     TWO, "note@3"},
    {"[board parameter]\nREG = 1, 2\n[register parameter]\nREG = 0x100C, 0x7E\nRGE = 1, 2\n"
     "REG = 5\nREG = 484, 0\n",
     TWO, "warning@2 warning@5 warning@6"},
    {"REG = 0x100C, 0x7E\nREG = 484, 0\n", TWO, ""},
    /* C */
    {"#include <x.h>\nstatic const struct reg mode[] = {\n  {0x100C, 0x7EU}, /* {1, 2},\n"
     "{3, 4} */\n  { 484,\n 0 }, // {5, 6}\n};\n",
     TWO, ""},
    {"{0x100C, 0x7E}, {0x01E4, 0x00},", TWO, ""},
    {"#define EXP 0x1000 + 12\nr t[] = {\n{EXP, (0x17E & 0xFF)},\n#if 0\n{1, 2},\n#else\n"
     "{.val = 0, .addr = 484},\n#endif\n};",
     TWO, ""},
    {"r t[] = {\n{CCI_REG16_LE(0x100C), 0x17E},\n{CCI_REG16(0x3E00), BIT(8) | 2}};",
     "100C=7E01 3E00=0102", ""},
    {"r t[] = {\n{0x100C, 0x7E},\n{REG_DELAY, 5},\n{484, 0},\n{REG_NULL, 0},\n};",
     "100C=7E 5000us 01E4=00", "note@3 note@5"},
    {"r t[] = {\n{0x100C, 0x7E},\n{484, 0},\n{0xFFFF, 0xFF}};", TWO, "note@4"},
    {"struct reg_sequence t[] = {\n{0x100C, 0x7E, 30},\n{484, 0}};", "100C=7E 30us 01E4=00", ""},
    {"r t[] = {\n{0x100C, 0x7E},\n{UNKNOWN, 1},\n{0x100D, 010 +},\n{484, 0}};", TWO,
     "warning@3 warning@4"},
    {"r t[] = {\n{0x100C, 0x7E},\n0x100D, 1},\n{484, 0}};", TWO, "warning@3 note@4"},
    {"r t[] = {{0x100C, 0176}, {484, 0}};", TWO, ""},
};

START_TEST(an_upload_gives_its_writes_and_names_its_slips)
{
    const struct script_text text = script_text_parse(UPLOADS[_i].text);
    ck_assert_str_eq(text.steps, UPLOADS[_i].steps);
    ck_assert_str_eq(text.remarks, UPLOADS[_i].remarks);
}
END_TEST

static const char *const FORMS[][3] = {{"", "Write 0x%2$02X to 0x%1$04X\n", ""},
                                       {"", "0x%04X, 0x%02X,\n", ""},
                                       {"", "0x%04X 0x%02X\n", ""},
                                       {"", "%u,%u\n", ""},
                                       {"address;value\n", "%u;%u\n", ""},
                                       {"[register parameter]\n", "REG = 0x%04X, 0x%02X\n", ""},
                                       {"r t[] = {\n", "{0x%04X, 0x%02X},\n", "};\n"}};

static bool accounts_for_line(const struct script *script, uint32_t line)
{
    bool found = false;
    for (size_t i = 0; i < script->step_count; i++) {
        found |= script->steps[i].line == line;
    }
    for (size_t i = 0; i < script->remark_count; i++) {
        found |= script->remarks[i].line == line;
    }
    return found;
}

/* One character of the third write is mistyped, in any way that does not make it a comment. */
START_TEST(a_mistyped_write_is_never_dropped_silently)
{
    static const char TYPOS[] = "0179aFgOlxX ,.-_=:'\"()[]{}";
    const char *const *form = FORMS[_i];
    const uint32_t line = form[0][0] != '\0' ? 4 : 3;
    uint64_t seed = 5;
    for (int round = 0; round < 600; round++) {
        char text[512];
        int size = sprintf(text, "%s", form[0]);
        for (int i = 0; i < 5; i++) {
            const int start = size;
            const uint32_t address = 0x1000 + random_next(&seed) % 0xE000;
            size += sprintf(text + size, form[1], address, random_next(&seed) % 256);
            if (i == 2) {
                const uint32_t place = start + random_next(&seed) % (size - start - 1);
                text[place] = TYPOS[random_next(&seed) % strlen(TYPOS)];
            }
        }
        sprintf(text + size, "%s", form[2]);
        struct script script;
        struct error error;
        ck_assert_msg(script_parse(&script, "in", text, &error), "%s in\n%s", error.text, text);
        for (uint32_t at = line; at < line + 3; at++) {
            ck_assert_msg(accounts_for_line(&script, at), "line %u is dropped from\n%s", at, text);
        }
        script_free(&script);
    }
}
END_TEST

static void damage(char *text, size_t capacity, uint64_t *seed)
{
    const size_t size = strlen(text);
    const size_t place = random_next(seed) % (size + 1);
    const char *donor = UPLOADS[random_next(seed) % COUNT_OF(UPLOADS)].text;
    donor += random_next(seed) % strlen(donor);
    const size_t most = 1 + random_next(seed) % 24;
    const uint32_t kind = random_next(seed) % 3;
    if (kind == 0 && place < size) {
        text[place] = (char)(1 + random_next(seed) % 255);
    } else if (kind == 1) {
        const size_t cut = MIN(most, size - place);
        memmove(text + place, text + place + cut, size - place - cut + 1);
    } else if (size + most < capacity) {
        const size_t added = MIN(most, strlen(donor));
        memmove(text + place + added, text + place, size - place + 1);
        memcpy(text + place, donor, added); /* NOLINT: the text's own end follows */
    }
}

START_TEST(damaged_text_gives_steps_or_an_error)
{
    uint64_t seed = 6;
    uint32_t accepted = 0;
    enum { ROUNDS = 4000 };
    for (uint32_t round = 0; round < ROUNDS; round++) {
        char text[1024];
        snprintf(text, sizeof text, "%s", UPLOADS[round % COUNT_OF(UPLOADS)].text);
        for (uint32_t count = 1 + random_next(&seed) % 8; count > 0; count--) {
            damage(text, sizeof text, &seed);
        }
        uint32_t lines = 1;
        for (const char *at = text; *at != '\0'; at++) {
            lines += *at == '\n';
        }
        struct script script;
        struct error error;
        if (!script_parse(&script, "in", text, &error)) {
            ck_assert_mem_eq(error.text, "in:", 3);
            continue;
        }
        accepted++;
        ck_assert_uint_gt(script.step_count, 0);
        for (size_t i = 0; i < script.step_count; i++) {
            ck_assert_uint_ge(script.steps[i].line, i > 0 ? script.steps[i - 1].line : 1);
            ck_assert_uint_le(script.steps[i].line, lines);
        }
        script_free(&script);
    }
    /* Both outcomes must be exercised. */
    ck_assert(accepted > ROUNDS / 10 && accepted < ROUNDS);
}
END_TEST

START_TEST(deep_nesting_and_circular_macros_give_warnings)
{
    enum { DEPTH = 200000 };
    char *text = malloc(DEPTH + 100);
    const int size = sprintf(text, "#define A B\n#define B A\n{0x100C, 0x7E},\n{A, 1},\n{1, ");
    memset(text + size, '(', DEPTH);
    sprintf(text + size + DEPTH, "},\n");
    const struct script_text result = script_text_parse(text);
    ck_assert_str_eq(result.steps, "100C=7E");
    ck_assert_str_eq(result.remarks, "warning@4 warning@5");
    free(text);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, an_upload_gives_its_writes_and_names_its_slips, 0,
                        COUNT_OF(UPLOADS));
    tcase_add_loop_test(tests, a_mistyped_write_is_never_dropped_silently, 0, COUNT_OF(FORMS));
    tcase_add_test(tests, damaged_text_gives_steps_or_an_error);
    tcase_add_test(tests, deep_nesting_and_circular_macros_give_warnings);
}
