/* One-time programmable memory: it outlasts resets, and programming only clears bits. */
#ifndef SIM_CORE_OTP_H
#define SIM_CORE_OTP_H

#include <stdint.h>

enum { OTP_MAX_WORDS = 1024 };

#define OTP_BLANK UINT32_MAX

struct otp {
    uint32_t word_count;
    uint32_t words[OTP_MAX_WORDS];
    uint32_t writes[OTP_MAX_WORDS]; /* how often each was programmed */
};

void otp_erase(struct otp *otp, uint32_t word_count);
void otp_program(struct otp *otp, uint32_t address, uint32_t value);

#endif
