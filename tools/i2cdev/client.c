/* Requests to the simulator. Each has its own connection, so threads and forks need no lock. */
#include "tools/i2cdev/preload.h"
#include "tools/i2cdev/protocol.h"

#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/un.h>
#include <unistd.h>

static struct sockaddr_un simulator = {.sun_family = AF_UNIX};

/* At load, since the program may clear its environment. */
__attribute__((constructor)) static void find_simulator(void)
{
    const char *path = getenv(SOCKET_VARIABLE);
    snprintf(simulator.sun_path, sizeof simulator.sun_path, "%s", path != NULL ? path : "");
}

static bool move_data(int connection, bool reads, const struct i2c_msg *messages, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        if (((messages[i].flags & I2C_M_RD) != 0) == reads &&
            !i2cdev_move(connection, reads, messages[i].buf, messages[i].len)) {
            return false;
        }
    }
    return true;
}

static bool converse(int connection, struct i2cdev_request *request, const struct i2c_msg *messages,
                     int32_t *result)
{
    const size_t count = messages != NULL ? request->count : 0;
    while (connect(connection, (const struct sockaddr *)&simulator, sizeof simulator) != 0) {
        if (errno != EINTR) {
            return false;
        }
    }
    return i2cdev_move(connection, false, request, sizeof *request) &&
           move_data(connection, false, messages, count) &&
           i2cdev_move(connection, true, result, sizeof *result) &&
           (*result != 0 || move_data(connection, true, messages, count));
}

static int ask(struct i2cdev_request *request, const struct i2c_msg *messages)
{
    const int errno_before = errno;
    const int connection = socket(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0);
    if (connection < 0) {
        return errno;
    }
    int32_t result = 0;
    if (!converse(connection, request, messages, &result)) {
        result = errno == EFAULT ? EFAULT : ENODEV;
    }
    close(connection);
    errno = errno_before;
    return result;
}

int client_transfer(const struct i2c_msg *messages, size_t count)
{
    if (messages == NULL || count == 0 || count > I2CDEV_MAX_MESSAGES) {
        return EINVAL;
    }
    struct i2cdev_request request = {.count = (uint32_t)count};
    for (size_t i = 0; i < count; i++) {
        const struct i2c_msg *message = &messages[i];
        if (message->flags & ~(I2C_M_RD | I2C_M_DMA_SAFE)) {
            return EOPNOTSUPP;
        }
        if (message->len > I2CDEV_MAX_SIZE || message->addr > 0x7F) {
            return EINVAL;
        }
        if (message->len > 0 && message->buf == NULL) {
            return EFAULT;
        }
        request.messages[i] = (struct i2cdev_message){(uint8_t)message->addr,
                                                      message->flags & I2C_M_RD, message->len};
    }
    return ask(&request, messages);
}

int client_sleep(uint64_t duration_ns)
{
    const int result = ask(&(struct i2cdev_request){.sleep_ns = duration_ns}, NULL);
    /* The run has failed. A grandchild would else sleep on for real, and hold its pipes open. */
    if (result == ECANCELED) {
        raise(SIGTERM);
    }
    return result;
}
