/* What each driver gives the application, and the register access that they share. */
#ifndef EXAMPLE_CAMERA_H
#define EXAMPLE_CAMERA_H

#include "port.h"

struct camera {
    const char *name;
    uint32_t shortest_us;
    uint32_t longest_us;
    /* Powers up, checks that the sensor is there, and streams. */
    bool (*start)(void);
    /* Shows from the third frame on at the latest. */
    bool (*set_exposure_us)(uint32_t microseconds);
};

extern const struct camera MIRA016, MIRA030, MIRA130, MIRA220, NANEYE;

/* A value of 1 to 4 bytes, sent high byte first. A list ends with a size of 0. */
struct camera_write {
    uint16_t address;
    uint8_t size;
    uint32_t value;
};

bool camera_write(uint8_t device, struct camera_write write);
bool camera_write_all(uint8_t device, const struct camera_write *writes);
/* Polls a byte for up to 10 ms, until the bits of the mask have this value. */
bool camera_await(uint8_t device, uint16_t address, uint8_t mask, uint8_t value);

/* Runs until the frames are well exposed; false if they never are. */
bool auto_expose(const struct camera *camera, uint32_t *microseconds);

#endif
