/* An OTP image as JSON: the words that were ever programmed. See docs/boards.md. */
#ifndef SIM_IO_OTP_FILE_H
#define SIM_IO_OTP_FILE_H

#include "sim/core/error.h"
#include "sim/core/otp.h"

/* Replaces the whole memory, which keeps its size. A failure leaves it as it was. */
bool otp_file_read(const char *path, const char *model, struct otp *otp, struct error *error);
bool otp_file_write(const char *path, const char *model, const struct otp *otp,
                    struct error *error);

#endif
