#include "camera.h"

bool camera_write(uint8_t device, struct camera_write write)
{
    uint8_t bytes[6] = {(uint8_t)(write.address >> 8), (uint8_t)write.address};
    for (uint32_t i = 0; i < write.size; i++) {
        bytes[2 + i] = (uint8_t)(write.value >> 8 * (write.size - 1 - i));
    }
    return port_i2c(device, bytes, 2U + write.size, NULL, 0);
}

bool camera_write_all(uint8_t device, const struct camera_write *writes)
{
    while (writes->size > 0 && camera_write(device, *writes)) {
        writes++;
    }
    return writes->size == 0;
}

bool camera_await(uint8_t device, uint16_t address, uint8_t mask, uint8_t value)
{
    uint8_t pointer[] = {(uint8_t)(address >> 8), (uint8_t)address};
    uint8_t found = 0;
    for (int polls = 0; polls < 20 && port_i2c(device, pointer, sizeof pointer, &found, 1);
         polls++) {
        if ((found & mask) == value) {
            return true;
        }
        port_delay_us(500);
    }
    return false;
}
