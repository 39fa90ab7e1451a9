/* The one-time programmable memory: section 8.5.5. Commands are done by the next transfer. */
#include "models/mira220/mira220.h"

enum otp_command {
    OTP_WRITE = 1 << 0,
    OTP_READ = 1 << 1,
    OTP_POWER_UP = 1 << 2,
    OTP_POWER_DOWN = 1 << 3,
    OTP_STANDBY_ON = 1 << 4,
    OTP_STANDBY_OFF = 1 << 5
};
enum otp_status { OTP_READY = 1 << 0, OTP_POWERED = 1 << 1, OTP_IN_STANDBY = 1 << 2 };
enum { FIRST_CUSTOMER_WORD = 0x100, MOST_WRITES = 3, WAFER_TEST_C = 60 };

static const struct trim {
    enum mira220_field field;
    uint32_t word;
    uint32_t value;
} TRIMS[] = {
#define TRIM(field, word, value) {field, word, value},
#include "models/mira220/trims.def"
};

void mira220_otp_init(struct mira220 *sensor, enum mira220_variant variant)
{
    /* With plain glass and a protective film. */
    static const uint32_t MATERIAL_CODES[] = {
        [VARIANT_MONO] = 0x1E62A032, [VARIANT_RGB] = 0x1E62A03B, [VARIANT_RGBIR] = 0x1E62A042};
    const struct temperature_codes wafer_test = mira220_temperature_codes(WAFER_TEST_C, 1);
    const uint32_t content[][2] = {
        {0x02, 0x3F}, /* two trims that only vendor code knows */
        {0x03, 0x3F},
        {0x0B, 0x1E}, /* the trims for gain 2 and 4 */
        {0x0C, 0x1E},
        {0x0E, 210}, /* the black level */
        {0x19, WAFER_TEST_C},
        {0x1B, wafer_test.signal},
        {0x1C, wafer_test.reference},
        {0x1D, 0x07E80101}, /* a made-up unique ID, in three words */
        {0x1E, 0x0C0000 + sensor->chip->index},
        {0x25, 0x01},
        {0x3A, 2}, /* the revision */
        {0x3E, MATERIAL_CODES[variant]},
    };
    for (size_t i = 0; i < COUNT_OF(content); i++) {
        otp_program(sensor->chip->otp, content[i][0], content[i][1]);
    }
    for (size_t i = 0; i < COUNT_OF(TRIMS); i++) {
        otp_program(sensor->chip->otp, TRIMS[i].word, TRIMS[i].value);
    }
}

bool mira220_calibrated(const struct mira220 *sensor)
{
    return sensor->trims_written == (1U << COUNT_OF(TRIMS)) - 1;
}

static void program_word(struct mira220 *sensor, uint32_t word)
{
    struct otp *otp = sensor->chip->otp;
    if (otp->writes[word] >= MOST_WRITES) {
        chip_report(
            sensor->chip, OTP_WRITE_LIMIT,
            "word 0x%03X has had its %d writes, so this one is assumed to fail. Use another "
            "word.",
            word, MOST_WRITES);
        return;
    }
    if (word < FIRST_CUSTOMER_WORD) {
        chip_report(sensor->chip, OTP_FACTORY_WRITE,
                    "word 0x%03X belongs to the factory, and nothing protects it. Use 0x100 to "
                    "0x3FF.",
                    word);
    } else if (otp->writes[word] > 0) {
        chip_report(sensor->chip, OTP_REWRITE,
                    "word 0x%03X was programmed before. That can only clear more bits, and may "
                    "disturb its neighbours. Write each word once.",
                    word);
    }
    otp_program(otp, word, get(sensor, OTP_WDATA));
}

static uint32_t status_after(uint32_t status, uint32_t command)
{
    bool powered = (status & OTP_POWERED) || (command & OTP_POWER_UP);
    bool standby = (status & OTP_IN_STANDBY) || (command & OTP_STANDBY_ON);
    powered = powered && (command & OTP_POWER_DOWN) == 0;
    standby = standby && (command & OTP_STANDBY_OFF) == 0;
    return powered ? OTP_POWERED | (standby ? OTP_IN_STANDBY : OTP_READY) : 0;
}

static void run_command(struct mira220 *sensor, uint32_t command)
{
    const uint32_t status = status_after(get(sensor, OTP_STATUS), command);
    const uint32_t word = get(sensor, OTP_ADDR);
    put(sensor, OTP_STATUS, status);
    if ((command & (OTP_READ | OTP_WRITE)) && (status & OTP_READY) == 0) {
        chip_report(sensor->chip, OTP_NOT_READY, "the OTP is %s first.",
                    status & OTP_POWERED ? "in standby, so nothing was done. Write OTP_CMD=0x20"
                                         : "off, so nothing was done. Write OTP_CMD=0x04");
        return;
    }
    if (command & OTP_WRITE) {
        program_word(sensor, word);
    }
    if (command & OTP_READ) {
        put(sensor, OTP_RDATA, sensor->chip->otp->words[word]);
    }
}

void mira220_otp_written(struct mira220 *sensor, uint16_t address, uint8_t value)
{
    if (holds(OTP_CMD, address)) {
        run_command(sensor, value);
    }
    for (size_t i = 0; i < COUNT_OF(TRIMS); i++) {
        sensor->trims_written |= (uint32_t)holds(TRIMS[i].field, address) << i;
    }
}
