/* A part's supply rails against their limits. The rails are its first signals. */
#ifndef SIM_BOARD_RAILS_H
#define SIM_BOARD_RAILS_H

#include "sim/board/model.h"

/* In millivolts. Rails of one stage may come in any order. */
struct rail {
    uint32_t stage;
    uint32_t least;
    uint32_t most;
    uint32_t absolute_maximum;
};

struct rail_table {
    const struct rail *rails;
    size_t count;
    size_t range_rule;
    size_t overvoltage_rule;
};

#define AFTER_ALL_RAILS UINT32_MAX

/* Assumed: a rail does its job from four fifths of its least voltage. */
bool rail_works(const struct chip *chip, const struct rail_table *table, size_t rail);
/* The first rail of an earlier stage that does not work, or NO_SIGNAL. */
size_t rail_missing_before(const struct chip *chip, const struct rail_table *table, uint32_t stage);
void rail_check_range(struct chip *chip, const struct rail_table *table, size_t rail);
void rail_check_maximum(struct chip *chip, const struct rail_table *table, size_t rail);
/* Whether a rail is missing. If so, it says which, with the remedy. */
bool rail_explain_missing(const struct chip *chip, const struct rail_table *table,
                          struct error *why);

#endif
