/* The host's side of the pair: writes in the window (section 7.4.2), and contention outside it. */
#include "models/naneye/naneye.h"

#include <string.h>

enum {
    WRITE_CLOCKS = 24,
    UPDATE_CODE = 0x9,
    CODE_SHIFT = 20,
    ADDRESS_SHIFT = 17,
    VALUE_SHIFT = 1,
    REGISTER_BYTES = 2,
    MOST_ROWS_IN_RESET = 248,
    /* A host that sets several sensors up in turn may miss a window or two. */
    WINDOWS_TO_SET_VRST = 3
};

static const uint64_t LEAST_SCL_PERIOD_PS = 400 * MIRASIM_NS;
static const uint64_t SETUP_AND_HOLD_PS = 3 * MIRASIM_NS;

static double in_ns(uint64_t duration_ps)
{
    return (double)duration_ps / (double)MIRASIM_NS;
}

static void check_values(struct naneye *sensor, uint32_t value)
{
    if (get(sensor, ROWS_IN_RESET) > MOST_ROWS_IN_RESET) {
        chip_report(sensor->chip, FORBIDDEN_VALUE,
                    "0x%04X has ROWS_IN_RESET=%u, which must not be used. Keep it within 0 to %d.",
                    value, get(sensor, ROWS_IN_RESET), MOST_ROWS_IN_RESET);
    }
    if (get(sensor, VRST_PIXEL) > ADVISED_VRST_PIXEL) {
        chip_report(sensor->chip, FORBIDDEN_VALUE,
                    "0x%04X has VRST_PIXEL=%u, which must not be used, although 2 is its reset "
                    "value. Set VRST_PIXEL=%d in the first write.",
                    value, get(sensor, VRST_PIXEL), ADVISED_VRST_PIXEL);
    }
    if (get(sensor, VRST_PIXEL) < ADVISED_VRST_PIXEL || get(sensor, VREF_CDS) != ADVISED_VREF_CDS ||
        get(sensor, OFFSET) != USUAL_OFFSET) {
        chip_report(sensor->chip, ASSUMED_BEHAVIOUR,
                    "how far VREF_CDS=%u, VRST_PIXEL=%u and OFFSET=%u move the dark level is our "
                    "guess. Measure it on the part.",
                    get(sensor, VREF_CDS), get(sensor, VRST_PIXEL), get(sensor, OFFSET));
    }
}

static void take_write(struct naneye *sensor, uint32_t bits)
{
    const uint32_t code = bits >> CODE_SHIFT;
    const uint32_t address = bits >> ADDRESS_SHIFT & 7;
    const uint32_t value = bits >> VALUE_SHIFT & 0xFFFF;
    if (code != UPDATE_CODE) {
        chip_report(sensor->chip, WRONG_UPDATE_CODE,
                    "the 24 bits 0x%06X begin with 1%u%u%u. Send 1001, 000, the 16 bits and a 0; "
                    "counting starts at the first 1 on SDA.",
                    bits, code >> 2 & 1, code >> 1 & 1, code & 1);
    } else if (address != 0) {
        chip_report(sensor->chip, WRONG_ADDRESS,
                    "the 24 bits 0x%06X name register %u. Only register 0 exists.", bits, address);
    } else {
        register_bank_write(sensor->chip->bank, 0, (uint8_t)(value >> 8));
        register_bank_write(sensor->chip->bank, 1, (uint8_t)value);
        sensor->written = true;
        check_values(sensor, value);
    }
}

static void check_sda_timing(struct naneye *sensor, uint64_t other_ps, const char *order)
{
    if (other_ps != 0 && now_ps(sensor) - other_ps < SETUP_AND_HOLD_PS) {
        chip_report(sensor->chip, SDA_TIMING,
                    "SDA changed %.4g ns %s SCL rose, and needs 3 ns. Change it when SCL falls.",
                    in_ns(now_ps(sensor) - other_ps), order);
    }
}

