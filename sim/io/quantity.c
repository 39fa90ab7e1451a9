#include "sim/io/quantity.h"

#include "mirasim/mirasim.h"
#include "sim/core/digit.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

static const char DIGITS[] = "0123456789";

struct unit {
    const char *name;
    uint32_t exponent; /* it is 10^exponent of the smallest */
};

static const struct unit TIME_UNITS[] = {{"ps", 0},        {"ns", 3}, {"us", 6}, {"\xC2\xB5s", 6},
                                         {"\xCE\xBCs", 6}, {"ms", 9}, {"s", 12}, {NULL, 0}};
static const struct unit FREQUENCY_UNITS[] = {
    {"Hz", 0}, {"kHz", 3}, {"MHz", 6}, {"GHz", 9}, {NULL, 0}};
static const struct unit VOLTAGE_UNITS[] = {{"mV", 0}, {"V", 3}, {NULL, 0}};

static const struct {
    const struct unit *units;
    uint64_t least;
    uint64_t most;
    const char *example;
    const char *range;
} QUANTITIES[] = {
    [QUANTITY_DURATION] = {TIME_UNITS, 0, MIRASIM_TIME_LIMIT_PS,
                           "a duration such as 2ms (in ps, ns, us, ms or s)", "0 to 100 days"},
    [QUANTITY_CLOCK] = {FREQUENCY_UNITS, 1000000, 1000000000, "a frequency such as 38.4MHz",
                        "1 MHz to 1 GHz"},
    [QUANTITY_BUS_RATE] = {FREQUENCY_UNITS, 1000, 3400000, "a frequency such as 100kHz",
                           "1 kHz to 3.4 MHz"},
    [QUANTITY_VOLTAGE] = {VOLTAGE_UNITS, 0, 10000, "a voltage such as 1.8V or 1350mV", "0 to 10 V"},
};

static bool append_digit(uint64_t *value, uint32_t base, uint32_t digit)
{
    if (digit >= base || *value > (UINT64_MAX - digit) / base) {
        return false;
    }
    *value = *value * base + digit;
    return true;
}

bool parse_digits(const char *text, uint32_t base, uint64_t *value)
{
    *value = 0;
    for (const char *digit = text; *digit != '\0'; digit++) {
        if (!append_digit(value, base, digit_value(*digit))) {
            return false;
        }
    }
    return *text != '\0';
}

bool parse_integer(const char *text, uint64_t *value)
{
    if (strncasecmp(text, "0x", 2) == 0) {
        return parse_digits(text + 2, 16, value);
    }
    if (strncasecmp(text, "0b", 2) == 0) {
        return parse_digits(text + 2, 2, value);
    }
    return parse_digits(text, 10, value);
}

bool parse_integer_in(const char *text, uint64_t least, uint64_t most, const char *what,
                      uint64_t *value, struct error *error)
{
    return (parse_integer(text, value) && *value >= least && *value <= most) ||
           error_set(error, "'%.40s' is not %s from %" PRIu64 " to %" PRIu64, text, what, least,
                     most);
}

bool parse_quantity(const char *text, enum quantity quantity, uint64_t *value, struct error *error)
{
    const size_t whole_digits = strspn(text, DIGITS);
    const char *fraction = text + whole_digits + (text[whole_digits] == '.');
    const size_t fraction_digits = strspn(fraction, DIGITS);
    const char *unit_name = fraction + fraction_digits + strspn(fraction + fraction_digits, " ");
    const struct unit *unit = QUANTITIES[quantity].units;
    while (unit->name != NULL && strcasecmp(unit->name, unit_name) != 0) {
        unit++;
    }
    if (whole_digits + fraction_digits == 0 || unit->name == NULL) {
        return error_set(error, "'%.40s' is not %s", text, QUANTITIES[quantity].example);
    }
    if (fraction_digits > unit->exponent &&
        strspn(fraction + unit->exponent, "0") < fraction_digits - unit->exponent) {
        return error_set(error, "'%.40s' is not a whole number of %s", text,
                         QUANTITIES[quantity].units[0].name);
    }
    *value = 0;
    bool fits = true;
    for (size_t i = 0; fits && i < whole_digits; i++) {
        fits = append_digit(value, 10, digit_value(text[i]));
    }
    for (size_t i = 0; fits && i < unit->exponent; i++) {
        fits = append_digit(value, 10, i < fraction_digits ? digit_value(fraction[i]) : 0);
    }
    return (fits && *value >= QUANTITIES[quantity].least && *value <= QUANTITIES[quantity].most) ||
           error_set(error, "'%.40s' is outside %s", text, QUANTITIES[quantity].range);
}

static bool parse_real_in(const char *text, const char *unit, double least, double most,
                          double *value)
{
    char *end = NULL;
    *value = strtod(text, &end);
    return end != text && end == text + strspn(text, "0123456789.+-eE") &&
           (*end == '\0' || strcmp(end, unit) == 0) && *value >= least && *value <= most;
}

bool parse_light_scale(const char *text, double *scale, struct error *error)
{
    return parse_real_in(text, "", 0, 1e9, scale) ||
           error_set(error, "'%.40s' is not a light scale from 0 to 1e9, such as 0.5", text);
}

bool parse_celsius(const char *text, double *celsius, struct error *error)
{
    return parse_real_in(text, "C", -100, 200, celsius) ||
           error_set(error, "'%.40s' is not a temperature from -100 to 200 degrees Celsius", text);
}
