#include "tools/cli/emva/analysis.h"

#include <math.h>

static const double PLANCK_TIMES_C = 6.62607015e-34 * 299792458.0;

/* The sums for a weighted least-squares line. */
struct fit {
    double w;
    double x;
    double y;
    double xx;
    double xy;
};

static void fit_add(struct fit *fit, double x, double y, double weight)
{
    fit->w += weight;
    fit->x += weight * x;
    fit->y += weight * y;
    fit->xx += weight * x * x;
    fit->xy += weight * x * y;
}

static double fit_at(const struct fit *fit, double x)
{
    const double slope =
        (fit->w * fit->xy - fit->x * fit->y) / (fit->w * fit->xx - fit->x * fit->x);
    return (fit->y - slope * fit->x) / fit->w + slope * x;
}

static double slope_through_zero(const struct fit *fit)
{
    return fit->xy / fit->xx;
}

static double signal_of(const struct reading *reading)
{
    return reading->lit.mean - reading->dark.mean;
}

static double decibels(double ratio)
{
    return 20 * log10(ratio);
}

double photons_per_unit_exposure(const struct recipe *recipe, const struct band *band)
{
    const double joules = 1e-9 * (recipe->pitch_um * 1e-4) * (recipe->pitch_um * 1e-4);
    return joules * band->nanometres * 1e-9 / PLANCK_TIMES_C;
}

size_t find_saturation(const struct measurement *measurement)
{
    size_t found = 0;
    for (size_t i = 1; i < measurement->step_count; i++) {
        if (measurement->sweep[i].lit.temporal_variance >
            measurement->sweep[found].lit.temporal_variance) {
            found = i;
        }
    }
    return found;
}

/* The largest relative distance from a line, between 5% and 95% of saturation. */
static double linearity_error(const struct measurement *measurement, double saturation)
{
    struct fit line = {0};
    double largest = 0;
    for (int pass = 0; pass < 2; pass++) {
        for (const struct reading *step = measurement->sweep;
             step < measurement->sweep + measurement->step_count; step++) {
            const double signal = signal_of(step);
            if (signal < 0.05 * saturation || signal > 0.95 * saturation) {
                continue;
            }
            if (pass == 0) {
                fit_add(&line, step->photons, signal, 1 / (signal * signal));
            } else {
                largest = fmax(largest, fabs(signal / fit_at(&line, step->photons) - 1));
            }
        }
    }
    return largest;
}

struct figures analyse(const struct recipe *recipe, const struct measurement *measurement)
{
    struct figures figures = {.saturation_step = find_saturation(measurement)};
    const struct reading *saturation = &measurement->sweep[figures.saturation_step];
    struct fit response = {0};
    struct fit transfer = {0};
    struct fit dark = {0};
    for (const struct reading *step = measurement->sweep;
         step < measurement->sweep + measurement->step_count; step++) {
        fit_add(&dark, step->exposure_s, step->dark.temporal_variance, 1);
        if (signal_of(step) <= 0.7 * signal_of(saturation)) {
            fit_add(&response, step->photons, signal_of(step), 1);
            fit_add(&transfer, signal_of(step),
                    step->lit.temporal_variance - step->dark.temporal_variance, 1);
        }
    }
    const double gain = slope_through_zero(&transfer);
    const double qe = slope_through_zero(&response) / gain;
    const double dark_noise = sqrt(fit_at(&dark, 0));
    const double capacity = qe * saturation->photons;
    const struct reading *flat = &measurement->uniformity;
    const struct reading *hot = measurement->hot;

    double *values = figures.values;
    values[FIGURE_GAIN] = gain;
    values[FIGURE_QE] = 100 * qe;
    values[FIGURE_RESPONSIVITY] = gain * qe * photons_per_unit_exposure(recipe, recipe->bands);
    values[FIGURE_DARK_NOISE_E] = dark_noise / gain;
    values[FIGURE_DARK_NOISE_DN] = dark_noise;
    values[FIGURE_SATURATION_E] = capacity;
    values[FIGURE_SATURATION_DN] = signal_of(saturation);
    values[FIGURE_SNR] = decibels(sqrt(capacity));
    values[FIGURE_RANGE] = decibels(capacity * gain / dark_noise);
    values[FIGURE_EMVA_RANGE] = decibels(capacity / (dark_noise / gain + 0.5));
    values[FIGURE_LINEARITY] = 100 * linearity_error(measurement, signal_of(saturation));
    values[FIGURE_DSNU_DN] = sqrt(fmax(flat->dark.spatial_variance, 0));
    values[FIGURE_DSNU_E] = values[FIGURE_DSNU_DN] / gain;
    values[FIGURE_PRNU] = 100 *
                          sqrt(fmax(flat->lit.spatial_variance - flat->dark.spatial_variance, 0)) /
                          signal_of(flat);
    values[FIGURE_DARK_CURRENT] =
        (hot[1].dark.mean - hot[0].dark.mean) / gain / (hot[1].exposure_s - hot[0].exposure_s);
    for (size_t i = 1; i < MAX_BANDS && recipe->bands[i].nanometres != 0; i++) {
        figures.band_qe[i] =
            100 * signal_of(&measurement->bands[i]) / gain / measurement->bands[i].photons;
    }
    return figures;
}
