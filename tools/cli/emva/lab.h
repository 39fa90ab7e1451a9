/* Measures a sensor as a lab would: under a flat monochromatic source, with exposure set over the
 * bus. */
#ifndef TOOLS_CLI_EMVA_LAB_H
#define TOOLS_CLI_EMVA_LAB_H

#include "tools/cli/emva/analysis.h"
#include "tools/cli/setup.h"

struct lab_settings {
    struct board_settings board;
    uint64_t steps;
    bool whole_array;
    const char *export_folder; /* for an EMVA 1288 descriptor file and its images, or NULL */
};

bool lab_measure(const struct recipe *recipe, const struct lab_settings *settings,
                 struct measurement *measurement, struct error *error);

#endif
