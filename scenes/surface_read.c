/* Reads what a shape is made of: its material and its pattern. */
#include "scenes/scene_read.h"

#include <stdlib.h>

enum { MAX_SEQUENCES = 2, MAX_SEQUENCE_FRAMES = 100000 };

static void read_material(struct json_value item, struct light_scene *scene,
                          double usual_reflectance, struct material *material)
{
    const struct json_value radiance = json_optional(item, "radiance_w_m2_sr");
    const struct json_value spectrum = json_optional(item, "spectrum");
    const struct json_value follows = json_optional(item, "follows");
    if (json_present(radiance)) {
        read_spectrum(spectrum, json_number(radiance, 0, SCENE_MAX_POWER, 0), material->radiance);
        material->radiance_channel = read_channel(follows, scene);
    } else if (json_present(spectrum) || json_present(follows)) {
        json_fail(json_present(spectrum) ? spectrum : follows,
                  "only applies to a surface with a \"radiance_w_m2_sr\"");
    }
    const struct json_value reflectance = json_optional(item, "reflectance");
    if (json_is_array(reflectance)) {
        json_numbers(reflectance, 0, 1, material->reflectance, BAND_COUNT);
    } else {
        const double grey =
            json_number(reflectance, 0, 1, json_present(radiance) ? 0 : usual_reflectance);
        for (size_t band = 0; band < BAND_COUNT; band++) {
            material->reflectance[band] = grey;
        }
    }
    material->opacity = json_number(json_optional(item, "opacity"), 0, 1, 1);
}

/* Finds a missing or oversized frame now, not hours into a run. */
static bool check_frames(const struct pattern *pattern, struct error *error)
{
    bool ok = true;
    for (uint32_t frame = 0; ok && frame < pattern->sequence.count; frame++) {
        struct png_pixels header;
        char *path = sequence_path(&pattern->sequence, pattern->file, frame, error);
        ok = path != NULL && png_read_size(path, &header, error);
        free(path);
    }
    return ok;
}

static bool load_still(struct scene_reader *reader, struct pattern *pattern, struct error *error)
{
    struct png_pixels header;
    if (!png_read_size(pattern->file, &header, error)) {
        return false;
    }
    /* Its table of levels takes as much room as a small picture. */
    const size_t levels = header.sample_bytes == 1 ? UINT8_MAX : UINT16_MAX;
    reader->image_pixels += MAX((size_t)header.width * header.height, levels);
    if (reader->image_pixels > PNG_READ_MAX_PIXELS) {
        return error_set(error, "the scene's images have more than %d pixels in all",
                         PNG_READ_MAX_PIXELS);
    }
    return image_load(&pattern->image, pattern->file, pattern->linear, error);
}

static void read_picture(struct json_value item, struct scene_reader *reader,
                         struct pattern *pattern)
{
    const struct json_value encoding = json_optional(item, "encoding");
    const struct json_value file = json_required(item, "file");
    pattern->linear = json_word(encoding, JSON_WORDS("srgb", "linear"), 0) == 1;
    pattern->file = json_path(file);
    if (!json_ok(item)) {
        return;
    }
    struct error error;
    const bool ok = pattern->type == PATTERN_IMAGE ? load_still(reader, pattern, &error)
                                                   : check_frames(pattern, &error);
    if (!ok) {
        json_fail(file, "%s", error.text);
    }
}

static void read_sequence(struct json_value item, struct scene_reader *reader,
                          struct sequence *sequence)
{
    json_keys(item, JSON_WORDS("type", "file", "encoding", "first", "count", "rate_hz"));
    if (++reader->sequences > MAX_SEQUENCES) {
        json_fail(item, "a scene can have at most %d sequences", MAX_SEQUENCES);
    }
    sequence->first = (uint32_t)json_integer(json_optional(item, "first"), 0, 999999999, 0);
    sequence->count =
        (uint32_t)json_integer(json_required(item, "count"), 1, MAX_SEQUENCE_FRAMES, 1);
    sequence->rate_hz = json_number(json_required(item, "rate_hz"), 1e-3, 1e6, 1);
}

static void read_pattern(struct json_value item, struct scene_reader *reader,
                         struct pattern *pattern)
{
    const char *const *types =
        JSON_WORDS("checker", "stripes", "star", "ramp", "radial", "speckle", "image", "sequence");
    pattern->type = (enum pattern_type)json_word(json_required(item, "type"), types, PATTERN_NONE);
    pattern->period = 1;
    switch (pattern->type) {
    case PATTERN_IMAGE:
        json_keys(item, JSON_WORDS("type", "file", "encoding"));
        read_picture(item, reader, pattern);
        return;
    case PATTERN_SEQUENCE:
        read_sequence(item, reader, &pattern->sequence);
        read_picture(item, reader, pattern);
        return;
    case PATTERN_STAR:
        json_keys(item, JSON_WORDS("type", "cycles", "angle_deg", MATERIAL_KEYS));
        pattern->cycles = (double)json_integer(json_required(item, "cycles"), 1, 1000, 1);
        break;
    case PATTERN_RAMP:
        json_keys(item, JSON_WORDS("type", "angle_deg", MATERIAL_KEYS));
        break;
    case PATTERN_RADIAL:
        json_keys(item, JSON_WORDS("type", MATERIAL_KEYS));
        break;
    default:
        json_keys(item, JSON_WORDS("type", "period_m", "angle_deg", MATERIAL_KEYS));
        pattern->period =
            json_number(json_required(item, "period_m"), SCENE_MIN_LENGTH_M, SCENE_MAX_LENGTH_M, 1);
    }
    pattern->angle = json_number(json_optional(item, "angle_deg"), -360, 360, 0) / 360;
    read_material(item, reader->scene, 0, &pattern->material);
}

void read_surface(struct json_value object, struct scene_reader *reader, struct shape *shape)
{
    const struct json_value pattern = json_optional(object, "pattern");
    read_material(object, reader->scene, 1, &shape->material);
    shape->pattern.type = PATTERN_NONE;
    if (json_present(pattern)) {
        read_pattern(pattern, reader, &shape->pattern);
    }
}
