#include "tools/cli/setup.h"

#include "sim/io/output_file.h"
#include "sim/io/quantity.h"

#include <string.h>
#include <strings.h>
#include <sys/stat.h>

static bool parse_light(const char *text, void *member, struct error *error)
{
    struct optional_real *light = member;
    light->given = true;
    return parse_light_scale(text, &light->value, error);
}

static bool parse_temperature(const char *text, void *member, struct error *error)
{
    struct optional_real *temperature = member;
    temperature->given = true;
    return parse_celsius(text, &temperature->value, error);
}

static bool parse_frequency(const char *text, enum quantity quantity, uint32_t *hz,
                            struct error *error)
{
    uint64_t value = 0;
    const bool valid = parse_quantity(text, quantity, &value, error);
    *hz = (uint32_t)value;
    return valid;
}

static bool parse_clock(const char *text, void *member, struct error *error)
{
    return parse_frequency(text, QUANTITY_CLOCK, member, error);
}

static bool parse_bus_rate(const char *text, void *member, struct error *error)
{
    return parse_frequency(text, QUANTITY_BUS_RATE, member, error);
}

static bool parse_seed(const char *text, void *member, struct error *error)
{
    struct optional_integer *seed = member;
    seed->given = true;
    return parse_integer_in(text, 0, UINT64_MAX, "a seed", &seed->value, error);
}

static bool parse_threads(const char *text, void *member, struct error *error)
{
    uint64_t count = 0;
    const bool valid = parse_integer_in(text, 0, 256, "a number of threads", &count, error);
    *(uint32_t *)member = (uint32_t)count;
    return valid;
}

static bool parse_transfer(const char *text, void *member, struct error *error)
{
    return parse_integer_in(text, 1, UINT32_MAX, "a transfer's number", member, error);
}

#define MEMBER(name) offsetof(struct board_settings, name)

#define SEED_OPTIONS                                                                               \
    {                                                                                              \
        "--seed",   NULL,         "N",                                                             \
        parse_seed, MEMBER(seed), "the seed of the temporal noise (default: 1)"},                  \
    {                                                                                              \
        "--die-seed", NULL, "N", parse_seed, MEMBER(die_seed),                                     \
            "pick the die: its fixed pattern and defects (default: 1)"                             \
    }

#define THREAD_OPTION                                                                              \
    {                                                                                              \
        "--threads", NULL, "N", parse_threads, MEMBER(threads),                                    \
            "threads to work on (default: one a core)"                                             \
    }

const struct option LAB_OPTIONS[] = {SEED_OPTIONS, THREAD_OPTION, {0}};

const struct option BOARD_OPTIONS[] = {
    {"--scene", NULL, "NAME|FILE", NULL, MEMBER(scene),
     "a built-in scene, or a JSON or PNG file (default: chart)"},
    {"--light", NULL, "X", parse_light, MEMBER(light), "scale the scene's light"},
    {"--clock", NULL, "24MHz", parse_clock, MEMBER(clock_hz),
     "the input clock (default: the part's usual one)"},
    {"--i2c", NULL, "100kHz", parse_bus_rate, MEMBER(i2c_hz), "the bus clock (default: 400kHz)"},
    {"--temperature", NULL, "C", parse_temperature, MEMBER(temperature_c),
     "the die temperature in degrees Celsius (default: 25)"},
    SEED_OPTIONS,
    {"--no-noise", NULL, NULL, NULL, MEMBER(no_noise),
     "an ideal sensor: no temporal noise, fixed pattern or defects"},
    {"--otp", NULL, "FILE", NULL, MEMBER(otp_path), "load the one-time programmable memory"},
    {"--save-otp", NULL, "FILE", NULL, MEMBER(save_otp_path), "save it after the run"},
    THREAD_OPTION,
    {"--isa", NULL, "NAME", NULL, MEMBER(isa), "auto (the default), portable, avx2 or avx512"},
    {"--nak", NULL, "N", parse_transfer, MEMBER(nak_transfer),
     "fault: nothing acknowledges the Nth I2C transfer"},
    {"--absent", NULL, NULL, NULL, MEMBER(absent), "fault: no sensor answers on the bus"},
    {"--no-pll-lock", NULL, NULL, NULL, MEMBER(no_pll_lock), "fault: the PLL never locks"},
    {0}};

