#include "tools/cli/emva/plots.h"

#include <math.h>
#include <stdbool.h>

enum {
    WIDTH = 720,
    HEIGHT = 480,
    LEFT = 76,
    RIGHT = 696,
    TOP = 48,
    BOTTOM = 420,
    CURVE_POINTS = 100,
    LEGEND_LINE = 20
};

#define MEASURED "#1f5fbf"
#define FITTED "#d1495b"
#define IDEAL "#777777"
#define TOTAL "#2a9d6f"

/* A logarithmic axis runs from 1. */
struct axis {
    const char *title;
    bool logarithmic;
    double most;
    double tick; /* the distance between ticks, or their ratio */
};

struct plot {
    FILE *stream;
    struct axis x;
    struct axis y;
    int legend_lines;
};

static struct axis make_axis(const char *title, bool logarithmic, double largest)
{
    if (logarithmic) {
        return (struct axis){title, true, pow(10, ceil(log10(largest))), 10};
    }
    const double decade = pow(10, floor(log10(largest / 4)));
    const double tick = decade * (largest / decade > 20 ? 5 : largest / decade > 8 ? 2 : 1);
    return (struct axis){title, false, tick * ceil(largest / tick), tick};
}

static double share(const struct axis *axis, double value)
{
    const double along =
        axis->logarithmic ? log(fmax(value, 1)) / log(axis->most) : value / axis->most;
    return fmin(fmax(along, 0), 1);
}

static double x_of(const struct plot *plot, double value)
{
    return LEFT + (RIGHT - LEFT) * share(&plot->x, value);
}

static double y_of(const struct plot *plot, double value)
{
    return BOTTOM - (BOTTOM - TOP) * share(&plot->y, value);
}

static void draw_ticks(const struct plot *plot, const struct axis *axis)
{
    for (int i = 0;; i++) {
        const double value = axis->logarithmic ? pow(axis->tick, i) : axis->tick * i;
        if (value > 1.001 * axis->most) {
            return;
        }
        if (axis == &plot->x) {
            fprintf(plot->stream,
                    "<path d='M%.1f %dV%d' stroke='#dddddd'/><text x='%.1f' y='%d' "
                    "text-anchor='middle'>%g</text>\n",
                    x_of(plot, value), TOP, BOTTOM, x_of(plot, value), BOTTOM + 18, value);
        } else {
            fprintf(plot->stream,
                    "<path d='M%d %.1fH%d' stroke='#dddddd'/><text x='%d' y='%.1f' "
                    "text-anchor='end'>%g</text>\n",
                    LEFT, y_of(plot, value), RIGHT, LEFT - 8, y_of(plot, value) + 4, value);
        }
    }
}

static void begin(const struct plot *plot, const char *title, const char *subject)
{
    fprintf(plot->stream,
            "<svg xmlns='http://www.w3.org/2000/svg' width='%d' height='%d' "
            "font-family='sans-serif' font-size='13'>\n"
            "<rect width='%d' height='%d' fill='white'/>\n<text x='%d' y='30' font-size='17'>%s: "
            "%s</text>\n"
            "<text x='%d' y='%d' text-anchor='middle'>%s</text>\n"
            "<text transform='translate(22 %d) rotate(-90)' text-anchor='middle'>%s</text>\n",
            WIDTH, HEIGHT, WIDTH, HEIGHT, LEFT, title, subject, (LEFT + RIGHT) / 2, HEIGHT - 16,
            plot->x.title, (TOP + BOTTOM) / 2, plot->y.title);
    draw_ticks(plot, &plot->x);
    draw_ticks(plot, &plot->y);
}

static void draw_dot(const struct plot *plot, double x, double y)
{
    fprintf(plot->stream, "<circle cx='%.1f' cy='%.1f' r='2.5' fill='" MEASURED "'/>\n",
            x_of(plot, x), y_of(plot, y));
}

