/* What a driver says of its stream, against what the sensor sends. */
#include "tools/linux/host/driver.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>

static const double TOLERANCE = 0.01;

static bool is_near(double claimed, double real)
{
    return fabs(claimed - real) <= TOLERANCE * real;
}

static bool check_size(mirasim_driver *driver, const mirasim_frame *frame)
{
    const mirasim_driver_format *format = &driver->claims.format;
    if (format->code == 0 || !frame->complete ||
        (format->width == frame->width && format->height == frame->height)) {
        return true;
    }
    driver_report(driver, DRIVER_SIZE,
                  "the driver's format is %ux%u, but the sensor sends %ux%u. Make the window and "
                  "the format agree.",
                  format->width, format->height, frame->width, frame->height);
    return false;
}

static bool check_code(mirasim_driver *driver, const mirasim_frame *frame)
{
    const struct bus_code *code = bus_code_find(driver->claims.format.code);
    if (code == NULL) {
        driver_report(driver, DRIVER_BUS_CODE,
                      "the driver's bus code is 0x%04X, but the sensor sends raw data of %u bits.",
                      driver->claims.format.code, frame->bits);
        return false;
    }
    if (code->bits != frame->bits) {
        driver_report(driver, DRIVER_BUS_CODE,
                      "the driver's bus code is %s, but the sensor sends %u bits. Program the "
                      "depth of the active format.",
                      code->name, frame->bits);
    }
    const bool same_filter = strcmp(code->color_filter, frame->color_filter) == 0;
    if (!same_filter) {
        driver_report(driver, DRIVER_BAYER_ORDER,
                      "the driver's bus code is %s, but the frames are %s. %s", code->name,
                      frame->color_filter[0] != '\0' ? frame->color_filter : "monochrome",
                      strlen(frame->color_filter) == strlen(code->color_filter)
                          ? "The order follows the flips and the window's first pixel."
                          : "That code is for another variant of the sensor.");
    }
    return code->bits == frame->bits && same_filter;
}

static bool check_lanes(mirasim_driver *driver, const mirasim_link *link)
{
    uint64_t numbers[MAX_PROPERTY_NUMBERS];
    const struct claims *claims = &driver->claims;
    const int lanes = claims->lanes != 0 ? (int)claims->lanes
                      : claims->read_endpoint
                          ? driver->host.property_numbers(&driver->host, "data-lanes", numbers)
                          : 0;
    if (lanes <= 0 || (uint32_t)lanes == link->lanes) {
        return true;
    }
    driver_report(driver, DRIVER_LANES, "the number of lanes is %d by %s, but the sensor uses %u.",
                  lanes,
                  claims->lanes != 0 ? "the driver's bus configuration"
                                     : "the \"data-lanes\" that the driver accepted",
                  link->lanes);
    return false;
}

static bool check_link_frequency(mirasim_driver *driver, const mirasim_link *link)
{
    const struct claims *claims = &driver->claims;
    uint64_t offered[MAX_PROPERTY_NUMBERS] = {claims->link_hz};
    const int count =
        claims->link_hz != 0 ? 1
        : claims->read_link_frequencies
            ? driver->host.property_numbers(&driver->host, "link-frequencies", offered)
            : 0;
    const double real_hz = (double)link->lane_bps / 2;
    bool found = count <= 0;
    for (int i = 0; i < count; i++) {
        found |= is_near((double)offered[i], real_hz);
    }
    if (!found) {
        driver_report(driver, DRIVER_LINK_FREQUENCY,
                      "the link frequency is %.9g MHz by %s, but the link runs at %.9g MHz, which "
                      "is %.9g Mbit/s a lane. A receiver sets its timing by that figure.",
                      (double)offered[0] / 1e6,
                      claims->link_hz != 0 ? "the driver"
                                           : "the \"link-frequencies\" that the driver accepted",
                      real_hz / 1e6, real_hz / 5e5);
    }
    return found;
}

static bool check_frame_rate(mirasim_driver *driver, const mirasim_frame *frame)
{
    const struct claims *claims = &driver->claims;
    const double real = (double)MIRASIM_S / (double)frame->period_ps;
    const double columns = claims->format.width + (double)claims->horizontal_blanking;
    const double rows = claims->format.height + (double)claims->vertical_blanking;
    bool agrees = true;
    if (claims->has_blanking && !is_near((double)claims->pixel_rate, real * columns * rows)) {
        agrees = false;
        driver_report(driver, DRIVER_FRAME_RATE,
                      "a pixel rate of %" PRId64 " over %.0f x %.0f pixels with blanking implies "
                      "%.3f fps, but the sensor runs at %.3f fps. Applications work out exposure "
                      "times from these; the pixel rate that fits is %.0f.",
                      claims->pixel_rate, columns, rows,
                      (double)claims->pixel_rate / (columns * rows), real, real * columns * rows);
    }
    if (claims->interval_numerator != 0 &&
        !is_near((double)claims->interval_denominator / claims->interval_numerator, real)) {
        agrees = false;
        driver_report(driver, DRIVER_FRAME_RATE,
                      "the driver's frame interval is %u/%u s, but the sensor runs at %.3f fps.",
                      claims->interval_numerator, claims->interval_denominator, real);
    }
    return agrees;
}

bool mirasim_driver_check_frame(mirasim_driver *driver, const mirasim_frame *frame)
{
    if (!driver->streaming || frame->index < driver->first_frame || frame->height == 0) {
        return true;
    }
    bool agrees = true;
    if (frame->link->type == MIRASIM_LINK_CSI2) {
        agrees &= check_lanes(driver, frame->link);
        agrees &= check_link_frequency(driver, frame->link);
    }
    if (frame->index >= driver->settled_frame && driver->claims.format.code != 0) {
        agrees &= check_size(driver, frame);
        agrees &= check_code(driver, frame);
        agrees &= frame->period_ps == 0 || check_frame_rate(driver, frame);
    }
    return agrees;
}
