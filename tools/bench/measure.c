/* Times one case of the benchmark through the public API, and prints the figures as JSON. */
#include <mirasim/mirasim.h>

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

enum { SENSOR = 1, PRESET, SCENE, CONSUMER, THREADS, ISA, FRAMES, FIRST_SETTING };
/* The first frames also make the die and fill the scene's cache. */
enum { WARM_UP_FRAMES = 2, BATCHES = 15 };

struct tally {
    uint64_t pixels;
    uint64_t link_bytes;
    uint32_t checksum; /* so that what is handed over is also read */
};

static double seconds_now(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + (double)now.tv_nsec * 1e-9;
}

static void take_frame(void *user, mirasim_sensor *sensor, const mirasim_frame *frame)
{
    (void)sensor;
    struct tally *tally = user;
    tally->pixels = (uint64_t)frame->width * frame->height;
}

static void take_packet(void *user, mirasim_sensor *sensor, const mirasim_packet *packet)
{
    (void)sensor;
    struct tally *tally = user;
    tally->link_bytes += packet->size;
    tally->checksum += packet->bytes[packet->size - 1];
}

static void require(const mirasim_board *board, mirasim_status status)
{
    if (status != MIRASIM_OK) {
        fprintf(stderr, "mirasim-bench: %s\n", mirasim_board_error(board));
        exit(EXIT_FAILURE);
    }
}

static uint32_t number(const char *text)
{
    return (uint32_t)strtoul(text, NULL, 0);
}

static mirasim_sensor *set_up(mirasim_board *board, int argc, char **argv)
{
    mirasim_sensor *sensor = NULL;
    require(board, mirasim_board_add_sensor(board, argv[SENSOR], NULL, &sensor));
    require(board, mirasim_board_set_scene(board, argv[SCENE]));
    require(board, mirasim_board_set_threads(board, number(argv[THREADS])));
    require(board, mirasim_board_set_isa(board, argv[ISA]));
    require(board, mirasim_sensor_power_up(sensor, 0));
    require(board, mirasim_sensor_apply_preset(sensor, argv[PRESET]));
    for (int i = FIRST_SETTING; i + 1 < argc; i += 2) {
        require(board, mirasim_sensor_write_field(sensor, argv[i], number(argv[i + 1])));
    }
    require(board, mirasim_sensor_start(sensor));
    return sensor;
}

/* Other work on the machine only ever adds time. */
static double fastest(const double *times)
{
    double least = times[0];
    for (size_t i = 1; i < BATCHES; i++) {
        least = times[i] < least ? times[i] : least;
    }
    return least;
}

static double time_memcpy(size_t size)
{
    uint8_t *from = malloc(size + 1);
    uint8_t *to = malloc(size + 1);
    /* Through a volatile pointer, or the compiler would drop the copies. */
    void *(*volatile copy)(void *, const void *, size_t) = memcpy;
    double times[BATCHES] = {0};
    for (size_t i = 0; from != NULL && to != NULL && i < BATCHES; i++) {
        memset(from, (int)i, size);
        const double start = seconds_now();
        copy(to, from, size);
        times[i] = seconds_now() - start;
    }
    free(from);
    free(to);
    return fastest(times);
}

/* Not from getrusage(), whose figure includes the parent's from before the exec. */
static double peak_memory_mb(void)
{
    static const char KEY[] = "VmHWM:";
    FILE *status = fopen("/proc/self/status", "r");
    if (status == NULL) {
        return 0;
    }
    double kibibytes = 0;
    for (char line[256]; fgets(line, sizeof line, status) != NULL;) {
        if (strncmp(line, KEY, strlen(KEY)) == 0) {
            kibibytes = strtod(line + strlen(KEY), NULL);
        }
    }
    fclose(status);
    return kibibytes * 1024e-6;
}

int main(int argc, char **argv)
{
    if (argc < FIRST_SETTING) {
        fputs("usage: mirasim-bench SENSOR PRESET SCENE packets|pixels|nothing THREADS ISA FRAMES "
              "[FIELD VALUE]...\ntools/bench/run runs the whole benchmark.\n",
              stderr);
        return EXIT_FAILURE;
    }
    mirasim_board *board = mirasim_board_create();
    if (board == NULL) {
        return EXIT_FAILURE;
    }
    mirasim_sensor *sensor = set_up(board, argc, argv);
    struct tally tally = {0};
    mirasim_sensor_on_frame(sensor, strcmp(argv[CONSUMER], "pixels") == 0, take_frame, &tally);
    if (strcmp(argv[CONSUMER], "nothing") != 0) {
        mirasim_sensor_on_packet(sensor, take_packet, &tally);
    }
    require(board, mirasim_sensor_wait_frames(sensor, WARM_UP_FRAMES));

    const uint32_t batch_frames = number(argv[FRAMES]) / BATCHES + 1;
    const uint64_t frames = (uint64_t)batch_frames * BATCHES;
    const uint64_t start_ps = mirasim_board_time_ps(board);
    tally.link_bytes = 0;
    double times[BATCHES];
    for (size_t i = 0; i < BATCHES; i++) {
        const double start = seconds_now();
        require(board, mirasim_sensor_wait_frames(sensor, batch_frames));
        times[i] = (seconds_now() - start) / batch_frames;
    }
    const double peak_mb = peak_memory_mb();
    printf("{\"isa\": \"%s\", \"pixels\": %" PRIu64 ", \"frame_s\": %g, \"virtual_frame_s\": %g, "
           "\"memcpy_s\": %g, \"peak_mb\": %g, \"checksum\": %" PRIu32 "}\n",
           mirasim_board_isa(board), tally.pixels, fastest(times),
           (double)(mirasim_board_time_ps(board) - start_ps) * 1e-12 / (double)frames,
           time_memcpy((size_t)(tally.link_bytes / frames)), peak_mb, tally.checksum);
    mirasim_board_destroy(board);
    return EXIT_SUCCESS;
}
