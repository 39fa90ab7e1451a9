#include "sim/core/otp.h"

void otp_erase(struct otp *otp, uint32_t word_count)
{
    otp->word_count = word_count;
    for (uint32_t address = 0; address < word_count; address++) {
        otp->words[address] = OTP_BLANK;
        otp->writes[address] = 0;
    }
}

void otp_program(struct otp *otp, uint32_t address, uint32_t value)
{
    otp->words[address] &= value;
    otp->writes[address] += otp->writes[address] < UINT32_MAX;
}
