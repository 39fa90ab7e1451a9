/* Analog and digital gain: sections 8.3.3 and 9.4.3. */
#include "models/smartsens/smartsens.h"

enum { MODE_LINEAR = 0x3, MODE_TABLE = 0xB, MODE_TABLE_BIT = 0x8 };
enum { UNIT_DIGITAL_FINE = 0x80, HIGHEST_COARSE = 0x3F };

double sc_doublings(uint32_t code, bool *valid)
{
    *valid = (code & (code + 1)) == 0;
    return 1U << __builtin_popcount(code);
}

static void report_code(struct sc *sensor, enum sc_field name, double taken_as)
{
    const mirasim_field *field = field_of(sensor, name);
    chip_report(sensor->chip, INVALID_GAIN,
                "%s (0x%04X) is 0x%02X, which the gain table lacks, and is assumed to give %.4g. "
                "The table has %s.",
                field->name, field->address, get(sensor, name), taken_as, field->meaning);
}

/* A code outside the range acts as the nearest within. The Mira130 resets to such a one. */
static double fine_gain(struct sc *sensor, enum sc_field name, uint32_t unit)
{
    const uint32_t code = MIN(MAX(get(sensor, name), unit), 2 * unit - 1);
    const double gain = (double)code / unit;
    if (code != get(sensor, name) && was_written(sensor, name)) {
        report_code(sensor, name, gain);
    }
    return gain;
}

static double coarse_gain(struct sc *sensor, enum sc_field name,
                          double (*decode)(uint32_t code, bool *valid))
{
    bool valid = false;
    const double gain = decode(get(sensor, name), &valid);
    if (!valid) {
        report_code(sensor, name, gain);
    }
    return gain;
}

static struct gains table_gains(struct sc *sensor)
{
    struct gains gains;
    gains.analog = coarse_gain(sensor, ANALOG_COARSE, sensor->traits->coarse_gain);
    gains.analog *= fine_gain(sensor, ANALOG_FINE, sensor->traits->unit_fine_gain);
    gains.digital = coarse_gain(sensor, DIGITAL_COARSE, sc_doublings);
    gains.digital *= fine_gain(sensor, DIGITAL_FINE, UNIT_DIGITAL_FINE);
    return gains;
}

/* Assumed: what the analog stage cannot give is digital. */
static struct gains linear_gains(struct sc *sensor)
{
    const uint32_t unit = sensor->traits->unit_fine_gain;
    const uint32_t code = get(sensor, ANALOG_COARSE) << 8 | get(sensor, ANALOG_FINE);
    bool valid = false;
    const double most_analog =
        sensor->traits->coarse_gain(HIGHEST_COARSE, &valid) * (2 * unit - 1) / unit;
    const double most = most_analog * (1U << field_of(sensor, DIGITAL_COARSE)->bits) *
                        (2 * UNIT_DIGITAL_FINE - 1) / UNIT_DIGITAL_FINE;
    const double asked = (double)code / unit;
    const double gain = MIN(MAX(asked, 1), most);
    if (gain != asked) {
        chip_report(sensor->chip, INVALID_GAIN,
                    "with GAIN_MODE=3, {0x3E08, 0x3E09} = 0x%04X asks for a gain of %.4g, and is "
                    "assumed to give %.4g. Keep it within 0x%04X to 0x%04X.",
                    code, asked, gain, unit, (uint32_t)(most * unit));
    }
    const double analog = MIN(gain, most_analog);
    return (struct gains){analog, gain / analog};
}

struct gains sc_take_gains(struct sc *sensor)
{
    const uint32_t mode = get(sensor, GAIN_MODE);
    if (mode != MODE_LINEAR && mode != MODE_TABLE) {
        chip_report(sensor->chip, INVALID_SETTING,
                    "GAIN_MODE (0x3E03) is 0x%X, and is taken as 0x%X. Write 0xB for the gain "
                    "tables, or 3 for a linear code.",
                    mode, mode & MODE_TABLE_BIT ? MODE_TABLE : MODE_LINEAR);
    }
    return mode & MODE_TABLE_BIT ? table_gains(sensor) : linear_gains(sensor);
}
