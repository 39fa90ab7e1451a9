/* Bad and extreme scene files. */
#include "sim/core/util.h"
#include "tests/scenes/scene_rig.h"

#include <stdio.h>
#include <string.h>

#define OBJECT(members) "'objects': [{" members "}]"
#define SQUARE "'shape': 'rectangle', 'size_m': [1, 1]"
#define LIGHTS(lights) "'objects': [], 'lights': [" lights "]"

static const char *const FAULTS[][2] = {
    {"'lights': []", "scene.json:1: the key \"objects\" is missing"},
    {"'objects': [],\n'lense': {}", "scene.json:2: lense: unknown key; did you mean \"lens\"?"},
    {"'objects': [], 'lens': {'f_number': 0}", "lens.f_number: must be from 0.5 to 128, not 0"},
    {"'objects': [], 'lens': {'fov_deg': 9, 'field_m': [1, 1]}", "lens.field_m: give either"},
    {LIGHTS("{}"), "lights[0]: the key \"irradiance_w_m2\" is missing"},
    {LIGHTS("{'irradiance_w_m2': 1, 'spectrum': '940'}"), "did you mean \"940nm\"?"},
    {LIGHTS("{'irradiance_w_m2': 1, 'spectrum': [0, 0, 0, 0, 0]}"), "at least one band"},
    {LIGHTS("{'irradiance_w_m2': 1, 'strobed': true}"), "a strobed light needs a \"name\""},
    {LIGHTS("{'irradiance_w_m2': 1, 'spacing_deg': 1}"), "lights[0].spacing_deg: unknown key"},
    {LIGHTS("{'irradiance_w_m2': 1, 'name': 'a'}, {'irradiance_w_m2': 1, 'name': 'A'}"),
     "lights[1].name: another light is already called \"a\""},
    {LIGHTS("{}, {}, {}, {}, {}, {}, {}, {}, {}"), "lights: must have 0 to 8 items, not 9"},
    {"'objects': [3]", "objects[0]: must be an object"},
    {OBJECT("'shape': 'elipse'"), "objects[0].shape: \"elipse\" is unknown; did you mean"},
    {OBJECT("'shape': 'ellipse', 'size': [1, 1]"), "did you mean \"size_m\"?"},
    {OBJECT("'shape': 'ellipse', 'size_m': [1, 0]"), "objects[0].size_m[1]: must be from"},
    {OBJECT(SQUARE ", 'reflectance': [1, 1, 1]"), "reflectance: must have 5 items, not 3"},
    {OBJECT(SQUARE ", 'spectrum': 'daylight'"), "spectrum: only applies to a surface with"},
    {OBJECT(SQUARE ", 'radiance_w_m2_sr': 1, 'follows': 'x'"), "follows: \"x\" is unknown"},
    {OBJECT(SQUARE ", 'from_s': 2, 'until_s': 1"), "until_s: must be later"},
    {OBJECT(SQUARE ", 'motion': {'path_m': [[0, 0]], 'speed_m_s': 1}"), "never leaves"},
    {OBJECT(SQUARE ", 'pattern': {'type': 'star'}"), "pattern: the key \"cycles\" is missing"},
    {OBJECT(SQUARE ", 'pattern': {'type': 'image', 'file': 'x.png'}"), "x.png: No such file"},
    {OBJECT(SQUARE ", 'pattern': {'type': 'image', 'file': '.'}"), "not a regular file"},
    {OBJECT(SQUARE ", 'pattern': {'type': 'sequence', 'file': 'x.png', 'count': 1, 'rate_hz': 1}"),
     "pattern.file: the name needs a #"},
    {OBJECT("'shape': 'polygon', 'points_m': [[0, 0], [1, 0], [2, 0]]"), "has no area"},
    {OBJECT("'shape': 'text', 'text': 'A~', 'height_m': 1"), "character 2 is not in the font"},
    {OBJECT("'shape': 'backdrop', 'motion': {}"), "a backdrop cannot move"},
    {OBJECT("'shape': 'group', " OBJECT("'shape': 'group'")), "a group cannot hold a group"},
    {OBJECT("'shape': 'group', " OBJECT(SQUARE ", 'distance_m': 1")),
     "objects[0].objects[0].distance_m: belongs on the group"},
    {OBJECT(SQUARE ", 'distance_m': 0.01, 'motion': {'path_m': [[1, 1]], 'speed_m_s': 1}"),
     "objects: the shapes cover"},
    {OBJECT(SQUARE ", 'distance_m': 0.2, 'motion': {'path_m': [[1, 1]], 'speed_m_s': 1}"),
     "objects: objects that change, and those in front of them, cover 26 views"},
};

START_TEST(a_fault_is_named)
{
    struct error error;
    ck_assert_ptr_null(light_scene_open(rig_scene_file(FAULTS[_i][0]), &error));
    assert_contains(error.text, "scene.json:");
    assert_contains(error.text, FAULTS[_i][1]);
}
END_TEST

