/* Reads the lens: one of the NanEye's by name, or a description of its own. */
#include "scenes/scene_read.h"
#include "sim/core/portable_math.h"

enum medium { MEDIUM_AIR, MEDIUM_WATER, MEDIUM_COUNT };

static const char *const MODULE_NAMES[] = {"naneye-fov90-f2.7",
                                           "naneye-fov90-f4.0",
                                           "naneye-fov90-f6.0",
                                           "naneye-fov120-f2.8",
                                           "naneye-fov120-f4.0",
                                           "naneye-fov160-f2.4",
                                           NULL};

/* NanEye datasheet, Figure 12. */
static const struct module {
    double f_number;
    double diagonal_deg[MEDIUM_COUNT];
    double distortion[MEDIUM_COUNT];
    double mtf;
    double focus;
} MODULES[] = {
    {2.7, {90, 62}, {0.23, 0.075}, 0.69, 0.013}, {4.0, {90, 62}, {0.23, 0.075}, 0.73, 0.010},
    {6.0, {90, 62}, {0.23, 0.075}, 0.65, 0.010}, {2.8, {120, 86}, {0.50, 0.16}, 0.66, 0.008},
    {4.0, {120, 86}, {0.50, 0.16}, 0.73, 0.008}, {2.4, {160, 95}, {0.80, 0.20}, 0.57, 0.010},
};
static const struct point MODULE_ARRAY = {249, 250};

double width_at_unit_distance(double degrees)
{
    return 2 * portable_sin(degrees / 720) / portable_cos(degrees / 720);
}

static struct lens module_lens(const struct module *module, size_t medium)
{
    const double diagonal =
        width_at_unit_distance(module->diagonal_deg[medium]) * (1 - module->distortion[medium]);
    const double scale = diagonal / point_length(MODULE_ARRAY);
    return (struct lens){.f_number = module->f_number,
                         .field = {MODULE_ARRAY.x * scale, MODULE_ARRAY.y * scale},
                         .falloff = 1, /* assumed */
                         .distortion = module->distortion[medium],
                         .mtf = module->mtf,
                         .focus = module->focus};
}

static struct lens read_module(struct json_value item)
{
    const struct json_value name = json_optional(item, "name");
    const struct json_value medium = json_optional(item, "medium");
    if (json_present(name)) {
        return module_lens(&MODULES[json_word(name, MODULE_NAMES, 0)],
                           json_word(medium, JSON_WORDS("air", "water"), MEDIUM_AIR));
    }
    if (json_present(medium)) {
        json_fail(medium, "only a lens with a \"name\" knows its figures in water");
    }
    return (struct lens){.field = {1, 1}, .mtf = 1};
}

void read_lens(struct json_value item, struct light_scene *scene)
{
    json_keys(item, JSON_WORDS("name", "medium", "f_number", "fov_deg", "field_m", "falloff",
                               "distortion", "mtf", "focus_m"));
    struct lens lens = read_module(item);
    const struct json_value fov = json_optional(item, "fov_deg");
    const struct json_value field = json_optional(item, "field_m");
    if (json_present(fov) && json_present(field)) {
        json_fail(field, "give either this or \"fov_deg\", not both");
    }
    double sides[2] = {lens.field.x, lens.field.y};
    if (json_present(fov)) {
        sides[0] = sides[1] = width_at_unit_distance(json_number(fov, 1, 170, 1));
    }
    json_numbers(field, 0.02, 20, sides, 2);
    lens.field = (struct point){sides[0], sides[1]};
    lens.f_number = json_number(json_optional(item, "f_number"), 0.5, 128, lens.f_number);
    lens.falloff = json_number(json_optional(item, "falloff"), 0, 1, lens.falloff);
    lens.distortion = json_number(json_optional(item, "distortion"), 0, 0.8, lens.distortion);
    lens.mtf = json_number(json_optional(item, "mtf"), 0.01, 1, lens.mtf);
    lens.focus = json_number(json_optional(item, "focus_m"), 1e-3, SCENE_MAX_LENGTH_M, lens.focus);
    scene->lens = lens;
}
