#include "tools/cli/emva/lab.h"

#include "sim/core/util.h"
#include "sim/io/output_file.h"
#include "sim/io/png_write.h"
#include "tools/cli/out_folder.h"

#include <errno.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum {
    SETTLING_FRAMES = 3,
    PAIR = 2,
    DEEP_STACK = 50,
    REGION_WIDTH = 640,
    REGION_HEIGHT = 480,
    MAX_RANGING_TRIES = 12
};
/* At a light scale of 1, with the source's 4 W/m2 behind f/1. */
static const double WATTS_A_SQUARE_METRE = 1;
static const double UNIT_EXPOSURES_A_JOULE_A_SQUARE_METRE = 1e5;

/* The pixels that are measured: of one filter, and in the middle of the array. */
struct region {
    uint32_t x;
    uint32_t y;
    uint32_t step;
    uint32_t width;
    uint32_t height;
};

struct lab {
    const struct recipe *recipe;
    const struct lab_settings *settings;
    mirasim_board *board;
    mirasim_sensor *sensor;
    const struct band *band;
    double light;
    struct error *error;
    bool failed;

    /* The stack being taken. */
    struct region region;
    uint16_t *image;
    uint32_t *sums;
    double sum_of_squares;
    double squares_of_means;
    mirasim_frame last;

    struct output_file descriptor;
    uint32_t images_exported;
    uint64_t exported_ns; /* of the last lit images, which the dark ones must match exactly */
};

static bool check(struct lab *lab, mirasim_status status)
{
    lab->failed = lab->failed || !setup_succeeded(lab->board, status, lab->error) ||
                  (console_interrupted() && !error_set(lab->error, "interrupted"));
    return !lab->failed;
}

/* The outermost pixels are left out, since some parts have fixed codes there. */
static struct region choose_region(const struct lab *lab, const mirasim_frame *frame)
{
    const char *tile = frame->color_filter;
    const uint32_t side = strlen(tile) == 16 ? 4 : strlen(tile) == 4 ? 2 : 1;
    const uint32_t place = side > 1 ? (uint32_t)(strchr(tile, lab->band->filter) - tile) : 0;
    const bool whole = lab->settings->whole_array;
    const uint32_t across = frame->width / side;
    const uint32_t down = frame->height / side;
    const uint32_t width = whole ? across - 2 : MIN(across - 2, REGION_WIDTH);
    const uint32_t height = whole ? down - 2 : MIN(down - 2, REGION_HEIGHT);
    return (struct region){(across - width) / 2 * side + place % side,
                           (down - height) / 2 * side + place / side, side, width, height};
}

static void add_frame(void *user, mirasim_sensor *sensor, const mirasim_frame *frame)
{
    (void)sensor;
    struct lab *lab = user;
    const struct region region = lab->region = choose_region(lab, frame);
    const size_t count = (size_t)region.width * region.height;
    lab->last = *frame;
    if (lab->sums == NULL) {
        lab->sums = calloc(count, sizeof *lab->sums);
        lab->image = calloc(count, sizeof *lab->image);
    }
    if (lab->sums == NULL || lab->image == NULL) {
        lab->failed = !error_set(lab->error, "out of memory");
        return;
    }
    uint64_t sum = 0;
    uint64_t squares = 0;
    for (size_t y = 0, i = 0; y < region.height; y++) {
        const uint16_t *row =
            frame->pixels + (region.y + y * region.step) * frame->width + region.x;
        for (size_t x = 0; x < region.width; x++, i++) {
            const uint32_t code = lab->image[i] = row[x * region.step];
            lab->sums[i] += code;
            sum += code;
            squares += code * code;
        }
    }
    lab->sum_of_squares += (double)squares / (double)count;
    lab->squares_of_means += (double)sum * (double)sum / (double)count / (double)count;
}

static double photons_now(const struct lab *lab)
{
    const double joules = WATTS_A_SQUARE_METRE * lab->light * (double)lab->last.exposure_ps * 1e-12;
    return joules * UNIT_EXPOSURES_A_JOULE_A_SQUARE_METRE *
           photons_per_unit_exposure(lab->recipe, lab->band);
}

