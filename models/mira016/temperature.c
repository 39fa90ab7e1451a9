/* The temperature sensor (section 5.1), with the vendor's conversion for the Mira050. */
#include "models/mira016/mira016.h"

void mira016_temperature_convert(struct mira016 *sensor)
{
    if (reg(sensor, TSENS_EN) && !reg(sensor, TSENS_HOLD)) {
        const double code =
            2.0 * reg(sensor, ADC_CYC_ACT1) + 400 + 1.29 * sensor->chip->temperature_c;
        set_reg(sensor, TSENS_VALUE, (uint32_t)MIN(code + 0.5, UINT16_MAX));
    }
}

void mira016_temperature_changed(void *state)
{
    struct chip *chip = ((struct mira016 *)state)->chip;
    if (chip->temperature_c < -30 || chip->temperature_c > 90) {
        chip_report(chip, TEMPERATURE_RANGE, "the junction is at %g C. Keep it within -30 to 90.",
                    chip->temperature_c);
    }
}
