/* The standard controls that sensors have. Any other id makes a plain integer. */
#include "tools/linux/kernel/internal.h"

#define READ_ONLY V4L2_CTRL_FLAG_READ_ONLY
#define ACTION (V4L2_CTRL_FLAG_WRITE_ONLY | V4L2_CTRL_FLAG_EXECUTE_ON_WRITE)
/* clang-format off */
#define CONTROL(symbol, name, type, flags)                                                         \
    {V4L2_CID_##symbol, #symbol, name, V4L2_CTRL_TYPE_##type, flags}
/* clang-format on */

static const struct standard_control CONTROLS[] = {
    CONTROL(EXPOSURE, "Exposure", INTEGER, 0),
    CONTROL(GAIN, "Gain", INTEGER, 0),
    CONTROL(ANALOGUE_GAIN, "Analogue Gain", INTEGER, 0),
    CONTROL(DIGITAL_GAIN, "Digital Gain", INTEGER, 0),
    CONTROL(VBLANK, "Vertical Blanking", INTEGER, 0),
    CONTROL(HBLANK, "Horizontal Blanking", INTEGER, 0),
    CONTROL(PIXEL_RATE, "Pixel Rate", INTEGER64, READ_ONLY),
    CONTROL(LINK_FREQ, "Link Frequency", INTEGER_MENU, 0),
    CONTROL(HFLIP, "Horizontal Flip", BOOLEAN, 0),
    CONTROL(VFLIP, "Vertical Flip", BOOLEAN, 0),
    CONTROL(TEST_PATTERN, "Test Pattern", MENU, 0),
    CONTROL(TEST_PATTERN_RED, "Red Pixel Value", INTEGER, 0),
    CONTROL(TEST_PATTERN_GREENR, "Green (Red) Pixel Value", INTEGER, 0),
    CONTROL(TEST_PATTERN_BLUE, "Blue Pixel Value", INTEGER, 0),
    CONTROL(TEST_PATTERN_GREENB, "Green (Blue) Pixel Value", INTEGER, 0),
    CONTROL(CAMERA_ORIENTATION, "Camera Orientation", MENU, READ_ONLY),
    CONTROL(CAMERA_SENSOR_ROTATION, "Camera Sensor Rotation", INTEGER, READ_ONLY),
    CONTROL(UNIT_CELL_SIZE, "Unit Cell Size", AREA, READ_ONLY),
    CONTROL(EXPOSURE_AUTO, "Auto Exposure", MENU, 0),
    CONTROL(EXPOSURE_ABSOLUTE, "Exposure Time, Absolute", INTEGER, 0),
    CONTROL(AUTO_EXPOSURE_BIAS, "Auto Exposure, Bias", INTEGER_MENU, 0),
    CONTROL(AUTOGAIN, "Gain, Automatic", BOOLEAN, 0),
    CONTROL(AUTO_WHITE_BALANCE, "White Balance, Automatic", BOOLEAN, 0),
    CONTROL(DO_WHITE_BALANCE, "Do White Balance", BUTTON, ACTION),
    CONTROL(RED_BALANCE, "Red Balance", INTEGER, 0),
    CONTROL(BLUE_BALANCE, "Blue Balance", INTEGER, 0),
    CONTROL(BRIGHTNESS, "Brightness", INTEGER, 0),
    CONTROL(CONTRAST, "Contrast", INTEGER, 0),
    CONTROL(SATURATION, "Saturation", INTEGER, 0),
    CONTROL(HUE, "Hue", INTEGER, 0),
    CONTROL(GAMMA, "Gamma", INTEGER, 0),
    CONTROL(SHARPNESS, "Sharpness", INTEGER, 0),
    CONTROL(BLACK_LEVEL, "Black Level", INTEGER, 0),
    CONTROL(ROTATE, "Rotate", INTEGER, 0),
    CONTROL(COLORFX, "Color Effects", MENU, 0),
    CONTROL(POWER_LINE_FREQUENCY, "Power Line Frequency", MENU, 0),
    CONTROL(WIDE_DYNAMIC_RANGE, "Wide Dynamic Range", BOOLEAN, 0),
    CONTROL(FLASH_LED_MODE, "LED Mode", MENU, 0),
    CONTROL(FLASH_STROBE_SOURCE, "Strobe Source", MENU, 0),
    CONTROL(FLASH_STROBE, "Strobe", BUTTON, ACTION),
    CONTROL(FLASH_STROBE_STOP, "Stop Strobe", BUTTON, ACTION),
    CONTROL(FLASH_TIMEOUT, "Strobe Timeout", INTEGER, 0),
    CONTROL(HDR_SENSOR_MODE, "HDR Sensor Mode", MENU, 0),
    CONTROL(FLASH_DURATION, "Strobe Duration", INTEGER, 0),
    CONTROL(FLASH_STROBE_OE, "Strobe Output Enable", BOOLEAN, 0),
};

const struct standard_control *standard_control_find(u32 id)
{
    for (size_t i = 0; i < ARRAY_SIZE(CONTROLS); i++) {
        if (CONTROLS[i].id == id) {
            return &CONTROLS[i];
        }
    }
    return NULL;
}

const char *v4l2_ctrl_get_name(u32 id)
{
    const struct standard_control *standard = standard_control_find(id);
    return standard != NULL ? standard->name : NULL;
}
