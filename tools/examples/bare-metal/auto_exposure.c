/* A closed loop from the frames' brightness to the exposure. */
#include "camera.h"

enum { TARGET = 150, TOLERANCE = 5, LATENCY_FRAMES = 3, MOST_STEPS = 10, LARGEST_RATIO = 8 };

bool auto_expose(const struct camera *camera, uint32_t *microseconds)
{
    for (int step = 0; step < MOST_STEPS && camera->set_exposure_us(*microseconds); step++) {
        struct port_frame frame = {0};
        for (int i = 0; i < LATENCY_FRAMES; i++) {
            if (!port_wait_frame(&frame)) {
                return false;
            }
        }
        if (frame.mean + TOLERANCE >= TARGET && frame.mean <= TARGET + TOLERANCE) {
            return true;
        }
        const uint32_t next = frame.mean * LARGEST_RATIO < TARGET
                                  ? *microseconds * LARGEST_RATIO
                                  : *microseconds * TARGET / frame.mean;
        *microseconds = next < camera->shortest_us  ? camera->shortest_us
                        : next > camera->longest_us ? camera->longest_us
                                                    : next;
    }
    return false;
}
