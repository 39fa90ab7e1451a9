/* A NanEye at 2.1 V. It has no bus: its register is clocked in over the data pair, between frames.
 */
#include "camera.h"

enum { ROWS = 250, ROW_US = 71, HALF_CLOCK_NS = 250, WRITE_BITS = 24 };
/* The update code, and all but the exposure as the datasheet advises. */
enum { UPDATE = 0x900000, ADVISED = 0x9600 };

static bool start(void)
{
    port_supply("VDDD", 2100);
    return true;
}

/* NanEye datasheet 7.4.2. The window opens as a frame ends. */
static bool set_exposure_us(uint32_t microseconds)
{
    const uint32_t word = UPDATE | (ADVISED | (ROWS - microseconds / ROW_US)) << 1;
    struct port_frame frame;
    if (!port_wait_frame(&frame)) {
        return false;
    }
    port_delay_us(5);
    for (uint32_t left = WRITE_BITS; left > 0; left--) {
        port_gpio("SCL", PORT_LOW);
        port_gpio("SDA", word >> (left - 1) & 1 ? PORT_HIGH : PORT_LOW);
        port_delay_ns(HALF_CLOCK_NS);
        port_gpio("SCL", PORT_HIGH);
        port_delay_ns(HALF_CLOCK_NS);
    }
    port_gpio("SCL", PORT_FLOATING);
    port_gpio("SDA", PORT_FLOATING);
    return true;
}

const struct camera NANEYE = {"naneye", 2 * ROW_US, ROWS *ROW_US, start, set_exposure_us};