/* The caller goes on with the text, and ends it. */
static void begin_legend_line(struct plot *plot, const char *colour)
{
    fprintf(plot->stream, "<text x='%d' y='%d' fill='%s'>", LEFT + 14,
            TOP + LEGEND_LINE * ++plot->legend_lines, colour);
}

void plot_photon_transfer(FILE *stream, const char *title, const struct measurement *measurement,
                          const struct figures *figures)
{
    const struct reading *last = &measurement->sweep[measurement->step_count - 1];
    const double gain = figures->values[FIGURE_GAIN];
    const double saturation = figures->values[FIGURE_SATURATION_DN];
    struct plot plot = {
        stream, make_axis("Signal above dark (DN)", false, last->lit.mean - last->dark.mean),
        make_axis("Temporal variance above dark (DN²)", false, 1.05 * gain * saturation), 0};
    begin(&plot, title, "photon transfer");
    for (const struct reading *step = measurement->sweep; step <= last; step++) {
        draw_dot(&plot, step->lit.mean - step->dark.mean,
                 step->lit.temporal_variance - step->dark.temporal_variance);
    }
    fprintf(stream, "<path d='M%d %dL%.1f %.1fV%d' fill='none' stroke='" FITTED "'/>\n", LEFT,
            BOTTOM, x_of(&plot, saturation), y_of(&plot, gain * saturation), BOTTOM);
    begin_legend_line(&plot, MEASURED);
    fputs("Measured</text>\n", stream);
    begin_legend_line(&plot, FITTED);
    fprintf(stream, "Gain of %.4g DN/e-, up to saturation at %.0f e-</text>\n</svg>\n", gain,
            figures->values[FIGURE_SATURATION_E]);
}

/* Of a sensor with this much noise besides the shot noise, in electrons and as a share of the
 * signal. */
static void draw_snr(struct plot *plot, double photons, double qe, double fixed_e, double relative,
                     const char *colour, const char *legend)
{
    fprintf(plot->stream, "<polyline fill='none' stroke='%s' points='", colour);
    for (int i = 0; i <= CURVE_POINTS; i++) {
        const double at = pow(photons, (double)i / CURVE_POINTS);
        const double signal = qe * at;
        const double snr =
            signal / sqrt(signal + fixed_e * fixed_e + relative * relative * signal * signal);
        if (snr >= 1) {
            fprintf(plot->stream, "%.1f,%.1f ", x_of(plot, at), y_of(plot, snr));
        }
    }
    fputs("'/>\n", plot->stream);
    begin_legend_line(plot, colour);
    fprintf(plot->stream, "%s</text>\n", legend);
}

void plot_snr(FILE *stream, const char *title, const struct measurement *measurement,
              const struct figures *figures)
{
    const double *values = figures->values;
    const struct reading *saturation = &measurement->sweep[figures->saturation_step];
    struct plot plot = {stream, make_axis("Photons a pixel", true, saturation->photons),
                        make_axis("Signal-to-noise ratio", true, sqrt(saturation->photons)), 0};
    begin(&plot, title, "SNR");
    for (const struct reading *step = measurement->sweep; step <= saturation; step++) {
        draw_dot(&plot, step->photons,
                 (step->lit.mean - step->dark.mean) / sqrt(step->lit.temporal_variance));
    }
    begin_legend_line(&plot, MEASURED);
    fputs("Measured</text>\n", stream);
    const double qe = values[FIGURE_QE] / 100;
    draw_snr(&plot, saturation->photons, qe, values[FIGURE_DARK_NOISE_E], 0, FITTED,
             "From the QE and the dark noise");
    draw_snr(&plot, saturation->photons, qe,
             hypot(values[FIGURE_DARK_NOISE_E], values[FIGURE_DSNU_E]), values[FIGURE_PRNU] / 100,
             TOTAL, "With DSNU and PRNU too");
    draw_snr(&plot, saturation->photons, 1, 0, 0, IDEAL, "An ideal sensor");
    fputs("</svg>\n", stream);
}
