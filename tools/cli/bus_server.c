#include "tools/cli/bus_server.h"

#include "sim/io/output_file.h"
#include "tools/cli/resources.h"
#include "tools/cli/setup.h"
#include "tools/i2cdev/protocol.h"

#include <inttypes.h>
#include <poll.h>
#include <stdlib.h>
#include <string.h>
#include <sys/un.h>
#include <unistd.h>

#define LIBRARY_NAME "libmirasim-i2cdev.so"

/* A socket's path is short, and LD_PRELOAD cannot hold a blank or a colon. */
static const char *socket_parent(void)
{
    enum { LONGEST = 64 };
    const char *folder = temporary_folder();
    return folder[0] == '/' && strlen(folder) <= LONGEST && strpbrk(folder, " :$") == NULL ? folder
                                                                                           : "/tmp";
}

bool bus_server_open(struct bus_server *server, struct error *error)
{
    struct path library;
    if (!resource_find(LIBRARY_NAME, &library, error)) {
        return false;
    }
    struct path folder = path_join(socket_parent(), "mirasim-XXXXXX");
    if (mkdtemp(folder.text) == NULL) {
        return error_set(error, "cannot make a folder in %s: %s", socket_parent(), strerror(errno));
    }
    server->folder = folder;
    server->socket_path = path_join(folder.text, "bus");
    server->library_path = path_join(folder.text, LIBRARY_NAME);
    server->data = malloc((size_t)I2CDEV_MAX_MESSAGES * I2CDEV_MAX_SIZE);
    server->listener = socket(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0);
    server->listening = server->listener >= 0;
    struct sockaddr_un address = {.sun_family = AF_UNIX};
    memcpy(address.sun_path, server->socket_path.text, sizeof address.sun_path - 1);
    return (server->data != NULL && server->listening &&
            symlink(library.text, server->library_path.text) == 0 &&
            bind(server->listener, (const struct sockaddr *)&address, sizeof address) == 0 &&
            listen(server->listener, SOMAXCONN) == 0) ||
           error_set(error, "cannot serve the bus at %s: %s", server->socket_path.text,
                     strerror(errno));
}

static bool add_to_variable(const char *name, const char *entry)
{
    const char *found = getenv(name);
    const char *before = found != NULL ? found : "";
    const size_t size = strlen(before) + strlen(entry) + 2;
    char *value = malloc(size);
    const bool set =
        value != NULL &&
        snprintf(value, size, "%s%s%s", before, before[0] != '\0' ? ":" : "", entry) > 0 &&
        setenv(name, value, 1) == 0;
    free(value);
    return set;
}

bool bus_server_export(const struct bus_server *server, uint64_t bus, bool real_sleeps,
                       struct error *error)
{
    char number[24];
    snprintf(number, sizeof number, "%" PRIu64, bus);
    /* A program built with AddressSanitizer would refuse to start behind another library. */
    return (setenv(BUS_VARIABLE, number, 1) == 0 &&
            setenv(SOCKET_VARIABLE, server->socket_path.text, 1) == 0 &&
            (real_sleeps ? setenv(REAL_SLEEP_VARIABLE, "1", 1) : unsetenv(REAL_SLEEP_VARIABLE)) ==
                0 &&
            add_to_variable("LD_PRELOAD", server->library_path.text) &&
            add_to_variable("ASAN_OPTIONS", "verify_asan_link_order=0")) ||
           error_set(error, "cannot set the environment: %s", strerror(errno));
}

static bool move_data(int connection, bool reads, const mirasim_i2c_message *messages, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        if (messages[i].read == reads &&
            !i2cdev_move(connection, !reads, messages[i].data, messages[i].size)) {
            return false;
        }
    }
    return true;
}

/* False if the client went away, or is not one of ours. */
static bool receive(const struct bus_server *server, int connection, struct i2cdev_request *request,
                    mirasim_i2c_message *messages)
{
    if (!i2cdev_move(connection, true, request, sizeof *request) ||
        request->count > I2CDEV_MAX_MESSAGES ||
        request->sleep_ns > MIRASIM_TIME_LIMIT_PS / MIRASIM_NS) {
        return false;
    }
    for (size_t i = 0; i < request->count; i++) {
        const struct i2cdev_message *message = &request->messages[i];
        if (message->size > I2CDEV_MAX_SIZE || message->address > 0x7F) {
            return false;
        }
        messages[i] = (mirasim_i2c_message){message->address, message->read != 0, message->size,
                                            server->data + i * I2CDEV_MAX_SIZE};
    }
    return move_data(connection, false, messages, request->count);
}

static bool answer(const struct bus_server *server, struct runner *runner, int connection,
                   struct error *error)
{
    struct i2cdev_request request;
    mirasim_i2c_message messages[I2CDEV_MAX_MESSAGES];
    if (!receive(server, connection, &request, messages)) {
        return true;
    }
    int32_t result = 0;
    if (request.count > 0) {
        const mirasim_status status =
            mirasim_board_i2c_transfer(runner->board, messages, request.count);
        result = status == MIRASIM_ERROR_NAK ? ENXIO : 0;
        if (result == 0 && !setup_succeeded(runner->board, status, error)) {
            return false;
        }
    } else if (!runner_wait(runner, request.sleep_ns * MIRASIM_NS, error)) {
        i2cdev_move(connection, false, &(int32_t){ECANCELED}, sizeof result);
        return false;
    }
    if (i2cdev_move(connection, false, &result, sizeof result) && result == 0) {
        move_data(connection, true, messages, request.count);
    }
    return true;
}

bool bus_server_step(struct bus_server *server, struct runner *runner, int timeout_ms,
                     struct error *error)
{
    struct pollfd waiting = {.fd = server->listener, .events = POLLIN};
    const int connection =
        poll(&waiting, 1, timeout_ms) > 0 ? accept(server->listener, NULL, NULL) : -1;
    if (connection < 0) {
        return true;
    }
    const bool answered = answer(server, runner, connection, error);
    close(connection);
    return answered;
}

void bus_server_close(struct bus_server *server)
{
    if (server->listening) {
        close(server->listener);
    }
    if (server->folder.text[0] != '\0') {
        unlink(server->socket_path.text);
        unlink(server->library_path.text);
        rmdir(server->folder.text);
    }
    free(server->data);
    *server = (struct bus_server){0};
}
