/* The temperature sensor: section 8.5.4. */
#include "models/mira220/mira220.h"

/* Assumed; only the difference matters. */
enum { REFERENCE_COUNTS = 200 };

static uint32_t gray_code(uint32_t value)
{
    return value ^ value >> 1;
}

/* Equation 3, backwards. It shares the pixels' ADC, and so their gain. */
struct temperature_codes mira220_temperature_codes(double celsius, double gain)
{
    const double counts = REFERENCE_COUNTS + ((celsius - 25) * 1.63 + 140) / 0.181 * gain;
    return (struct temperature_codes){gray_code((uint32_t)MIN(MAX(counts + 0.5, 0), 4095)),
                                      gray_code(REFERENCE_COUNTS)};
}

void mira220_temperature_convert(struct mira220 *sensor)
{
    const struct temperature_codes codes = mira220_temperature_codes(
        sensor->chip->temperature_c, sensor->sequencer.plan.span.analog_gain);
    put(sensor, TSENS_SIG, codes.signal);
    put(sensor, TSENS_RST, codes.reference);
}

void mira220_temperature_read(struct mira220 *sensor)
{
    if (get(sensor, TSENS_RST) == 0) {
        chip_report(sensor->chip, TEMPERATURE_NOT_READY,
                    "TSENS_SIG and TSENS_RST still hold their reset value, since only a readout "
                    "updates them. Take a frame first.");
    }
}

void mira220_temperature_changed(void *state)
{
    struct mira220 *sensor = state;
    const double celsius = sensor->chip->temperature_c;
    if (celsius < -30 || celsius > 90) {
        chip_report(sensor->chip, TEMPERATURE_RANGE,
                    "the die is at %g C. Keep it within -30 to 90.", celsius);
    }
    if (level(sensor, STATE_READOUT)) {
        mira220_temperature_convert(sensor);
    }
}
