#include "sim/io/output_file.h"
#include "sim/io/quantity.h"
#include "tools/cli/commands.h"
#include "tools/cli/emva/lab.h"
#include "tools/cli/emva/plots.h"
#include "tools/cli/out_folder.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>
#include <unistd.h>

#define RESULTS_NAME "characterization.json"

enum { LEAST_STEPS = 20, USUAL_STEPS = 100 };
static const double MOST_PERCENT = 5;
static const double MOST_DECIBELS = 0.5;

struct label {
    const char *id;
    const char *name;
    const char *unit;
};

static const struct label LABELS[FIGURE_COUNT] = {
    [FIGURE_GAIN] = {"gain", "System gain", "DN/e-"},
    [FIGURE_QE] = {"qe", "QE", "%"},
    [FIGURE_RESPONSIVITY] = {"responsivity", "Responsivity", "DN/(nJ/cm2)"},
    [FIGURE_DARK_NOISE_E] = {"dark_noise", "Dark noise", "e-"},
    [FIGURE_DARK_NOISE_DN] = {"dark_noise_dn", "Dark noise", "DN"},
    [FIGURE_SATURATION_E] = {"saturation", "Saturation", "e-"},
    [FIGURE_SATURATION_DN] = {"saturation_dn", "Saturation", "DN"},
    [FIGURE_SNR] = {"snr_max", "Highest SNR", "dB"},
    [FIGURE_RANGE] = {"dynamic_range", "Dynamic range, to dark noise", "dB"},
    [FIGURE_EMVA_RANGE] = {"dynamic_range_emva", "Dynamic range, to an SNR of 1", "dB"},
    [FIGURE_LINEARITY] = {"linearity_error", "Linearity error", "%"},
    [FIGURE_DSNU_E] = {"dsnu", "DSNU", "e-"},
    [FIGURE_DSNU_DN] = {"dsnu_dn", "DSNU", "DN"},
    [FIGURE_PRNU] = {"prnu", "PRNU", "%"},
    [FIGURE_DARK_CURRENT] = {"dark_current_60c", "Dark current at 60 C", "e-/s"},
};

struct characterize {
    struct lab_settings lab;
    const char *folder;
    bool export;
    struct output_file results;
    const char *separator;
    uint32_t misses;
    struct measurement measurement;
    struct error error;
};

static bool parse_steps(const char *text, void *member, struct error *error)
{
    return parse_integer_in(text, LEAST_STEPS, MAX_STEPS, "a number of steps", member, error);
}

#define MEMBER(name) offsetof(struct characterize, name)

static const struct option CHARACTERIZE_OPTIONS[] = {
    {"--output", "-o", "DIR", NULL, MEMBER(folder),
     "where the figures and plots go (default: out)"},
    {"--export", NULL, NULL, NULL, MEMBER(export),
     "also write an EMVA 1288 descriptor file with its images"},
    {"--steps", NULL, "N", parse_steps, MEMBER(lab.steps), "exposures in the sweep (default: 100)"},
    {"--whole-array", NULL, NULL, NULL, MEMBER(lab.whole_array),
     "measure all pixels (default: the central 640x480)"},
    {0}};

static void put_figure(struct characterize *run, const struct recipe *recipe, struct label label,
                       double value, struct stated stated)
{
    FILE *results = run->results.stream;
    printf("  %-30s %9.*f  ", label.name, value < 1 ? 4 : value < 100 ? 2 : 0, value);
    fprintf(results,
            "%s\n  {\"point\": \"%s\", \"id\": \"%s\", \"unit\": \"%s\", \"measured\": %.6g",
            run->separator, recipe->point, label.id, label.unit, value);
    run->separator = ",";
    if (stated.value == 0) {
        puts(label.unit);
        putc('}', results);
        return;
    }
    const bool in_decibels = strcmp(label.unit, "dB") == 0;
    const double off = in_decibels ? value - stated.value : 100 * (value / stated.value - 1);
    const bool met = fabs(off) <= (in_decibels ? MOST_DECIBELS : MOST_PERCENT);
    run->misses += !met && stated.set_aside == NULL;
    printf("%-11s %9g  %+.1f%s", label.unit, stated.value, off, in_decibels ? " dB" : "%");
    fprintf(results, ", \"datasheet\": %g, \"met\": %s", stated.value, met ? "true" : "false");
    if (stated.set_aside != NULL) {
        printf(", not followed: it %s", stated.set_aside);
        fprintf(results, ", \"not_followed\": \"%s\"", stated.set_aside);
    }
    puts(met || stated.set_aside != NULL ? "" : ", MISSED");
    putc('}', results);
}

