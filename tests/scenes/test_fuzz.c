/* Seeded damage to the built-in scenes: each must render, or say what is wrong. */
#include "sim/core/util.h"
#include "sim/io/embedded_file.h"
#include "tests/scenes/scene_rig.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>

extern const struct embedded_file builtin_scenes[];

enum { ROUNDS = 150, ROOM = 32768 };

static const char *const VALUES[] = {
    "0",           "-0",         "1",          "-1",        "0.5",      "1e-6",      "1e6",
    "1e999",       "1e-320",     "null",       "true",      "[]",       "{}",        "\"\"",
    "[0, 0]",      "[[1, 1]]",   "\"%s%n\"",   "\"group\"", "\"dots\"", "\"image\"", "\"backdrop\"",
    "\"opacity\"", "\"motion\"", "\"\\ud800\""};

static void splice(char *text, size_t at, size_t removed, const char *inserted)
{
    static char tail[ROOM];
    snprintf(tail, sizeof tail, "%s", text + at + removed);
    snprintf(text + at, ROOM - at, "%s%s", inserted, tail);
}

/* Swapping a whole number or word keeps the syntax, and so reaches past the parser. */
static void swap_token(char *text, size_t at, const char *value)
{
    at += strcspn(text + at, ":[");
    at += strspn(text + at, ":[ ");
    if (text[at] == '"') {
        const size_t length = 1 + strcspn(text + at + 1, "\"");
        splice(text, at, length + (text[at + length] == '"'), value);
    } else {
        splice(text, at, strspn(text + at, "-.0123456789e"), value);
    }
}

static void damage(char *text, uint64_t *seed)
{
    const size_t length = strlen(text);
    const size_t at = random_next(seed) % (length + 1);
    const uint32_t choice = random_next(seed);
    switch (random_next(seed) % 8) {
    case 0:
        splice(text, at, MIN(length - at, choice % 40), "");
        break;
    case 1:
        splice(text, at, at < length, (const char[]){(char)(1 + choice % 255), '\0'});
        break;
    case 2:
    case 3:
    case 4:
        swap_token(text, at, VALUES[choice % COUNT_OF(VALUES)]);
        break;
    default:
        if (text[at + strcspn(text + at, "0123456789")] != '\0') {
            text[at + strcspn(text + at, "0123456789")] = (char)('0' + choice % 10);
        }
    }
}

/* Whether it rendered. The rig checks that the light is finite and not negative. */
static bool render_or_refuse(const char *path)
{
    struct error error = {""};
    struct light_scene *scene = light_scene_open(path, &error);
    if (scene == NULL) {
        const size_t named = strlen(path);
        ck_assert_msg(strncmp(error.text, path, named) == 0 && error.text[named] == ':', "%s",
                      error.text);
        ck_assert_msg(isdigit((uint8_t)error.text[named + 1]), "no line in: %s", error.text);
        return false;
    }
    light_scene_close(scene);
    struct scene_rig rig = rig_make(19, 14);
    rig.exposure.strobes[0] = (struct light_pulses){&rig.exposure.first_row, 1};
    rig_open(&rig, path);
    rig_render(&rig);
    rig_close(&rig);
    return true;
}

START_TEST(a_damaged_scene_renders_or_names_its_file_and_line)
{
    static char text[ROOM];
    uint64_t seed = 11;
    int tried = 0;
    int rendered = 0;
    for (const struct embedded_file *file = builtin_scenes; file->text != NULL; file++) {
        for (int round = 0; round < ROUNDS; round++, tried++) {
            snprintf(text, sizeof text, "%s", file->text);
            for (int i = 0; i <= round % 3; i++) {
                damage(text, &seed);
            }
            rendered += render_or_refuse(scratch_file("damaged.json", text));
        }
    }
    ck_assert_int_gt(rendered, tried / 10);
    ck_assert_int_gt(tried - rendered, tried / 10);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, a_damaged_scene_renders_or_names_its_file_and_line);
}
