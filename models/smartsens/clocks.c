/* The two PLLs: sections 7.5 and 8.5. The formula is fitted to vendors' tables. */
#include "models/smartsens/smartsens.h"

enum { BYPASS = 0x80, LEAST_VCO_HZ = 400000000, MOST_VCO_HZ = 1200000000 };

/* Keeps the arithmetic of cycles within 64 bits, whatever the registers hold. */
static const uint64_t MOST_HZ = 100000000000;

static struct pll read_pll(const struct sc *sensor, enum sc_field mode, enum sc_field ratios)
{
    const uint32_t rest = get(sensor, ratios);
    return (struct pll){{(uint8_t)get(sensor, mode), (uint8_t)(rest >> 24), (uint8_t)(rest >> 16),
                         (uint8_t)(rest >> 8), (uint8_t)rest}};
}

struct pll_output sc_pll_output(uint32_t input_hz, struct pll pll, uint32_t multiplier_code,
                                uint32_t divisor)
{
    static const uint64_t PREDIVIDER_HALVES[8] = {2, 3, 4, 5, 6, 8, 12, 16};
    static const uint64_t FACTOR_HALVES[4] = {2, 3, 5, 6};
    static const uint64_t MULTIPLIERS[4] = {1, 4, 5, 6};
    const uint8_t *b = pll.bytes;
    const uint64_t product = input_hz * FACTOR_HALVES[b[0] & 3] * (b[0] & 4 ? 2 : 1) *
                             (64U - (b[1] & 0x3FU)) * FACTOR_HALVES[b[1] >> 6] *
                             MULTIPLIERS[multiplier_code & 3];
    const uint64_t to_vco = 2 * PREDIVIDER_HALVES[b[0] >> 4 & 7];
    const uint64_t to_output = to_vco * ((b[2] >> 4 & 3U) + 1) * divisor;
    return (struct pll_output){product / to_vco,
                               MIN((product + to_output / 2) / to_output, MOST_HZ)};
}

static struct pll_output link_pll(const struct sc *sensor)
{
    const struct pll pll = read_pll(sensor, LINK_PLL_MODE, LINK_PLL_RATIOS);
    return sc_pll_output(level(sensor, EXTCLK), pll, pll.bytes[4] >> 4U,
                         (pll.bytes[3] >> 4 & 3U) + 1);
}

static struct pll_output system_pll(const struct sc *sensor)
{
    return sensor->traits->system_pll(level(sensor, EXTCLK),
                                      read_pll(sensor, SYSTEM_PLL_MODE, SYSTEM_PLL_RATIOS));
}

struct clocks sc_clocks(const struct sc *sensor)
{
    const bool bypassed = (get(sensor, LINK_PLL_MODE) | get(sensor, SYSTEM_PLL_MODE)) & BYPASS;
    return bypassed ? (struct clocks){0}
                    : (struct clocks){system_pll(sensor).hz, link_pll(sensor).hz};
}

bool sc_explain_no_clocks(const struct sc *sensor, struct error *why)
{
    if (level(sensor, EXTCLK) == 0) {
        error_set(why, "EXTCLK is not running. Supply 6 to 27 MHz.");
    } else if (sensor->clocks.system_hz == 0) {
        error_set(why,
                  "a PLL is bypassed (0x36E9=0x%02X, 0x36F9=0x%02X), and no frames are assumed to "
                  "come. Write both with bit 7 clear, as the last of the PLL settings.",
                  get(sensor, LINK_PLL_MODE), get(sensor, SYSTEM_PLL_MODE));
    }
    return sensor->clocks.system_hz == 0;
}

static void check_oscillator(struct sc *sensor, const char *which, enum sc_field mode,
                             uint64_t vco_hz)
{
    if (vco_hz < LEAST_VCO_HZ || vco_hz > MOST_VCO_HZ) {
        const uint32_t address = field_of(sensor, mode)->address;
        chip_report(sensor->chip, VCO_RANGE,
                    "the %s PLL's oscillator runs at %.6g MHz from an EXTCLK of %.6g MHz. Set "
                    "0x%04X to 0x%04X for 400 to 1200 MHz.",
                    which, (double)vco_hz / 1e6, level(sensor, EXTCLK) / 1e6, address, address + 4);
    }
}

void sc_check_oscillators(struct sc *sensor)
{
    check_oscillator(sensor, "system", SYSTEM_PLL_MODE, system_pll(sensor).vco_hz);
    check_oscillator(sensor, "link", LINK_PLL_MODE, link_pll(sensor).vco_hz);
}