static void put_qe(struct characterize *run, const struct recipe *recipe,
                   const struct figures *figures)
{
    for (size_t i = 0; i < MAX_BANDS && recipe->bands[i].nanometres != 0; i++) {
        const struct band *band = &recipe->bands[i];
        char id[32];
        char name[32];
        snprintf(id, sizeof id, "qe_%" PRIu32 "nm", band->nanometres);
        snprintf(name, sizeof name, "QE at %" PRIu32 " nm%s%c", band->nanometres,
                 band->filter != '\0' ? ", filter " : "", band->filter);
        put_figure(run, recipe, (struct label){id, name, LABELS[FIGURE_QE].unit},
                   i == 0 ? figures->values[FIGURE_QE] : figures->band_qe[i],
                   (struct stated){band->stated_qe, NULL});
    }
}

static struct path output_path(const struct characterize *run, const char *title, const char *what)
{
    char name[128];
    snprintf(name, sizeof name, "%s-%s", title, what);
    return path_join(run->folder, name);
}

static bool write_plot(struct characterize *run, const char *title, const char *what, plot_fn *plot,
                       const struct figures *figures)
{
    struct output_file file;
    if (!output_file_open(&file, output_path(run, title, what).text, &run->error)) {
        return false;
    }
    plot(file.stream, title, &run->measurement, figures);
    return output_file_commit(&file, &run->error);
}

static bool measure_point(struct characterize *run, const struct recipe *recipe)
{
    char title[64];
    snprintf(title, sizeof title, "%s%s%s", recipe->model, recipe->point[0] != '\0' ? "-" : "",
             recipe->point);
    const struct path export_folder = output_path(run, title, "emva");
    struct lab_settings settings = run->lab;
    settings.export_folder = run->export ? export_folder.text : NULL;
    if (!lab_measure(recipe, &settings, &run->measurement, &run->error)) {
        return false;
    }
    const struct figures figures = analyse(recipe, &run->measurement);
    console_clear_progress();
    printf("%-32s %9s  %-11s %9s\n", title, "Measured", "", "Datasheet");
    for (size_t i = 0; i < FIGURE_COUNT; i++) {
        if (i == FIGURE_QE) {
            put_qe(run, recipe, &figures);
        } else {
            put_figure(run, recipe, LABELS[i], figures.values[i], recipe->stated[i]);
        }
    }
    return write_plot(run, title, "photon-transfer.svg", plot_photon_transfer, &figures) &&
           write_plot(run, title, "snr.svg", plot_snr, &figures);
}

static bool measure_model(struct characterize *run, const char *model)
{
    console_defer_interrupts(false);
    const struct path results = path_join(run->folder, RESULTS_NAME);
    if (!out_folder_make(run->folder, &run->error) ||
        !output_file_open(&run->results, results.text, &run->error)) {
        return false;
    }
    /* It stands for a finished run, so the old one must not outlast its plots. */
    if (run->results.partial_path != NULL) {
        unlink(run->results.path);
    }
    fprintf(run->results.stream, "{\"format\": 1, \"sensor\": \"%s\", \"figures\": [", model);
    for (size_t i = 0; recipe_at(i) != NULL; i++) {
        if (strcmp(recipe_at(i)->model, model) == 0 && !measure_point(run, recipe_at(i))) {
            return false;
        }
    }
    fputs("]}\n", run->results.stream);
    return (run->separator[0] != '\0' ||
            error_set(&run->error, "there is no recipe for measuring %s", model)) &&
           output_file_commit(&run->results, &run->error);
}

static enum exit_status characterize(struct characterize *run, int argc, char **argv)
{
    const struct command_syntax syntax = {
        "characterize",
        "SENSOR [OPTION...]",
        "Sweeps the exposure over the bus under flat light, as a lab would, and gives the figures "
        "of\n"
        "EMVA 1288 beside the datasheet's, with photon-transfer and SNR plots.\n\n"
        "Exit status: 0 done; 1 a figure is more than 5% or 0.5 dB off; 2 bad usage or "
        "unwritable\noutput.",
        {{CHARACTERIZE_OPTIONS, run}, {LAB_OPTIONS, &run->lab.board}}};
    enum exit_status status = EXIT_DONE;
    if (!options_parse(&syntax, &argc, argv, &status)) {
        return status;
    }
    if (argc != 1 || strcmp(run->folder, "-") == 0) {
        return options_misused(&syntax, argc != 1 ? "name one sensor"
                                                  : "characterize writes to a folder, not to -");
    }
    const mirasim_model *model = setup_model(argv[0], &run->error);
    if (model == NULL || !measure_model(run, mirasim_model_description(model)->name)) {
        return console_fail("%s", run->error.text);
    }
    printf("The figures are in %s, with the plots%s beside it.\n",
           path_join(run->folder, RESULTS_NAME).text, run->export ? " and the export" : "");
    return run->misses > 0 ? EXIT_CHECK_FAILED : EXIT_DONE;
}

enum exit_status command_characterize(int argc, char **argv)
{
    struct characterize run = {.lab.steps = USUAL_STEPS, .folder = "out", .separator = ""};
    const enum exit_status status = characterize(&run, argc, argv);
    output_file_discard(&run.results);
    return status;
}
