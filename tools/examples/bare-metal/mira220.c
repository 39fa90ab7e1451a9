/* A Mira220 at 1600x1400 and 30 fps. */
#include "camera.h"

enum { DEVICE = 0x54, ROW_NS = 7917, PLL_STATUS = 0x50DC, EXP_TIME = 0x100C };

/* This sensor takes the low byte first. */
#define SWAPPED(value) (((value)&0xFF) << 8 | (value) >> 8)

static const struct camera_write MODE[] = {{0x401E, 1, 0x02}, /* the internal regulators off */
                                           {0x4038, 1, 0x3B},
                                           {0x6012, 1, 1},             /* two lanes */
                                           {0x6006, 1, 1},             /* TX_CTRL_EN */
                                           {0x1012, 2, SWAPPED(2810)}, /* VBLANK */
                                           {0x1003, 1, 0x10},          /* master mode */
                                           {0x1002, 1, 0x04},          /* until stopped */
                                           {0x10F0, 1, 1},             /* IMAGER_RUN */
                                           {0}};

/* Mira220 datasheet 7.2.1. */
static bool start(void)
{
    port_supply("VDD25", 2500);
    port_delay_us(700);
    port_supply("VDD13A", 1350);
    port_supply("VDD13D", 1350);
    port_supply("VDD13P", 1350);
    port_delay_us(100);
    port_supply("VDD18", 1800);
    port_delay_us(100);
    port_clock(38400000);
    port_delay_us(100);
    port_gpio("ARST_N", PORT_HIGH);
    return camera_await(DEVICE, PLL_STATUS, 1, 1) && camera_write_all(DEVICE, MODE);
}

static bool set_exposure_us(uint32_t microseconds)
{
    const uint32_t rows = microseconds * 1000 / ROW_NS;
    return camera_write(DEVICE, (struct camera_write){EXP_TIME, 2, SWAPPED(rows)});
}

const struct camera MIRA220 = {"mira220", 10, 30000, start, set_exposure_us};
