/* The photon-transfer and SNR curves, as SVG. The title is put in as it is. */
#ifndef TOOLS_CLI_EMVA_PLOTS_H
#define TOOLS_CLI_EMVA_PLOTS_H

#include "tools/cli/emva/analysis.h"

#include <stdio.h>

typedef void plot_fn(FILE *stream, const char *title, const struct measurement *measurement,
                     const struct figures *figures);

plot_fn plot_photon_transfer;
plot_fn plot_snr;

#endif
