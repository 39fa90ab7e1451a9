/* From the statistics of flat images to a sensor's figures, by the linear model of EMVA 1288. */
#ifndef TOOLS_CLI_EMVA_ANALYSIS_H
#define TOOLS_CLI_EMVA_ANALYSIS_H

#include "tools/cli/emva/recipes.h"

enum { MAX_STEPS = 1000 };

/* Of a stack of images, in codes. */
struct moments {
    double mean;
    double temporal_variance;
    double spatial_variance; /* with what is left of the temporal one taken off */
};

struct reading {
    double exposure_s;
    double photons; /* on a pixel */
    struct moments lit;
    struct moments dark;
};

struct measurement {
    struct reading sweep[MAX_STEPS]; /* by rising exposure */
    size_t step_count;
    struct reading uniformity;       /* deep stacks at half of saturation */
    struct reading bands[MAX_BANDS]; /* there too */
    struct reading hot[2];           /* dark only, short and long */
};

struct figures {
    double values[FIGURE_COUNT];
    double band_qe[MAX_BANDS];
    size_t saturation_step;
};

/* The step with the most temporal noise. */
size_t find_saturation(const struct measurement *measurement);
struct figures analyse(const struct recipe *recipe, const struct measurement *measurement);
/* What one nJ/cm2 puts on a pixel. */
double photons_per_unit_exposure(const struct recipe *recipe, const struct band *band);

#endif
