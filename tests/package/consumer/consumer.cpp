// The library from C++, beside a name that it also uses inside.
#include <mirasim/mirasim.h>

extern "C" int error_set()
{
    return 0;
}

int main()
{
    mirasim_board *board = mirasim_board_create();
    mirasim_sensor *sensor = nullptr;
    uint32_t width = 0;
    mirasim_board_add_sensor(board, "mira220", nullptr, &sensor);
    mirasim_sensor_on_frame(
        sensor, true,
        [](void *user, mirasim_sensor *, const mirasim_frame *frame) {
            *static_cast<uint32_t *>(user) = frame->width;
        },
        &width);
    mirasim_sensor_power_up(sensor, 0);
    mirasim_sensor_apply_preset(sensor, "640x480");
    mirasim_sensor_start(sensor);
    mirasim_sensor_wait_frames(sensor, 1);
    mirasim_board_destroy(board);
    return width == 640 ? error_set() : 1;
}
