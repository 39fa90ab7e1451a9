/* Keeps what the board's callbacks bring. */
#include "sim/core/util.h"
#include "tools/cli/histogram.h"
#include "tools/viewer/state.h"

#include <string.h>

/* The step is prime, so that the samples fall on every colour and column. */
enum { SENSOR_BINS = 32, SAMPLE_STEP = 13, SMALL_FRAME = 200000 };

#define SLOW_FRAME_PS (25 * MIRASIM_MS)

static const double LONGEST_STILL_S = 0.2;

void watch_begin(struct watch *watch, struct viewer *viewer, mirasim_sensor *sensor)
{
    watch->viewer = viewer;
    watch->controls = (struct controls){sensor, control_table_find(mirasim_sensor_model(sensor)),
                                        &viewer->journal};
    const char *own_preset = mirasim_sensor_board_preset(sensor);
    watch->preset = own_preset != NULL ? own_preset : viewer->settings.preset;
    for (size_t i = 0; i < MOST_LANES && watch->controls.table->lanes[i] != NULL; i++) {
        watch->lanes[watch->lane_count].signal =
            controls_signal(&watch->controls, watch->controls.table->lanes[i]);
        watch->lane_count += watch->lanes[watch->lane_count].signal != NULL;
    }
}

static struct levels count_levels(const mirasim_frame *frame)
{
    struct levels levels = {.bin_count = MOST_BINS};
    const size_t size = (size_t)frame->width * frame->height;
    uint64_t sum = 0;
    uint32_t clipped = 0;
    uint32_t count = 0;
    const size_t step = size > SMALL_FRAME ? SAMPLE_STEP : 1;
    for (size_t i = 0; i < size; i += step, count++) {
        const uint32_t code = frame->pixels[i];
        levels.bins[MIN(code * MOST_BINS >> frame->bits, MOST_BINS - 1)]++;
        sum += code;
        clipped += code >= frame->white_level;
    }
    levels.mean = (double)sum / MAX(count, 1);
    levels.clipped_share = (double)clipped / MAX(count, 1);
    return levels;
}

/* The Mira220's packet, or the Mira016's bare big-endian counts. */
static void read_statistics(const mirasim_frame *frame, struct levels *levels)
{
    const bool framed = frame->statistics_size == HISTOGRAM_SIZE;
    if (frame->statistics == NULL ||
        (!framed && frame->statistics_size != SENSOR_BINS * sizeof(uint32_t))) {
        return;
    }
    levels->from_sensor = true;
    levels->bin_count = SENSOR_BINS;
    for (size_t i = 0; i < SENSOR_BINS; i++) {
        levels->bins[i] = framed ? histogram_word(frame->statistics, HISTOGRAM_FIRST_BIN + i)
                                 : __builtin_bswap32(histogram_word(frame->statistics, i));
    }
}

static void keep_frame(struct watch *watch, const mirasim_frame *frame)
{
    if (!frame_copy_with_pixels(&watch->shown, frame)) {
        return;
    }
    watch->levels = count_levels(&watch->shown.frame);
    read_statistics(frame, &watch->levels);
    watch->undrawn = true;
    watch->last_picture_s = console_clock_s();
}

static void on_frame(void *user, mirasim_sensor *sensor, const mirasim_frame *frame)
{
    struct watch *watch = user;
    const struct viewer *viewer = watch->viewer;
    watch->interval_ps = watch->frames++ > 0 ? frame->start_ps - watch->last_start_ps : 0;
    watch->last_start_ps = frame->start_ps;
    watch->last_frame_s = viewer->clock_s;
    if (!viewer->closed && (frame->pixels != NULL || frame->statistics != NULL)) {
        keep_frame(watch, frame);
    }
    viewer->relay.on_frame(viewer->relay.user, sensor, frame);
    watch_listen(watch);
}

/* Only then is another frame sure to follow one that is passed over. */
static bool board_streams(const struct viewer *viewer)
{
    for (size_t i = 0; i < viewer->watch_count; i++) {
        if (mirasim_sensor_activity(viewer->watches[i].controls.sensor) ==
            MIRASIM_ACTIVITY_STREAMING) {
            return true;
        }
    }
    return false;
}

/* Frames that come faster than they can be drawn keep their timing and cost no pixels. */
void watch_listen(struct watch *watch)
{
    const struct viewer *viewer = watch->viewer;
    const bool has_time =
        !viewer->hurrying || viewer->clock_s - watch->last_picture_s > LONGEST_STILL_S;
    const bool wanted = (has_time && (!watch->undrawn || watch->interval_ps > SLOW_FRAME_PS)) ||
                        viewer->paused || !board_streams(viewer) ||
                        watch->frames + 1 == viewer->settings.frames;
    mirasim_sensor_on_frame(watch->controls.sensor,
                            viewer->relay.needs_pixels || (wanted && !viewer->closed), on_frame,
                            watch);
}

static struct watch *watch_of(struct viewer *viewer, const mirasim_sensor *sensor)
{
    for (size_t i = 0; i < viewer->watch_count; i++) {
        if (viewer->watches[i].controls.sensor == sensor) {
            return &viewer->watches[i];
        }
    }
    return NULL;
}

void watch_signal(void *user, uint64_t time_ps, const mirasim_signal *signal)
{
    struct viewer *viewer = user;
    viewer->relay.on_signal(viewer->relay.user, time_ps, signal);
    struct watch *watch = watch_of(viewer, signal->sensor);
    if (watch == NULL) {
        return;
    }
    for (size_t i = 0; i < watch->lane_count; i++) {
        struct lane *lane = &watch->lanes[i];
        if (lane->signal->index == signal->index) {
            lane->edges[lane->count++ % EDGES_KEPT] = (struct edge){time_ps, signal->value != 0};
        }
    }
    const char *reset_pin = watch->controls.table->reset_pin;
    if (signal->value == 0 && reset_pin != NULL && strcmp(signal->name, reset_pin) == 0) {
        journal_forget(&viewer->journal, signal->sensor);
    }
}

void watch_bus(void *user, const mirasim_bus_event *event)
{
    struct viewer *viewer = user;
    viewer->relay.on_bus(viewer->relay.user, event);
    struct watch *watch = event->kind == MIRASIM_BUS_WRITE ? watch_of(viewer, event->sensor) : NULL;
    if (watch == NULL) {
        return;
    }
    journal_add_write(&viewer->journal, event);
    const mirasim_model *model = mirasim_sensor_model(event->sensor);
    const mirasim_field *field = NULL;
    for (size_t i = 0;
         (field = mirasim_sensor_field_at(event->sensor, event->register_address, i)) != NULL;
         i++) {
        for (size_t index = 0; index < MOST_FIELDS; index++) {
            if (mirasim_model_field_at(model, index) == field) {
                watch->written_s[index] = viewer->clock_s;
                break;
            }
        }
    }
}
