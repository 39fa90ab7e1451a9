/* The one-time programmable memory (section 5.1). Its layout is assumed to be the Mira050's. */
#include "models/mira016/mira016.h"

enum otp_command { OTP_READ = 0, OTP_PROGRAM = 2 };
enum { FIRST_CUSTOMER_WORD = 0x80 }; /* assumed */

void mira016_otp_init(struct mira016 *sensor)
{
    const uint32_t content[][2] = {
        {0x01, 0xFFFF08CA}, /* the dark level, 2250 */
        {0x10, 0xFFFFFF01}, /* the layout's version */
        {0x11, 0x4152494D}, /* a made-up wafer ID, "MIRASIM-016", low byte first */
        {0x12, 0x2D4D4953},
        {0x13, 0x03363130},
        {0x15, 0xFFFF000A + sensor->chip->index}, /* the die's place on the wafer */
        {0x16, 0xFFFF0014},
        {0x19, 0xFFFF0019}, /* the wafer test's temperature */
    };
    for (size_t i = 0; i < COUNT_OF(content); i++) {
        otp_program(sensor->chip->otp, content[i][0], content[i][1]);
    }
}

static void program_word(struct mira016 *sensor, uint32_t word)
{
    const bool overridden = reg(sensor, OTP_PROTECT_OVERRIDE);
    if (word < FIRST_CUSTOMER_WORD) {
        chip_report(sensor->chip, OTP_FACTORY_WRITE,
                    "word 0x%02X is assumed to be the factory's, and %s. Use 0x80 to 0xFF.", word,
                    overridden ? "OTP_PROTECT_OVERRIDE let it be changed" : "was left as it is");
        if (!overridden) {
            return;
        }
    } else if (sensor->chip->otp->writes[word] > 0) {
        chip_report(sensor->chip, OTP_REWRITE,
                    "word 0x%02X was programmed before, so this can only clear more bits. Write "
                    "each word once.",
                    word);
    }
    otp_program(sensor->chip->otp, word, reg(sensor, OTP_DIN));
}

void mira016_otp_start(struct mira016 *sensor)
{
    const uint32_t command = reg(sensor, OTP_COMMAND);
    const uint32_t word = reg(sensor, OTP_ADDR);
    chip_report(sensor->chip, ASSUMED_CALIBRATION,
                "the OTP's layout is assumed to be the Mira050's, and its content is made up.");
    if (command == OTP_READ) {
        set_reg(sensor, OTP_DOUT, sensor->chip->otp->words[word]);
    } else if (command == OTP_PROGRAM) {
        program_word(sensor, word);
    } else {
        chip_report(sensor->chip, INVALID_SETTING,
                    "OTP_COMMAND=%u has no known meaning, and does nothing. Write 0 to read or 2 "
                    "to program.",
                    command);
    }
}