size_t setup_sensor_count(const mirasim_board *board)
{
    size_t count = 0;
    while (mirasim_board_sensor_at(board, count) != NULL) {
        count++;
    }
    return count;
}

bool setup_succeeded(const mirasim_board *board, mirasim_status status, struct error *error)
{
    return status == MIRASIM_OK || error_set(error, "%s", mirasim_board_error(board));
}

static bool unknown_sensor(const char *name, struct error *error)
{
    error_set(error, "unknown sensor '%.100s'; choose from", name);
    for (size_t i = 0; mirasim_model_at(i) != NULL; i++) {
        error_set(error, "%s%s %s", error->text, i > 0 ? "," : "",
                  mirasim_model_description(mirasim_model_at(i))->name);
    }
    for (size_t i = 0; mirasim_board_builtin_at(i) != NULL; i++) {
        error_set(error, "%s, %s", error->text, mirasim_board_builtin_at(i)->name);
    }
    return error_set(error, "%s, or give a .json board file", error->text);
}

/* A pipe, such as <(...) in a shell, has no extension to go by. */
static bool names_a_board(const char *name)
{
    for (size_t i = 0; mirasim_board_builtin_at(i) != NULL; i++) {
        if (strcasecmp(name, mirasim_board_builtin_at(i)->name) == 0) {
            return true;
        }
    }
    const char *extension = strrchr(name, '.');
    struct stat status;
    return (extension != NULL && strcasecmp(extension, ".json") == 0) ||
           (stat(name, &status) == 0 && S_ISFIFO(status.st_mode));
}

static bool add_sensors(mirasim_board *board, const char *name, struct error *error)
{
    if (mirasim_model_find(name) != NULL) {
        mirasim_sensor *sensor = NULL;
        return setup_succeeded(board, mirasim_board_add_sensor(board, name, NULL, &sensor), error);
    }
    if (!names_a_board(name)) {
        return unknown_sensor(name, error);
    }
    return setup_succeeded(board, mirasim_board_load(board, name), error) &&
           (setup_sensor_count(board) > 0 || error_set(error, "%s has no sensor", name));
}

static mirasim_status apply_to_board(mirasim_board *board, const struct board_settings *settings)
{
    mirasim_status status = mirasim_board_set_threads(board, settings->threads);
    if (status == MIRASIM_OK && settings->isa != NULL) {
        status = mirasim_board_set_isa(board, settings->isa);
    }
    if (status == MIRASIM_OK && settings->scene != NULL) {
        status = mirasim_board_set_scene(board, settings->scene);
    }
    if (status == MIRASIM_OK && settings->light.given) {
        status = mirasim_board_set_light(board, settings->light.value);
    }
    if (status == MIRASIM_OK && settings->seed.given) {
        status = mirasim_board_set_seed(board, settings->seed.value);
    }
    if (status == MIRASIM_OK && settings->no_noise) {
        status = mirasim_board_set_noise(board, false);
    }
    if (status == MIRASIM_OK && settings->i2c_hz != 0) {
        status = mirasim_board_set_i2c_hz(board, settings->i2c_hz);
    }
    return status;
}

static bool has_clock_input(const mirasim_board *board, const mirasim_sensor *sensor)
{
    const mirasim_signal *signal = NULL;
    for (size_t i = 0; (signal = mirasim_board_signal_at(board, i)) != NULL; i++) {
        if (signal->sensor == sensor && signal->kind == MIRASIM_SIGNAL_CLOCK) {
            return true;
        }
    }
    return false;
}

