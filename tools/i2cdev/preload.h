/* The library that `mirasim exec` preloads into programs. */
#ifndef TOOLS_I2CDEV_PRELOAD_H
#define TOOLS_I2CDEV_PRELOAD_H

#include <dlfcn.h>
#include <linux/i2c-dev.h>
#include <linux/i2c.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define INTERPOSED __attribute__((visibility("default")))

/* The function that ours of this name stands in front of. Racing threads find the same one. */
#define NEXT(name)                                                                                 \
    __extension__({                                                                                \
        static void *_Atomic next_function;                                                        \
        if (next_function == NULL) {                                                               \
            next_function = dlsym(RTLD_NEXT, #name);                                               \
        }                                                                                          \
        (__typeof__(&(name)))next_function;                                                        \
    })

/* These return 0 or an errno value. */

/* client.c */
int client_transfer(const struct i2c_msg *messages, size_t count);
int client_sleep(uint64_t duration_ns);
/* smbus.c */
int smbus_transfer(uint16_t address, uint16_t flags, const struct i2c_smbus_ioctl_data *call);

#endif
