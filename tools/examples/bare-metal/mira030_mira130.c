/* A Mira030 at 640x480 and 60 fps, and a Mira130 at 1080x1280 and 30 fps. They are one family. */
#include "camera.h"

enum { DEVICE = 0x30, CHIP_ID_LOW = 0x3108, STREAM = 0x0100, EXPOSURE = 0x3E00, STEPS_A_LINE = 16 };

static const struct camera_write MIRA030_MODE[] = {{0x320E, 2, 1366}, /* VTS */
                                                   {0}};

static const struct camera_write MIRA130_MODE[] = {
    {0x36EA, 4, 0x36041324}, /* the link PLL: 600 Mbit/s */
    {0x36E9, 1, 0x24},
    {0x36FA, 4, 0xE5050004}, /* the system PLL: 121.5 MHz */
    {0x36F9, 1, 0x51},
    {0x320C, 2, 750},  /* HTS */
    {0x320E, 2, 5400}, /* VTS */
    {0x3E09, 1, 0x20}, /* a gain of 1 */
    {0}};

static bool start(uint32_t core_mv, uint32_t analog_mv, uint8_t id, const struct camera_write *mode)
{
    port_gpio("XSHUTDOWN", PORT_LOW);
    port_supply("DOVDD", 1800);
    port_supply("DVDD", core_mv);
    port_delay_us(1000);
    port_supply("AVDD", analog_mv);
    port_clock(24000000);
    port_delay_us(2000);
    port_gpio("XSHUTDOWN", PORT_HIGH);
    port_delay_us(4000);
    return camera_await(DEVICE, CHIP_ID_LOW, 0xFF, id) && camera_write_all(DEVICE, mode) &&
           camera_write(DEVICE, (struct camera_write){STREAM, 1, 1});
}

static bool set_exposure(uint32_t microseconds, uint32_t line_ns)
{
    return camera_write(
        DEVICE, (struct camera_write){EXPOSURE, 3, microseconds * 1000 * STEPS_A_LINE / line_ns});
}

static bool start_mira030(void)
{
    return start(1500, 2800, 0x31, MIRA030_MODE);
}

static bool start_mira130(void)
{
    return start(1200, 2500, 0x32, MIRA130_MODE);
}

static bool set_mira030_exposure_us(uint32_t microseconds)
{
    return set_exposure(microseconds, 12194);
}

static bool set_mira130_exposure_us(uint32_t microseconds)
{
    return set_exposure(microseconds, 6173);
}

const struct camera MIRA030 = {"mira030", 15, 16000, start_mira030, set_mira030_exposure_us};
const struct camera MIRA130 = {"mira130", 10, 32000, start_mira130, set_mira130_exposure_us};
