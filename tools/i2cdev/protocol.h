/* Between the preloaded library and `mirasim exec`: one connection a request, on a Unix socket. */
#ifndef TOOLS_I2CDEV_PROTOCOL_H
#define TOOLS_I2CDEV_PROTOCOL_H

#include <errno.h>
#include <stdbool.h>
#include <stdint.h>
#include <sys/socket.h>

#define BUS_VARIABLE "MIRASIM_I2C_BUS"
#define SOCKET_VARIABLE "MIRASIM_I2C_SOCKET"
#define REAL_SLEEP_VARIABLE "MIRASIM_REAL_SLEEPS"

/* The kernel's limits. */
enum { I2CDEV_MAX_MESSAGES = 42, I2CDEV_MAX_SIZE = 8192 };

struct i2cdev_message {
    uint8_t address;
    uint8_t read;
    uint16_t size;
};

/*
 * A sleep if there are no messages. The bytes of the writes follow. The answer is an int32_t that
 * holds 0 or an errno value, and after 0 the bytes of the reads. ECANCELED ends the sleeper.
 */
struct i2cdev_request {
    uint64_t sleep_ns;
    uint32_t count;
    struct i2cdev_message messages[I2CDEV_MAX_MESSAGES];
};

/* Sends or receives all the bytes. */
static inline bool i2cdev_move(int connection, bool receive, void *bytes, size_t size)
{
    for (uint8_t *at = bytes; size > 0;) {
        const ssize_t moved =
            receive ? recv(connection, at, size, 0) : send(connection, at, size, MSG_NOSIGNAL);
        if (moved > 0) {
            at += moved;
            size -= (size_t)moved;
        } else if (moved == 0 || errno != EINTR) {
            return false;
        }
    }
    return true;
}

#endif
