#include "sim/board/rails.h"

bool rail_works(const struct chip *chip, const struct rail_table *table, size_t rail)
{
    return chip->signals[rail].public.value >= table->rails[rail].least * 4 / 5;
}

size_t rail_missing_before(const struct chip *chip, const struct rail_table *table, uint32_t stage)
{
    for (size_t rail = 0; rail < table->count; rail++) {
        if (table->rails[rail].stage < stage && !rail_works(chip, table, rail)) {
            return rail;
        }
    }
    return NO_SIGNAL;
}

void rail_check_range(struct chip *chip, const struct rail_table *table, size_t rail)
{
    const mirasim_signal *signal = &chip->signals[rail].public;
    const struct rail *limits = &table->rails[rail];
    if (signal->value < limits->least || signal->value > limits->most) {
        chip_report(chip, table->range_rule, "%s is %u mV. Keep it within %u to %u mV.",
                    signal->name, signal->value, limits->least, limits->most);
    }
}

void rail_check_maximum(struct chip *chip, const struct rail_table *table, size_t rail)
{
    const mirasim_signal *signal = &chip->signals[rail].public;
    const struct rail *limits = &table->rails[rail];
    if (signal->value > limits->absolute_maximum) {
        chip_report(chip, table->overvoltage_rule,
                    "%s is %u mV, and more than %u mV can destroy the part. Keep it within %u to "
                    "%u mV.",
                    signal->name, signal->value, limits->absolute_maximum, limits->least,
                    limits->most);
    }
}

bool rail_explain_missing(const struct chip *chip, const struct rail_table *table,
                          struct error *why)
{
    const size_t rail = rail_missing_before(chip, table, AFTER_ALL_RAILS);
    if (rail != NO_SIGNAL) {
        const mirasim_signal *signal = &chip->signals[rail].public;
        error_set(why, "%s is %u mV. Supply %u to %u mV.", signal->name, signal->value,
                  table->rails[rail].least, table->rails[rail].most);
    }
    return rail != NO_SIGNAL;
}
