/* A test of a Linux driver, as its author would write it. */
#include <mirasim/linux_driver.h>

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>

#define CHECK(condition)                                                                           \
    if (!(condition)) {                                                                            \
        fprintf(stderr, "not %s: %s\n", #condition, mirasim_board_error(board));                   \
        exit(EXIT_FAILURE);                                                                        \
    }

static int agreeing_frames;

static void check_frame(void *driver, mirasim_sensor *sensor, const mirasim_frame *frame)
{
    (void)sensor;
    agreeing_frames += mirasim_driver_check_frame(driver, frame);
}

int main(int argc, char **argv)
{
    mirasim_board *board = mirasim_board_create();
    mirasim_sensor *sensor = NULL;
    mirasim_driver *driver = NULL;
    int64_t exposure = 0;
    CHECK(argc == 2 && mirasim_board_add_sensor(board, "mira220", NULL, &sensor) == MIRASIM_OK)
    CHECK(mirasim_driver_load(sensor, argv[1], &driver) == 0)
    mirasim_sensor_on_frame(sensor, false, check_frame, driver);

    mirasim_board_nak_transfer(board, 1);
    CHECK(mirasim_driver_probe(driver) == -ENXIO)
    CHECK(mirasim_driver_probe(driver) == 0)
    CHECK(mirasim_driver_set_control(driver, "pixel_rate", 1) == -EACCES)
    CHECK(mirasim_driver_set_control(driver, "exposure", 4000) == 0)
    CHECK(mirasim_driver_set_control(driver, "vblank", 100) == 0)
    CHECK(mirasim_driver_get_control(driver, "exposure", &exposure) == 0 && exposure == 1493)
    CHECK(mirasim_driver_start(driver) == 0)
    CHECK(mirasim_sensor_wait_frames(sensor, 2) == MIRASIM_OK && agreeing_frames == 2)
    CHECK(mirasim_driver_remove(driver) == 0)
    CHECK(mirasim_sensor_activity(sensor) == MIRASIM_ACTIVITY_OFF)
    for (size_t i = 0; mirasim_board_diagnostic_at(board, i) != NULL; i++) {
        CHECK(mirasim_board_diagnostic_at(board, i)->rule->severity == MIRASIM_SEVERITY_NOTE)
    }
    mirasim_driver_unload(driver);
    mirasim_board_destroy(board);
    return EXIT_SUCCESS;
}
