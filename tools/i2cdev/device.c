/*
 * /dev/i2c-N. An open device is a sealed memory file that holds the slave address, so it is shared
 * across dup(), fork() and exec() as the kernel's is.
 */
#include "tools/i2cdev/preload.h"
#include "tools/i2cdev/protocol.h"

#include <fcntl.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

enum { SEALS = F_SEAL_SEAL | F_SEAL_SHRINK | F_SEAL_GROW, MAGIC = 0x4D495241 };

struct device {
    uint32_t magic;
    int32_t access; /* O_RDONLY, O_WRONLY or O_RDWR */
    uint16_t address;
    uint16_t flags;
};

static char device_path[32];

__attribute__((constructor)) static void name_device(void)
{
    const char *bus = getenv(BUS_VARIABLE);
    if (bus != NULL) {
        snprintf(device_path, sizeof device_path, "/dev/i2c-%s", bus);
    }
}

/* Programs do pass NULL, whatever the headers declare; volatile keeps the check. */
static bool is_device(const char *volatile path)
{
    return device_path[0] != '\0' && path != NULL && strcmp(path, device_path) == 0;
}

static bool save(int descriptor, const struct device *device)
{
    return pwrite(descriptor, device, sizeof *device, 0) == sizeof *device;
}

/* False for any other file. */
static bool load(int descriptor, struct device *device)
{
    const int errno_before = errno;
    const int seals = fcntl(descriptor, F_GET_SEALS);
    const bool ours = seals >= 0 && (seals & SEALS) == SEALS &&
                      pread(descriptor, device, sizeof *device, 0) == sizeof *device &&
                      device->magic == MAGIC;
    errno = errno_before;
    return ours;
}

static int open_device(int flags)
{
    const int descriptor =
        memfd_create("mirasim-i2c", MFD_ALLOW_SEALING | (flags & O_CLOEXEC ? MFD_CLOEXEC : 0));
    /* At its end, a write that gets past this library fails and cannot corrupt it. */
    if (descriptor >= 0 &&
        (!save(descriptor, &(struct device){MAGIC, flags & O_ACCMODE, 0, 0}) ||
         fcntl(descriptor, F_ADD_SEALS, SEALS) != 0 || lseek(descriptor, 0, SEEK_END) < 0)) {
        close(descriptor);
        return -1;
    }
    return descriptor;
}

static int result_of(int error, int success)
{
    if (error != 0) {
        errno = error;
    }
    return error != 0 ? -1 : success;
}

static int control(int descriptor, struct device *device, unsigned long request, void *argument)
{
    const uintptr_t value = (uintptr_t)argument;
    const struct i2c_rdwr_ioctl_data *transfer = argument;
    if (argument == NULL && (request == I2C_FUNCS || request == I2C_RDWR || request == I2C_SMBUS)) {
        return result_of(EFAULT, 0);
    }
    switch (request) {
    case I2C_SLAVE:
    case I2C_SLAVE_FORCE:
        device->address = (uint16_t)value;
        return result_of(value > (device->flags & I2C_M_TEN ? 0x3FFU : 0x7FU) ||
                                 !save(descriptor, device)
                             ? EINVAL
                             : 0,
                         0);
    case I2C_TENBIT:
        device->flags = value != 0 ? I2C_M_TEN : 0;
        return save(descriptor, device) ? 0 : -1;
    case I2C_FUNCS:
        *(unsigned long *)argument = I2C_FUNC_I2C | (I2C_FUNC_SMBUS_EMUL & ~I2C_FUNC_SMBUS_PEC);
        return 0;
    case I2C_RDWR:
        return result_of(client_transfer(transfer->msgs, transfer->nmsgs), (int)transfer->nmsgs);
    case I2C_SMBUS:
        return result_of(smbus_transfer(device->address, device->flags, argument), 0);
    case I2C_PEC:
        return result_of(value != 0 ? EOPNOTSUPP : 0, 0);
    case I2C_RETRIES:
    case I2C_TIMEOUT:
        return 0;
    default:
        return NEXT(ioctl)(descriptor, request, argument);
    }
}

static ssize_t move_bytes(const struct device *device, bool reading, void *bytes, size_t size)
{
    if (device->access == (reading ? O_WRONLY : O_RDONLY)) {
        return result_of(EBADF, 0);
    }
    const struct i2c_msg message = {
        device->address, (uint16_t)(device->flags | (reading ? I2C_M_RD : 0)),
        (uint16_t)(size < I2CDEV_MAX_SIZE ? size : I2CDEV_MAX_SIZE), bytes};
    return result_of(client_transfer(&message, 1), message.len);
}