START_TEST(an_unknown_name_lists_the_built_in_scenes)
{
    struct error error;
    ck_assert_ptr_null(light_scene_open("chrat", &error));
    assert_contains(error.text, "chrat: no such file or built-in scene");
    assert_contains(error.text, "chart, dark");
}
END_TEST

static const struct {
    const char *object;
    int count;
    const char *message;
} CROWDS[] = {
    {"{'shape': 'group', 'objects': [{" SQUARE "}, {" SQUARE "}]}", 513, "at most 1024 shapes"},
    {"{" SQUARE ", 'from_s': 1}", 65, "objects[64]: at most 64 objects can move"},
    {"{'shape': 'backdrop'}", 60, "the limit is 128"},
};

START_TEST(too_much_is_refused)
{
    static char text[100000];
    int used = snprintf(text, sizeof text, "'objects': [");
    for (int i = 1; i <= CROWDS[_i].count; i++) {
        used += snprintf(text + used, sizeof text - used, "%s%c", CROWDS[_i].object,
                         i < CROWDS[_i].count ? ',' : ']');
    }
    struct error error;
    ck_assert_ptr_null(light_scene_open(rig_scene_file(text), &error));
    assert_contains(error.text, CROWDS[_i].message);
}
END_TEST

/* Copies the template, picking one alternative from each <a|b|c>. */
static void pick_alternatives(const char *template, char *text, uint64_t *seed)
{
    for (const char *at = template; *at != '\0'; at++) {
        if (*at != '<') {
            *text++ = *at;
            continue;
        }
        const char *end = strchr(at, '>');
        uint32_t count = 1;
        for (const char *c = at; c < end; c++) {
            count += *c == '|';
        }
        uint32_t skip = random_next(seed) % count;
        for (at++; at < end; at++) {
            if (*at == '|') {
                skip--;
            } else if (skip == 0) {
                *text++ = *at;
            }
        }
    }
    *text = '\0';
}

#define SIZE "<1e-6|0.01|0.3|2|1e6>"
#define PLACE "<0|0|0.2|-0.4|1e6|-1e6>"
#define EXTREME_OBJECT                                                                             \
    "{'shape': <'rectangle', 'size_m': [0.5, 1e-6]|'ellipse', 'size_m': [1e6, 0.2]|"               \
    "'ellipse', 'size_m': [0.3, 0.3]|'text', 'text': 'Az 8%', 'height_m': 0.1|"                    \
    "'polygon', 'points_m': [[-1e6, 0], [1, 1], [0, 1], [1, -1]]>,"                                \
    "'position_m': [" PLACE ", " PLACE "], 'angle_deg': <0|90|33>,"                                \
    "'distance_m': <1e-3|1|1|1e6>, 'radiance_w_m2_sr': <0|1e9>, 'reflectance': <0|1>,"             \
    "'pattern': {<'type': 'radial'|'type': 'ramp'|'type': 'star', 'cycles': 1000|"                 \
    "'type': 'checker', 'period_m': 1e-6|'type': 'speckle', 'period_m': 1e-6|"                     \
    "'type': 'stripes', 'period_m': 1e6>, 'opacity': <0|0.3|1>}"

START_TEST(extreme_values_give_finite_light_or_an_error)
{
    static const char template[] =
        "'lens': {'fov_deg': <1|60|170>, 'f_number': <0.5|128>, 'falloff': <0|1>},"
        "'lights': [{'irradiance_w_m2': <0|1e9>, 'flicker': {'frequency_hz': <1e-3|1e6>}},"
        "{'type': 'dots', 'irradiance_w_m2': 1e9, 'spacing_deg': <0.01|2|30>,"
        "'position_m': [<0|1e6>, 0]}], 'objects': [" EXTREME_OBJECT "}, " EXTREME_OBJECT
        ", 'motion': {'path_m': [[" SIZE ", " PLACE "]], 'speed_m_s': <1e-9|1|1e6>}}]";
    uint64_t seed = 5;
    int rendered = 0;
    for (int i = 0; i < 400; i++) {
        char text[sizeof template];
        pick_alternatives(template, text, &seed);
        struct error error;
        struct light_scene *scene = light_scene_open(rig_scene_file(text), &error);
        if (scene == NULL) {
            assert_contains(error.text, "the limit is");
            continue;
        }
        light_scene_close(scene);
        struct scene_rig rig = rig_make(23, 17);
        const uint64_t start = i % 3 ? 0 : UINT64_MAX / 2;
        const uint64_t length = i % 7 ? (uint64_t)1 << random_next(&seed) % 60 : 0;
        rig.exposure.first_row = (struct light_interval){start, start + length};
        rig.exposure.row_delay_ps = i % 5 ? 0 : 1e9;
        rig_show(&rig, text);
        rig_close(&rig);
        rendered++;
    }
    ck_assert_int_gt(rendered, 200);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, a_fault_is_named, 0, COUNT_OF(FAULTS));
    tcase_add_test(tests, an_unknown_name_lists_the_built_in_scenes);
    tcase_add_loop_test(tests, too_much_is_refused, 0, COUNT_OF(CROWDS));
    tcase_add_test(tests, extreme_values_give_finite_light_or_an_error);
}
