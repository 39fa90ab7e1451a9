/* SMBus calls as I2C messages, as the kernel does it for a plain I2C adapter. */
#include "tools/i2cdev/preload.h"

#include <errno.h>
#include <string.h>

/* What follows the command byte, in one direction or both. */
struct payload {
    uint8_t *bytes;
    size_t size;
    bool written;
    bool read;
};

/* The word is little-endian, like every host that mirasim builds on. */
static int find_payload(const struct i2c_smbus_ioctl_data *call, struct payload *payload)
{
    union i2c_smbus_data *data = call->data;
    const bool read = call->read_write == I2C_SMBUS_READ;
    *payload = (struct payload){data->block, 1, !read, read};
    switch (call->size) {
    case I2C_SMBUS_BYTE_DATA:
        return 0;
    case I2C_SMBUS_WORD_DATA:
        payload->size = 2;
        return 0;
    case I2C_SMBUS_PROC_CALL:
        *payload = (struct payload){data->block, 2, true, true};
        return 0;
    case I2C_SMBUS_BLOCK_DATA:
        payload->size = 1U + data->block[0];
        return read ? EOPNOTSUPP : data->block[0] > I2C_SMBUS_BLOCK_MAX ? EINVAL : 0;
    case I2C_SMBUS_I2C_BLOCK_BROKEN:
    case I2C_SMBUS_I2C_BLOCK_DATA:
        if (call->size == I2C_SMBUS_I2C_BLOCK_BROKEN && read) {
            data->block[0] = I2C_SMBUS_BLOCK_MAX;
        }
        payload->bytes++;
        payload->size = data->block[0];
        return payload->size > I2C_SMBUS_BLOCK_MAX ? EINVAL : 0;
    case I2C_SMBUS_BLOCK_PROC_CALL:
        return EOPNOTSUPP;
    default:
        return EINVAL;
    }
}

int smbus_transfer(uint16_t address, uint16_t flags, const struct i2c_smbus_ioctl_data *call)
{
    const bool read = call->read_write == I2C_SMBUS_READ;
    const bool has_data = call->size != I2C_SMBUS_QUICK && (call->size != I2C_SMBUS_BYTE || read);
    if (call->read_write > I2C_SMBUS_READ || (has_data && call->data == NULL)) {
        return EINVAL;
    }
    uint8_t sent[2 + I2C_SMBUS_BLOCK_MAX] = {call->command};
    if (call->size == I2C_SMBUS_QUICK || call->size == I2C_SMBUS_BYTE) {
        const struct i2c_msg message = {address, (uint16_t)(flags | (read ? I2C_M_RD : 0)),
                                        call->size == I2C_SMBUS_BYTE,
                                        has_data ? &call->data->byte : sent};
        return client_transfer(&message, 1);
    }
    struct payload payload;
    const int refusal = find_payload(call, &payload);
    if (refusal != 0) {
        return refusal;
    }
    const size_t sent_size = payload.written ? payload.size : 0;
    memcpy(sent + 1, payload.bytes, sent_size);
    const struct i2c_msg messages[] = {
        {address, flags, (uint16_t)(1 + sent_size), sent},
        {address, (uint16_t)(flags | I2C_M_RD), (uint16_t)payload.size, payload.bytes}};
    return client_transfer(messages, payload.read ? 2 : 1);
}
