/* The only file here that knows of mirasim: the port, and a test that dims the light on each
 * driver. */
#include "camera.h"

#include <mirasim/mirasim.h>

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

static mirasim_board *board;
static mirasim_sensor *sensor;
static struct port_frame last_frame;
static bool misused;

static void require(mirasim_status status)
{
    if (status != MIRASIM_OK) {
        fprintf(stderr, "%s\n", mirasim_board_error(board));
        exit(EXIT_FAILURE);
    }
}

bool port_i2c(uint8_t address, uint8_t *out, size_t out_size, uint8_t *in, size_t in_size)
{
    const mirasim_i2c_message messages[] = {{address, false, out_size, out},
                                            {address, true, in_size, in}};
    return mirasim_board_i2c_transfer(board, messages, in_size > 0 ? 2 : 1) == MIRASIM_OK;
}

void port_delay_ns(uint32_t nanoseconds)
{
    require(mirasim_board_advance_ps(board, nanoseconds * MIRASIM_NS));
}

void port_gpio(const char *pin, enum port_level level)
{
    require(level == PORT_FLOATING ? mirasim_sensor_release_pin(sensor, pin)
                                   : mirasim_sensor_set_pin(sensor, pin, level == PORT_HIGH));
}

void port_supply(const char *rail, uint32_t millivolts)
{
    require(mirasim_sensor_set_rail_mv(sensor, rail, millivolts));
}

void port_clock(uint32_t hz)
{
    require(mirasim_sensor_set_clock_hz(sensor, hz));
}

bool port_wait_frame(struct port_frame *frame)
{
    const bool came = mirasim_sensor_wait_frames(sensor, 1) == MIRASIM_OK;
    *frame = last_frame;
    return came;
}

static void measure_frame(void *user, mirasim_sensor *from, const mirasim_frame *frame)
{
    (void)user;
    (void)from;
    const size_t count = (size_t)frame->width * frame->height;
    double sum = 0;
    for (size_t i = 0; i < count; i++) {
        sum += frame->pixels[i];
    }
    const double mean = count > 0 ? sum / (double)count - frame->black_level : 0;
    last_frame.mean =
        mean > 0 ? (uint32_t)(1000 * mean / (frame->white_level - frame->black_level)) : 0;
}

static void print_diagnostic(void *user, const mirasim_diagnostic *diagnostic)
{
    (void)user;
    if (diagnostic->rule->severity > MIRASIM_SEVERITY_NOTE) {
        misused = true;
        printf("%s: %s\n", diagnostic->rule->id, diagnostic->message);
    }
}

static bool settles_at(const struct camera *camera, double light, uint32_t *microseconds)
{
    require(mirasim_board_set_light(board, light));
    const bool settled = auto_expose(camera, microseconds);
    printf("%s: at a light of %g, the exposure %s %" PRIu32 " us\n", camera->name, light,
           settled ? "settles at" : "does not settle; it is", *microseconds);
    return settled;
}

static bool try_camera(const struct camera *camera)
{
    board = mirasim_board_create();
    if (board == NULL) {
        return false;
    }
    require(mirasim_board_add_sensor(board, camera->name, NULL, &sensor));
    mirasim_board_on_diagnostic(board, print_diagnostic, NULL);
    mirasim_sensor_on_frame(sensor, true, measure_frame, NULL);
    uint32_t microseconds = camera->longest_us;
    const bool works = camera->start() && settles_at(camera, 4, &microseconds) &&
                       settles_at(camera, 1, &microseconds);
    mirasim_board_destroy(board);
    return works;
}

int main(void)
{
    const bool all_work = try_camera(&MIRA016) && try_camera(&MIRA030) && try_camera(&MIRA130) &&
                          try_camera(&MIRA220) && try_camera(&NANEYE);
    return all_work && !misused ? EXIT_SUCCESS : EXIT_FAILURE;
}
