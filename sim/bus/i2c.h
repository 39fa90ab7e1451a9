/* An I2C bus with one controller. It draws SCL and SDA, and lets time pass as it does. */
#ifndef SIM_BUS_I2C_H
#define SIM_BUS_I2C_H

#include "sim/core/signal.h"
#include "sim/core/timeline.h"

struct i2c_target {
    /* Hears every address, and returns whether it acknowledges. */
    bool (*select)(void *context, uint8_t address, bool read);
    /* False once it has been reset or switched off within a message. */
    bool (*responds)(void *context);
    /* Called at the end of the byte's acknowledge clock. */
    void (*write)(void *context, uint8_t byte);
    uint8_t (*read)(void *context);
    void *context;
    bool selected;
    struct i2c_target *next;
};

struct i2c_bus {
    struct timeline *timeline;
    uint32_t hz;
    struct signal scl;
    struct signal sda;
    struct i2c_target *targets;
    /* Told how many targets acknowledged each address. */
    void (*addressed)(void *context, uint8_t address, bool read, uint32_t acknowledged);
    void *context;
};

void i2c_attach(struct i2c_bus *bus, struct i2c_target *target);
/* Returns how many messages were acknowledged throughout. */
size_t i2c_transfer(struct i2c_bus *bus, const mirasim_i2c_message *messages, size_t count);

#endif
