/* Reads the lights. */
#include "scenes/beam.h"
#include "scenes/scene_read.h"

#include <stdio.h>
#include <strings.h>

static const char *const SPECTRUM_NAMES[] = {"daylight", "white-led", "tungsten",
                                             "850nm",    "940nm",     NULL};
/* Shares of the power. */
static const double SPECTRA[][BAND_COUNT] = {
    {0.25, 0.25, 0.27, 0.15, 0.08},
    {0.26, 0.40, 0.34, 0, 0},
    {0.04, 0.10, 0.20, 0.32, 0.34},
    {0, 0, 0, 1, 0},
    {0, 0, 0, 0, 1},
};

void read_spectrum(struct json_value spectrum, double total, double *bands)
{
    double given[BAND_COUNT] = {0};
    const double *shares = given;
    if (json_is_array(spectrum)) {
        json_numbers(spectrum, 0, SCENE_MAX_POWER, given, BAND_COUNT);
    } else {
        shares = SPECTRA[json_word(spectrum, SPECTRUM_NAMES, 0)];
    }
    double sum = 0;
    for (size_t band = 0; band < BAND_COUNT; band++) {
        sum += shares[band];
    }
    if (sum == 0) {
        json_fail(spectrum, "at least one band must be above 0");
        return;
    }
    for (size_t band = 0; band < BAND_COUNT; band++) {
        bands[band] = total * (shares[band] / sum);
    }
}

struct point read_point(struct json_value pair, double least)
{
    double numbers[2] = {MAX(least, 0), MAX(least, 0)};
    json_numbers(pair, least, SCENE_MAX_LENGTH_M, numbers, 2);
    return (struct point){numbers[0], numbers[1]};
}

/* A NULL lamp stands for steady light. */
static size_t channel_for(struct light_scene *scene, const struct lamp *lamp)
{
    for (size_t channel = 0; channel < scene->channel_count; channel++) {
        if (scene->channels[channel] == lamp) {
            return channel;
        }
    }
    scene->channels[scene->channel_count] = lamp;
    return scene->channel_count++;
}

size_t read_channel(struct json_value name, struct light_scene *scene)
{
    if (!json_present(name)) {
        return channel_for(scene, NULL);
    }
    const char *names[SCENE_MAX_LIGHTS + 1] = {NULL};
    size_t channels[SCENE_MAX_LIGHTS] = {0};
    size_t count = 0;
    for (size_t i = 0; i < scene->lamp_count; i++) {
        const struct lamp *lamp = &scene->lamps[i];
        if (lamp_has_beam(lamp) && strcasecmp(lamp->name, json_string(name, 64, "?")) == 0) {
            json_fail(name, "a surface cannot follow a %s",
                      lamp->type == LAMP_DOTS ? "dot projector" : "ring");
        } else if (lamp->name[0] != '\0' && !lamp_has_beam(lamp)) {
            names[count] = lamp->name;
            channels[count++] = lamp->channel;
        }
    }
    return channels[json_word(name, names, 0)];
}

static void read_name(struct json_value item, const struct light_scene *scene, struct lamp *lamp)
{
    const struct json_value name = json_optional(item, "name");
    snprintf(lamp->name, sizeof lamp->name, "%s", json_string(name, SCENE_MAX_NAME, ""));
    if (lamp->strobed && lamp->name[0] == '\0') {
        json_fail(item, "a strobed light needs a \"name\", by which it is wired to a pin");
    }
    for (const struct lamp *other = scene->lamps; other < lamp; other++) {
        if (lamp->name[0] != '\0' && strcasecmp(other->name, lamp->name) == 0) {
            json_fail(name, "another light is already called \"%s\"", other->name);
        }
    }
}

static void read_flicker(struct json_value flicker, struct lamp *lamp)
{
    if (!json_present(flicker)) {
        return;
    }
    json_keys(flicker, JSON_WORDS("frequency_hz", "depth", "phase_deg"));
    lamp->flicker_hz = json_number(json_required(flicker, "frequency_hz"), 1e-3, 1e6, 1);
    lamp->flicker_depth = json_number(json_optional(flicker, "depth"), 0, 1, 1);
    lamp->flicker_phase = json_number(json_optional(flicker, "phase_deg"), -360, 360, 0) / 360;
}

static void read_dots(struct json_value item, struct lamp *lamp)
{
    const double spacing = json_number(json_optional(item, "spacing_deg"), 0.01, 30, 1);
    const struct json_value diameter = json_optional(item, "diameter_deg");
    lamp->dot_spacing = width_at_unit_distance(spacing);
    lamp->dot_diameter = width_at_unit_distance(json_number(diameter, 0.001, spacing, spacing / 2));
    lamp->position = read_point(json_optional(item, "position_m"), -1e3);
}

#define LAMP_KEYS "type", "name", "irradiance_w_m2", "spectrum", "strobed", "flicker"

static void read_lamp(struct json_value item, struct light_scene *scene, struct lamp *lamp)
{
    const struct json_value type = json_optional(item, "type");
    lamp->type = (enum lamp_type)json_word(type, JSON_WORDS("ambient", "flood", "dots", "ring"), 0);
    if (lamp->type == LAMP_DOTS) {
        json_keys(item, JSON_WORDS(LAMP_KEYS, "position_m", "spacing_deg", "diameter_deg"));
        read_dots(item, lamp);
    } else if (lamp->type == LAMP_RING) {
        json_keys(item, JSON_WORDS(LAMP_KEYS, "radius_m"));
        lamp->ring_radius = json_number(json_optional(item, "radius_m"), 0, 1, 0);
    } else {
        json_keys(item, JSON_WORDS(LAMP_KEYS));
    }
    const double total = json_number(json_required(item, "irradiance_w_m2"), 0, SCENE_MAX_POWER, 0);
    read_spectrum(json_optional(item, "spectrum"), total, lamp->irradiance);
    lamp->strobed = json_bool(json_optional(item, "strobed"), false);
    read_name(item, scene, lamp);
    read_flicker(json_optional(item, "flicker"), lamp);
    const bool steady = !lamp->strobed && lamp->flicker_hz == 0 && !lamp_has_beam(lamp);
    lamp->channel = channel_for(scene, steady ? NULL : lamp);
}

void read_lamps(struct json_value lamps, struct light_scene *scene)
{
    scene->lamp_count = json_length(lamps, 0, SCENE_MAX_LIGHTS);
    struct json_value item = json_first(lamps);
    size_t strobes = 0;
    for (size_t i = 0; i < scene->lamp_count; i++, item = json_next(item)) {
        read_lamp(item, scene, &scene->lamps[i]);
        scene->lamps[i].strobe = strobes;
        strobes += scene->lamps[i].strobed;
    }
}