/* The C library's own parameter names are reserved ones, and so are some of its functions. */
/* NOLINTBEGIN(readability-inconsistent-declaration-parameter-name,bugprone-reserved-identifier,bugprone-macro-parentheses,readability-redundant-declaration)
 */

INTERPOSED int ioctl(int descriptor, unsigned long request, ...)
{
    va_list arguments;
    va_start(arguments, request);
    void *argument = va_arg(arguments, void *);
    va_end(arguments);
    struct device device;
    return load(descriptor, &device) ? control(descriptor, &device, request, argument)
                                     : NEXT(ioctl)(descriptor, request, argument);
}

INTERPOSED ssize_t read(int descriptor, void *bytes, size_t size)
{
    struct device device;
    return load(descriptor, &device) ? move_bytes(&device, true, bytes, size)
                                     : NEXT(read)(descriptor, bytes, size);
}

INTERPOSED ssize_t write(int descriptor, const void *bytes, size_t size)
{
    struct device device;
    return load(descriptor, &device) ? move_bytes(&device, false, (void *)bytes, size)
                                     : NEXT(write)(descriptor, bytes, size);
}

/* What programs built with _FORTIFY_SOURCE call. */
ssize_t __read_chk(int descriptor, void *bytes, size_t size, size_t room);
int __open_2(const char *path, int flags);
int __open64_2(const char *path, int flags);

INTERPOSED ssize_t __read_chk(int descriptor, void *bytes, size_t size, size_t room)
{
    return size <= room ? read(descriptor, bytes, size)
                        : NEXT(__read_chk)(descriptor, bytes, size, room);
}

#define UNPACK(...) __VA_ARGS__

#define INTERPOSE_OPEN(name, parameters, arguments)                                                \
    INTERPOSED int name(UNPACK parameters, int flags, ...)                                         \
    {                                                                                              \
        va_list rest;                                                                              \
        va_start(rest, flags);                                                                     \
        const bool has_mode = (flags & O_CREAT) || (flags & O_TMPFILE) == O_TMPFILE;               \
        const mode_t mode = has_mode ? va_arg(rest, mode_t) : 0;                                   \
        va_end(rest);                                                                              \
        return is_device(path) ? open_device(flags) : NEXT(name)(UNPACK arguments, flags, mode);   \
    }

#define INTERPOSE_CHECKED_OPEN(name)                                                               \
    INTERPOSED int name(const char *path, int flags)                                               \
    {                                                                                              \
        return is_device(path) ? open_device(flags) : NEXT(name)(path, flags);                     \
    }

#define INTERPOSE_FOPEN(name)                                                                      \
    INTERPOSED FILE *name(const char *path, const char *mode)                                      \
    {                                                                                              \
        return is_device(path) ? fdopen(open_device(O_RDWR), mode) : NEXT(name)(path, mode);       \
    }

/* To those who look before they open, it is a character device that anyone may use. */
#define INTERPOSE_LOOK(name, parameters, arguments)                                                \
    INTERPOSED int name parameters                                                                 \
    {                                                                                              \
        path = is_device(path) ? "/dev/null" : path;                                               \
        return NEXT(name) arguments;                                                               \
    }

/* clang-format off */
INTERPOSE_OPEN(open, (const char *path), (path))
INTERPOSE_OPEN(open64, (const char *path), (path))
INTERPOSE_OPEN(openat, (int folder, const char *path), (folder, path))
INTERPOSE_OPEN(openat64, (int folder, const char *path), (folder, path))
INTERPOSE_CHECKED_OPEN(__open_2)
INTERPOSE_CHECKED_OPEN(__open64_2)
INTERPOSE_FOPEN(fopen)
INTERPOSE_FOPEN(fopen64)
INTERPOSE_LOOK(access, (const char *path, int mode), (path, mode))
INTERPOSE_LOOK(faccessat, (int folder, const char *path, int mode, int flags), (folder, path, mode, flags))
INTERPOSE_LOOK(stat, (const char *path, struct stat *status), (path, status))
INTERPOSE_LOOK(stat64, (const char *path, struct stat64 *status), (path, status))
/* clang-format on */

/* NOLINTEND(readability-inconsistent-declaration-parameter-name,bugprone-reserved-identifier,bugprone-macro-parentheses,readability-redundant-declaration)
 */