static void clock_in(struct naneye *sensor)
{
    struct shifter *shifter = &sensor->shifter;
    const uint64_t period_ps = now_ps(sensor) - shifter->rise_ps;
    if (shifter->rise_ps != 0 && period_ps < LEAST_SCL_PERIOD_PS) {
        chip_report(sensor->chip, SCL_TOO_FAST,
                    "SCL rose twice in %.4g ns. Give each period 400 ns or more (2.5 MHz).",
                    in_ns(period_ps));
    }
    check_sda_timing(sensor, shifter->sda_ps, "before");
    shifter->rise_ps = now_ps(sensor);
    shifter->bits = shifter->bits << 1 | shifter->sda;
    shifter->count += shifter->bits != 0;
    if (shifter->count == WRITE_CLOCKS) {
        take_write(sensor, shifter->bits);
        shifter->bits = shifter->count = 0;
    }
}

void naneye_window_closes(struct naneye *sensor)
{
    struct shifter *shifter = &sensor->shifter;
    if (shifter->count > 0) {
        const uint64_t open_ps = now_ps(sensor) - manchester_window_ps(&sensor->cycle);
        chip_report(sensor->chip, WRITE_CUT_OFF,
                    "the window closed after %u of a write's 24 clocks, and the write is lost. "
                    "Finish within %.1f us of the end of frame.",
                    shifter->count, in_ns(open_ps) / 1000);
    }
    shifter->bits = shifter->count = 0;
    if (!sensor->written && sensor->cycles == WINDOWS_TO_SET_VRST) {
        chip_report(sensor->chip, RESET_VOLTAGE_KEPT,
                    "VRST_PIXEL is still 2 after %d frames. Set it to %d in the first window.",
                    WINDOWS_TO_SET_VRST, ADVISED_VRST_PIXEL);
    }
}

/* Assumed: the host's drivers win, and the receiver reads 1 while DATA+ is above DATA-. */
static bool forced_level(const struct host_drive *host)
{
    return host->sda != DRIVE_LOW && host->scl != DRIVE_HIGH;
}

static void override_chips(struct naneye *sensor, uint32_t end_chip)
{
    struct host_drive *host = &sensor->host;
    const bool sending = sensor->phase == PHASE_SYNC || sensor->phase == PHASE_READOUT;
    const bool sda = host->sda != DRIVE_RELEASED;
    const bool scl = host->scl != DRIVE_RELEASED;
    if (sending && (sda || scl) && end_chip > host->since_chip) {
        manchester_force(&sensor->cycle, host->since_chip, end_chip, forced_level(host));
        host->overridden_chips += end_chip - host->since_chip;
        host->sda_overrode = host->sda_overrode || sda;
        host->scl_overrode = host->scl_overrode || scl;
    }
    host->since_chip = MAX(host->since_chip, end_chip);
}

/* Once for all the edges until the host lets go or the phase ends. */
static void report_contention(struct naneye *sensor)
{
    struct host_drive *host = &sensor->host;
    if (host->overridden_chips > 0) {
        const char *pins = !host->scl_overrode ? "SDA" : host->sda_overrode ? "SDA and SCL" : "SCL";
        chip_report(sensor->chip, LINE_CONTENTION,
                    "the host drove %s over %u half-bits of %s, which are corrupt. Drive the pair "
                    "only in the window, and release both pins before it ends.",
                    pins, host->overridden_chips,
                    sensor->phase == PHASE_SYNC ? "the sync pattern" : "the frame");
    }
    host->overridden_chips = 0;
    host->sda_overrode = host->scl_overrode = false;
}

void naneye_settle_contention(struct naneye *sensor, uint32_t end_chip)
{
    override_chips(sensor, end_chip);
    report_contention(sensor);
}

