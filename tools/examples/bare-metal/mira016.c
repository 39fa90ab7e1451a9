/* A Mira016 at 400x400 and 60 fps. Bank 1 stays selected once it streams. */
#include "camera.h"

enum {
    DEVICE = 0x36,
    VERSION_ID = 0x011B,
    PLL_PD = 0x2075,
    PLL_LOCK = 0x207C,
    EXP_TIME_L = 0x000E
};

static const struct camera_write MODE[] = {
    {0xE009, 1, 1},                               /* leave soft reset */
    {0x212F, 4, 0x01010101},                      /* the link too */
    {0x2133, 3, 0x010101},   {0x00E0, 2, 0x0101}, /* clocks on */
    {0x018A, 1, 1},          {0xE000, 1, 1},      /* BANK_SEL */
    {0x0008, 4, 16667},                           /* TARGET_FRAME_TIME */
    {0xE000, 1, 0},          {0x000A, 1, 1},      /* a pulse on CMD_REQ_1 */
    {0x000A, 1, 0},          {0xE000, 1, 1},      {0}};

/* Mira016 datasheet 6.2.1. */
static bool start(void)
{
    port_supply("VDD11", 1100);
    port_delay_us(100);
    port_supply("VDD28", 2800);
    port_delay_us(100);
    port_clock(24000000);
    port_gpio("RST_N", PORT_HIGH);
    port_delay_us(500);
    return camera_await(DEVICE, VERSION_ID, 0xFF, 33) &&
           camera_write(DEVICE, (struct camera_write){PLL_PD, 1, 0}) &&
           camera_await(DEVICE, PLL_LOCK, 1, 1) && camera_write_all(DEVICE, MODE);
}

static bool set_exposure_us(uint32_t microseconds)
{
    return camera_write(DEVICE, (struct camera_write){EXP_TIME_L, 4, microseconds});
}

const struct camera MIRA016 = {"mira016", 50, 16000, start, set_exposure_us};