/* The codes are in the low bits, as the standard's tools expect. */
static void export_image(struct lab *lab, bool first, bool lit)
{
    FILE *descriptor = lab->descriptor.stream;
    if (lab->images_exported == 0) {
        fprintf(descriptor, "v 4.0\nn %" PRIu32 " %" PRIu32 " %" PRIu32 "\n", lab->last.bits,
                lab->region.width, lab->region.height);
    }
    if (first && lit) {
        lab->exported_ns = lab->last.exposure_ps / MIRASIM_NS;
        fprintf(descriptor, "b %" PRIu64 " %.3f\n", lab->exported_ns, photons_now(lab));
    } else if (first) {
        fprintf(descriptor, "d %" PRIu64 "\n", lab->exported_ns);
    }
    const struct path path = frame_path(lab->settings->export_folder, lab->images_exported++);
    fprintf(descriptor, "i %s\n", strrchr(path.text, '/') + 1);
    lab->failed = !png_write_codes(path.text, lab->image, lab->region.width, lab->region.height, 16,
                                   lab->error);
}

static struct moments stack_moments(const struct lab *lab, uint32_t depth)
{
    const size_t count = (size_t)lab->region.width * lab->region.height;
    double mean = 0;
    double squares = 0;
    for (size_t i = 0; i < count; i++) {
        mean += lab->sums[i];
        squares += (double)lab->sums[i] * lab->sums[i];
    }
    mean /= (double)count * depth;
    squares /= (double)count * depth * depth;
    /* What all pixels of an image do together is not their noise. */
    const double common = lab->squares_of_means / depth - mean * mean;
    const double temporal = (lab->sum_of_squares / depth - squares - common) * depth / (depth - 1);
    return (struct moments){mean, temporal, squares - mean * mean - temporal / depth};
}

static struct moments take_stack(struct lab *lab, bool lit, uint32_t depth, bool exported)
{
    if (lab->sums != NULL) {
        memset(lab->sums, 0, (size_t)lab->region.width * lab->region.height * sizeof *lab->sums);
    }
    lab->sum_of_squares = lab->squares_of_means = 0;
    check(lab, mirasim_board_set_light(lab->board, lit ? lab->light : 0));
    check(lab, mirasim_sensor_wait_frames(lab->sensor, SETTLING_FRAMES));
    mirasim_sensor_on_frame(lab->sensor, true, add_frame, lab);
    for (uint32_t i = 0; i < depth && check(lab, mirasim_sensor_wait_frames(lab->sensor, 1)); i++) {
        if (exported && lab->descriptor.stream != NULL) {
            export_image(lab, i == 0, lit);
        }
    }
    mirasim_sensor_on_frame(lab->sensor, false, NULL, NULL);
    return lab->failed ? (struct moments){0} : stack_moments(lab, depth);
}

static struct reading take_reading(struct lab *lab, uint32_t depth, bool exported)
{
    struct reading reading = {.lit = take_stack(lab, true, depth, exported)};
    reading.photons = photons_now(lab);
    reading.dark = take_stack(lab, false, depth, exported);
    reading.exposure_s = (double)lab->last.exposure_ps * 1e-12;
    return reading;
}

static void apply(struct lab *lab, const struct setting *settings)
{
    for (size_t i = 0; i < MAX_SETTINGS && settings[i].field != NULL; i++) {
        check(lab, mirasim_sensor_write_field(lab->sensor, settings[i].field, settings[i].value));
    }
}

static void set_step(struct lab *lab, size_t step)
{
    const double first = lab->recipe->shortest;
    const double value =
        first + (lab->recipe->longest - first) * (double)step / (double)(lab->settings->steps - 1);
    check(lab, mirasim_sensor_write_field(lab->sensor, lab->recipe->exposure_field,
                                          (uint32_t)(value + 0.5)));
}

/* The library takes a scene from a file, so this one goes through a nameless temporary one. */
static void set_band(struct lab *lab, const struct band *band)
{
    const uint32_t nm = band->nanometres;
    FILE *scene = tmpfile();
    lab->band = band;
    if (scene == NULL ||
        fprintf(scene,
                "{\"format\": 1, \"lens\": {\"f_number\": 1}, \"objects\": [{\"shape\": "
                "\"backdrop\", \"reflectance\": 1}], "
                "\"lights\": [{\"irradiance_w_m2\": 4, \"spectrum\": [%d, %d, %d, %d, %d]}]}",
                nm == 450, nm == 550, nm == 610, nm == 850, nm == 940) < 0 ||
        fflush(scene) != 0) {
        lab->failed = !error_set(lab->error, "cannot write a temporary file: %s", strerror(errno));
    } else {
        char path[32];
        snprintf(path, sizeof path, "/proc/self/fd/%d", fileno(scene));
        check(lab, mirasim_board_set_scene(lab->board, path));
    }
    if (scene != NULL) {
        fclose(scene);
    }
}