static mirasim_status apply_to_sensor(mirasim_board *board, size_t index,
                                      const struct board_settings *settings)
{
    mirasim_sensor *sensor = mirasim_board_sensor_at(board, index);
    mirasim_status status = MIRASIM_OK;
    /* Tried now, so that a sensor with no clock input costs no earlier output. */
    if (settings->clock_hz != 0 && !has_clock_input(board, sensor)) {
        return mirasim_sensor_set_clock_hz(sensor, settings->clock_hz);
    }
    if (settings->temperature_c.given) {
        status = mirasim_sensor_set_temperature_c(sensor, settings->temperature_c.value);
    }
    if (status == MIRASIM_OK && settings->die_seed.given) {
        status = mirasim_sensor_set_die_seed(sensor, settings->die_seed.value + index);
    }
    if (status == MIRASIM_OK && settings->absent) {
        status = mirasim_sensor_set_fault(sensor, MIRASIM_FAULT_ABSENT, true);
    }
    if (status == MIRASIM_OK && settings->no_pll_lock) {
        status = mirasim_sensor_set_fault(sensor, MIRASIM_FAULT_PLL_LOCK, true);
    }
    if (status == MIRASIM_OK && settings->otp_path != NULL) {
        status = mirasim_sensor_load_otp(sensor, settings->otp_path);
    }
    return status;
}

/* Found out before the run, so that a slip in the path does not cost it. */
static bool check_can_save(const char *path, struct error *error)
{
    struct stat status;
    if (stat(path, &status) == 0) {
        return !S_ISDIR(status.st_mode) ||
               error_set(error, "cannot write %s: it is a folder", path);
    }
    struct output_file file;
    const bool opened = output_file_open(&file, path, error);
    output_file_discard(&file);
    return opened;
}

bool setup_check_outputs(const struct board_settings *settings, struct error *error)
{
    return settings->save_otp_path == NULL || check_can_save(settings->save_otp_path, error);
}

mirasim_board *setup_board(const char *sensor, const struct board_settings *settings,
                           struct error *error)
{
    mirasim_board *board = mirasim_board_create();
    if (board == NULL) {
        error_set(error, "out of memory");
        return NULL;
    }
    bool ready = add_sensors(board, sensor, error) &&
                 setup_succeeded(board, apply_to_board(board, settings), error);
    const size_t count = setup_sensor_count(board);
    if (ready && count > 1 && (settings->otp_path != NULL || settings->save_otp_path != NULL)) {
        ready =
            error_set(error, "--otp and --save-otp take one sensor, and %s has %zu", sensor, count);
    }
    for (size_t i = 0; ready && i < count; i++) {
        ready = setup_succeeded(board, apply_to_sensor(board, i, settings), error);
    }
    if (!ready) {
        mirasim_board_destroy(board);
        return NULL;
    }
    return board;
}

const mirasim_model *setup_model(const char *sensor, struct error *error)
{
    mirasim_board *board = setup_board(sensor, &(struct board_settings){.threads = 1}, error);
    const mirasim_model *model =
        board != NULL ? mirasim_sensor_model(mirasim_board_sensor_at(board, 0)) : NULL;
    for (size_t i = 1; model != NULL && i < setup_sensor_count(board); i++) {
        const mirasim_model *other = mirasim_sensor_model(mirasim_board_sensor_at(board, i));
        if (other != model) {
            error_set(error, "%s has both a %s and a %s; name one", sensor,
                      mirasim_model_description(model)->name,
                      mirasim_model_description(other)->name);
            model = NULL;
        }
    }
    mirasim_board_destroy(board);
    return model;
}

bool setup_save(mirasim_board *board, const struct board_settings *settings, struct error *error)
{
    const mirasim_sensor *sensor = mirasim_board_sensor_at(board, 0);
    return settings->save_otp_path == NULL ||
           setup_succeeded(board, mirasim_sensor_save_otp(sensor, settings->save_otp_path), error);
}

void setup_arm_nak(mirasim_board *board, const struct board_settings *settings)
{
    mirasim_board_nak_transfer(board, settings->nak_transfer);
}