void naneye_pair_changed(struct naneye *sensor)
{
    override_chips(sensor, manchester_chip_at(&sensor->cycle, now_ps(sensor)));
    sensor->host.sda = chip_outside_drive(sensor->chip, SDA);
    sensor->host.scl = chip_outside_drive(sensor->chip, SCL);
    if (sensor->host.sda == DRIVE_RELEASED && sensor->host.scl == DRIVE_RELEASED) {
        report_contention(sensor);
    }

    struct shifter *shifter = &sensor->shifter;
    if (shifter->sda != (sensor->host.sda == DRIVE_HIGH)) {
        shifter->sda = !shifter->sda;
        shifter->sda_ps = now_ps(sensor);
        check_sda_timing(sensor, shifter->rise_ps, "after");
    }
    if (shifter->scl != (sensor->host.scl == DRIVE_HIGH)) {
        shifter->scl = !shifter->scl;
        if (shifter->scl && sensor->phase == PHASE_CONFIG) {
            clock_in(sensor);
        }
    }
}

static mirasim_status await_window(const struct naneye *sensor)
{
    const uint64_t needed_ps = (WRITE_CLOCKS + 1) * LEAST_SCL_PERIOD_PS;
    mirasim_status status = MIRASIM_OK;
    while (status == MIRASIM_OK) {
        const uint64_t left_ps = sensor->phase_ends.time_ps - now_ps(sensor);
        if (sensor->phase == PHASE_CONFIG && left_ps >= needed_ps) {
            break;
        }
        status = mirasim_board_advance_ps(mirasim_sensor_board(sensor->chip->sensor), left_ps);
    }
    return status;
}

static mirasim_status clock_out(mirasim_sensor *pins, bool bit)
{
    mirasim_board *board = mirasim_sensor_board(pins);
    mirasim_status status = mirasim_sensor_set_pin(pins, "SDA", bit);
    for (uint32_t half = 0; half < 2 && status == MIRASIM_OK; half++) {
        status = mirasim_sensor_set_pin(pins, "SCL", half == 1);
        if (status == MIRASIM_OK) {
            status = mirasim_board_advance_ps(board, LEAST_SCL_PERIOD_PS / 2);
        }
    }
    return status;
}

static mirasim_status send_write(const struct naneye *sensor, uint32_t value)
{
    mirasim_sensor *pins = sensor->chip->sensor;
    const uint32_t bits = (uint32_t)UPDATE_CODE << CODE_SHIFT | value << VALUE_SHIFT;
    mirasim_status status = await_window(sensor);
    for (uint32_t left = WRITE_CLOCKS; left > 0 && status == MIRASIM_OK; left--) {
        status = clock_out(pins, bits >> (left - 1) & 1);
    }
    status = status != MIRASIM_OK ? status : mirasim_sensor_release_pin(pins, "SCL");
    return status != MIRASIM_OK ? status : mirasim_sensor_release_pin(pins, "SDA");
}

mirasim_status naneye_host_write(void *state, uint16_t address, const uint8_t *data, size_t size)
{
    struct naneye *sensor = state;
    if (size == 0 || address + size > REGISTER_BYTES) {
        return chip_fail(sensor->chip, MIRASIM_ERROR_ARGUMENT,
                         "%s has one register, with its high byte at 0 and its low byte at 1; %zu "
                         "bytes cannot be written at 0x%04X",
                         mirasim_sensor_name(sensor->chip->sensor), size, address);
    }
    if (sensor->phase == PHASE_OFF) {
        chip_report(sensor->chip, WRITE_UNPOWERED,
                    "VDDD is %u mV, so no window comes. Supply the sensor first.",
                    level(sensor, VDDD));
        return chip_fail(sensor->chip, MIRASIM_ERROR_NAK, "%s has no supply",
                         mirasim_sensor_name(sensor->chip->sensor));
    }
    /* A write replaces all 16 bits, so the other byte comes from the host's own copy. */
    uint8_t bytes[REGISTER_BYTES];
    memcpy(bytes, sensor->chip->bank->values, sizeof bytes);
    memcpy(bytes + address, data, size);
    return send_write(sensor, (uint32_t)(bytes[0] << 8 | bytes[1]));
}