/* Sets the source so that the present exposure would give this share of the white level. */
static void set_level(struct lab *lab, double share)
{
    for (int try = 0; try < MAX_RANGING_TRIES && !lab->failed; try++) {
        const struct reading reading = take_reading(lab, PAIR, false);
        const double level =
            (reading.lit.mean - reading.dark.mean) / (lab->last.white_level - reading.dark.mean);
        if (level > 0.1 && level < 0.6) {
            lab->light *= share / level;
            return;
        }
        lab->light *= level > 0.1 ? 0.2 : 5;
    }
    lab->failed =
        lab->failed || !error_set(lab->error, "%s does not respond to light", lab->recipe->model);
}

static void measure(struct lab *lab, struct measurement *measurement)
{
    const struct recipe *recipe = lab->recipe;
    check(lab, mirasim_sensor_power_up(lab->sensor, 0));
    check(lab, mirasim_sensor_apply_preset(lab->sensor, "default"));
    apply(lab, recipe->settings);
    set_step(lab, lab->settings->steps - 1);
    check(lab, mirasim_sensor_start(lab->sensor));
    set_band(lab, recipe->bands);
    set_level(lab, 1.1);
    measurement->step_count = lab->settings->steps;
    for (size_t step = 0; step < measurement->step_count && !lab->failed; step++) {
        console_progress("%s %s: step %zu of %zu", recipe->model, recipe->point, step + 1,
                         measurement->step_count);
        set_step(lab, step);
        measurement->sweep[step] = take_reading(lab, PAIR, true);
    }
    set_step(lab, find_saturation(measurement) / 2);
    measurement->uniformity = take_reading(lab, DEEP_STACK, true);
    for (size_t i = 1; i < MAX_BANDS && recipe->bands[i].nanometres != 0; i++) {
        set_band(lab, &recipe->bands[i]);
        set_level(lab, 0.5);
        measurement->bands[i] = take_reading(lab, PAIR, false);
    }
    check(lab, mirasim_sensor_set_temperature_c(lab->sensor, DARK_CURRENT_AT_C));
    set_step(lab, 0);
    for (size_t i = 0; i < COUNT_OF(measurement->hot); i++) {
        measurement->hot[i].dark = take_stack(lab, false, DEEP_STACK / 5, false);
        measurement->hot[i].exposure_s = (double)lab->last.exposure_ps * 1e-12;
        apply(lab, recipe->long_exposure);
    }
}

static bool begin_export(struct lab *lab)
{
    const char *folder = lab->settings->export_folder;
    if (folder == NULL) {
        return true;
    }
    const struct path descriptor = path_join(folder, "EMVA1288_Data.txt");
    /* The old descriptor must not outlast its images. */
    unlink(descriptor.text);
    return out_folder_make(folder, lab->error) &&
           out_folder_clear(folder, CLEAR_FRAMES, lab->error) &&
           output_file_open(&lab->descriptor, descriptor.text, lab->error);
}

bool lab_measure(const struct recipe *recipe, const struct lab_settings *settings,
                 struct measurement *measurement, struct error *error)
{
    struct lab lab = {.recipe = recipe, .settings = settings, .light = 0.01, .error = error};
    lab.board = setup_board(recipe->model, &settings->board, error);
    lab.failed = lab.board == NULL || !begin_export(&lab);
    if (!lab.failed) {
        lab.sensor = mirasim_board_sensor_at(lab.board, 0);
        measure(&lab, measurement);
    }
    const bool done = !lab.failed &&
                      (lab.descriptor.stream == NULL || output_file_commit(&lab.descriptor, error));
    output_file_discard(&lab.descriptor);
    mirasim_board_destroy(lab.board);
    free(lab.sums);
    free(lab.image);
    return done;
}
