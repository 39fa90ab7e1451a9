/*
 * A small Mira220 driver on the public API alone: it powers the sensor up by its rails and pins,
 * configures a VGA window over I2C, streams, and doubles the exposure on the way.
 */
#include <mirasim/mirasim.h>

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

enum { I2C_ADDRESS = 0x54 };

enum mira220_register {
    IMAGER_STATE = 0x1003,
    IMAGER_RUN_CONT = 0x1002,
    IMAGER_RUN = 0x10F0,
    EXP_TIME = 0x100C,
};

static void require(const mirasim_board *board, mirasim_status status)
{
    if (status != MIRASIM_OK) {
        fprintf(stderr, "%s\n", mirasim_board_error(board));
        exit(EXIT_FAILURE);
    }
}

/* The address goes high byte first, and a value low byte first. */
static void write_register(mirasim_board *board, enum mira220_register address, uint16_t value,
                           size_t size)
{
    uint8_t bytes[] = {(uint8_t)(address >> 8), (uint8_t)address, (uint8_t)value,
                       (uint8_t)(value >> 8)};
    const mirasim_i2c_message message = {.address = I2C_ADDRESS, .size = 2 + size, .data = bytes};
    require(board, mirasim_board_i2c_transfer(board, &message, 1));
}

static void sleep_us(mirasim_board *board, uint64_t microseconds)
{
    require(board, mirasim_board_advance_ps(board, microseconds * MIRASIM_US));
}

/* Mira220 datasheet 7.2.1. */
static void power_up(mirasim_board *board, mirasim_sensor *sensor)
{
    require(board, mirasim_sensor_set_rail_mv(sensor, "VDD25", 2500));
    sleep_us(board, 700);
    require(board, mirasim_sensor_set_rail_mv(sensor, "VDD13A", 1350));
    require(board, mirasim_sensor_set_rail_mv(sensor, "VDD13D", 1350));
    require(board, mirasim_sensor_set_rail_mv(sensor, "VDD13P", 1350));
    sleep_us(board, 100);
    require(board, mirasim_sensor_set_rail_mv(sensor, "VDD18", 1800));
    sleep_us(board, 100);
    require(board, mirasim_sensor_set_clock_hz(sensor, 38400000));
    sleep_us(board, 100);
    require(board, mirasim_sensor_set_pin(sensor, "ARST_N", true));
    sleep_us(board, 1000);
}

static void print_frame(void *user, mirasim_sensor *sensor, const mirasim_frame *frame)
{
    (void)user;
    (void)sensor;
    const size_t count = (size_t)frame->width * frame->height;
    double sum = 0;
    for (size_t i = 0; i < count; i++) {
        sum += frame->pixels[i];
    }
    printf("frame %" PRIu64 ": %" PRIu32 "x%" PRIu32 " at %.3f ms, exposed %.0f us, mean %.0f "
           "codes above black\n",
           frame->index, frame->width, frame->height, (double)frame->start_ps / MIRASIM_MS,
           (double)frame->exposure_ps / MIRASIM_US, sum / (double)count - frame->black_level);
}

static void print_diagnostic(void *user, const mirasim_diagnostic *diagnostic)
{
    bool *clean = user;
    *clean = *clean && diagnostic->rule->severity == MIRASIM_SEVERITY_NOTE;
    printf("%s: %s\n", diagnostic->rule->id, diagnostic->message);
}

int main(void)
{
    mirasim_board *board = mirasim_board_create();
    if (board == NULL) {
        return EXIT_FAILURE;
    }
    bool clean = true;
    mirasim_sensor *sensor = NULL;
    require(board, mirasim_board_add_sensor(board, "mira220", NULL, &sensor));
    mirasim_board_on_diagnostic(board, print_diagnostic, &clean);
    mirasim_sensor_on_frame(sensor, true, print_frame, NULL);

    power_up(board, sensor);
    /* Here a real driver sends the vendor's upload, register by register. */
    require(board, mirasim_sensor_apply_preset(sensor, "640x480"));
    write_register(board, EXP_TIME, 32, 2);
    write_register(board, IMAGER_STATE, 0x10, 1);
    write_register(board, IMAGER_RUN_CONT, 0x04, 1);
    write_register(board, IMAGER_RUN, 1, 1);
    require(board, mirasim_sensor_wait_frames(sensor, 2));
    write_register(board, EXP_TIME, 64, 2);
    require(board, mirasim_sensor_wait_frames(sensor, 3));

    mirasim_board_destroy(board);
    return clean ? EXIT_SUCCESS : EXIT_FAILURE;
}
