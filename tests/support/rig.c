#include "tests/support/rig.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

struct change {
    uint64_t time_ps;
    const mirasim_signal *signal;
    uint32_t value;
};

static void *checked(void *memory)
{
    if (memory == NULL) {
        abort();
    }
    return memory;
}

/* An entry is one block: the struct, then what it points to. */
static void *log_add(struct rig_log *log, size_t size)
{
    if ((log->count & (log->count - 1)) == 0) {
        log->entries = checked(realloc(log->entries, (2 * log->count + 1) * sizeof(void *)));
    }
    return log->entries[log->count++] = checked(malloc(size));
}

static const void *log_at(const struct rig_log *log, size_t index, const char *kind)
{
    if (index >= log->count) {
        ck_abort_msg("%s %zu was asked for, but there are %zu", kind, index, log->count);
    }
    return log->entries[index];
}

static void log_clear(struct rig_log *log)
{
    for (size_t i = 0; i < log->count; i++) {
        free(log->entries[i]);
    }
    free(log->entries);
    *log = (struct rig_log){0};
}

static const void *append(uint8_t **end, const void *bytes, size_t size)
{
    if (bytes == NULL) {
        return NULL;
    }
    *end += size;
    return memcpy(*end - size, bytes, size);
}

static void keep_frame(void *user, mirasim_sensor *sensor, const mirasim_frame *frame)
{
    (void)sensor;
    const size_t pixels_size =
        frame->pixels != NULL ? (size_t)frame->width * frame->height * sizeof(uint16_t) : 0;
    const size_t filter_size = strlen(frame->color_filter) + 1;
    mirasim_frame *copy =
        log_add(&((struct rig *)user)->frames, sizeof *frame + sizeof *frame->link + pixels_size +
                                                   frame->statistics_size + filter_size);
    uint8_t *end = (uint8_t *)(copy + 1);
    *copy = *frame;
    copy->link = append(&end, frame->link, sizeof *frame->link);
    copy->pixels = append(&end, frame->pixels, pixels_size);
    copy->statistics = append(&end, frame->statistics, frame->statistics_size);
    copy->color_filter = append(&end, frame->color_filter, filter_size);
}

static void keep_packet(void *user, mirasim_sensor *sensor, const mirasim_packet *packet)
{
    (void)sensor;
    mirasim_packet *copy = log_add(&((struct rig *)user)->packets, sizeof *copy + packet->size);
    *copy = *packet;
    copy->bytes = memcpy(copy + 1, packet->bytes, packet->size);
}

static void keep_lane_event(void *user, mirasim_sensor *sensor, const mirasim_lane_event *event)
{
    (void)sensor;
    mirasim_lane_event *copy = log_add(&((struct rig *)user)->lanes, sizeof *copy + event->size);
    uint8_t *end = (uint8_t *)(copy + 1);
    *copy = *event;
    copy->bytes = append(&end, event->bytes, event->size);
}

static void keep_change(void *user, uint64_t time_ps, const mirasim_signal *signal)
{
    for (struct rig *rig = user; rig != NULL; rig = rig->next) {
        if (rig->sensor == signal->sensor) {
            struct change *change = log_add(&rig->changes, sizeof *change);
            *change = (struct change){time_ps, signal, signal->value};
        }
    }
}

static struct rig *rig_on_board(mirasim_board *board, const char *model, const char *name)
{
    struct rig *rig = checked(calloc(1, sizeof *rig));
    rig->board = board;
    rig_ok(rig, mirasim_board_add_sensor(board, model, name, &rig->sensor));
    mirasim_sensor_on_frame(rig->sensor, true, keep_frame, rig);
    return rig;
}

struct rig *rig_unpowered(const char *model)
{
    struct rig *rig = rig_on_board(checked(mirasim_board_create()), model, NULL);
    rig_ok(rig, mirasim_board_set_threads(rig->board, 1));
    rig_scene(rig, "flat");
    return rig;
}

struct rig *rig_powered(const char *model)
{
    struct rig *rig = rig_unpowered(model);
    rig_ok(rig, mirasim_sensor_power_up(rig->sensor, 0));
    return rig;
}

struct rig *rig_with_preset(const char *model, const char *preset)
{
    struct rig *rig = rig_powered(model);
    rig_ok(rig, mirasim_sensor_apply_preset(rig->sensor, preset));
    return rig;
}

struct rig *rig_add_sensor(struct rig *first, const char *model, const char *name)
{
    struct rig *rig = rig_on_board(first->board, model, name);
    rig->next = first->next;
    first->next = rig;
    return rig;
}

void rig_destroy(struct rig *first)
{
    mirasim_board_destroy(first->board);
    while (first != NULL) {
        struct rig *rig = first;
        first = rig->next;
        rig_forget(rig);
        free(rig);
    }
}

void rig_scene(struct rig *rig, const char *name_or_json)
{
    const char *scene =
        name_or_json[0] == '{' ? scratch_file("scene.json", name_or_json) : name_or_json;
    rig_ok(rig, mirasim_board_set_scene(rig->board, scene));
}

void rig_light(struct rig *rig, double scale)
{
    rig_ok(rig, mirasim_board_set_light(rig->board, scale));
}

void rig_noise(struct rig *rig, bool enabled)
{
    rig_ok(rig, mirasim_board_set_noise(rig->board, enabled));
}

void rig_write(struct rig *rig, uint16_t address, uint8_t value)
{
    rig_ok(rig, mirasim_sensor_write(rig->sensor, address, &value, 1));
}

uint8_t rig_read(struct rig *rig, uint16_t address)
{
    uint8_t value = 0;
    rig_ok(rig, mirasim_sensor_read(rig->sensor, address, &value, 1));
    return value;
}

void rig_set(struct rig *rig, const char *field, uint32_t value)
{
    rig_ok(rig, mirasim_sensor_write_field(rig->sensor, field, value));
}

uint32_t rig_get(struct rig *rig, const char *field)
{
    uint32_t value = 0;
    rig_ok(rig, mirasim_sensor_read_field(rig->sensor, field, &value));
    return value;
}

void rig_pin(struct rig *rig, const char *pin, bool level)
{
    rig_ok(rig, mirasim_sensor_set_pin(rig->sensor, pin, level));
}

void rig_pulse(struct rig *rig, const char *pin, uint64_t width_ps)
{
    rig_pin(rig, pin, true);
    rig_wait_ps(rig, width_ps);
    rig_pin(rig, pin, false);
}

static const mirasim_signal *find_signal(const struct rig *rig, const char *name)
{
    const mirasim_signal *signal = NULL;
    for (size_t i = 0; (signal = mirasim_board_signal_at(rig->board, i)) != NULL; i++) {
        if (signal->sensor == rig->sensor && strcmp(signal->name, name) == 0) {
            return signal;
        }
    }
    ck_abort_msg("there is no signal %s", name);
    abort();
}

uint32_t rig_level(const struct rig *rig, const char *signal)
{
    return find_signal(rig, signal)->value;
}

uint64_t rig_now_ps(const struct rig *rig)
{
    return mirasim_board_time_ps(rig->board);
}

void rig_wait_ps(struct rig *rig, uint64_t duration_ps)
{
    /* Check logs every assertion that holds, which is slow in a loop. */
    if (mirasim_board_advance_ps(rig->board, duration_ps) != MIRASIM_OK) {
        ck_abort_msg("%s", mirasim_board_error(rig->board));
    }
}

void rig_wait_level(struct rig *rig, const char *signal, uint32_t value)
{
    const mirasim_signal *watched = find_signal(rig, signal);
    const uint64_t limit_ps = rig_now_ps(rig) + MIRASIM_S;
    while (watched->value != value && rig_now_ps(rig) < limit_ps) {
        rig_wait_ps(rig, MIRASIM_US);
    }
    ck_assert_msg(watched->value == value, "%s never became %u", signal, value);
}

void rig_start(struct rig *rig)
{
    rig_ok(rig, mirasim_sensor_start(rig->sensor));
}

void rig_skip_pixels(struct rig *rig)
{
    mirasim_sensor_on_frame(rig->sensor, false, keep_frame, rig);
}

void rig_record_packets(struct rig *rig)
{
    mirasim_sensor_on_packet(rig->sensor, keep_packet, rig);
}

void rig_record_lanes(struct rig *rig)
{
    mirasim_sensor_on_lane(rig->sensor, keep_lane_event, rig);
}

void rig_record_signals(struct rig *first)
{
    mirasim_board_on_signal(first->board, keep_change, first);
}

void rig_forget(struct rig *rig)
{
    log_clear(&rig->frames);
    log_clear(&rig->packets);
    log_clear(&rig->lanes);
    log_clear(&rig->changes);
}

const mirasim_frame *rig_wait_frames(struct rig *rig, uint64_t count)
{
    rig_ok(rig, mirasim_sensor_wait_frames(rig->sensor, count));
    return rig_frame(rig, rig->frames.count - 1);
}

const mirasim_frame *rig_snap(struct rig *rig)
{
    const size_t first = rig->frames.count;
    rig_start(rig);
    if (rig->frames.count == first) {
        rig_wait_frames(rig, 1);
    }
    rig_ok(rig, mirasim_sensor_stop(rig->sensor));
    while (mirasim_sensor_activity(rig->sensor) == MIRASIM_ACTIVITY_FINISHING) {
        rig_wait_ps(rig, 100 * MIRASIM_US);
    }
    return rig_frame(rig, first);
}

const char *rig_no_frame(struct rig *rig)
{
    ck_assert_int_eq(mirasim_sensor_wait_frames(rig->sensor, 1), MIRASIM_ERROR_NO_FRAME);
    return mirasim_board_error(rig->board);
}

const mirasim_frame *rig_frame(const struct rig *rig, size_t index)
{
    return log_at(&rig->frames, index, "frame");
}

const mirasim_packet *rig_packet(const struct rig *rig, size_t index)
{
    return log_at(&rig->packets, index, "packet");
}

const mirasim_lane_event *rig_lane_event(const struct rig *rig, size_t index)
{
    return log_at(&rig->lanes, index, "lane event");
}

size_t rig_edge_count(const struct rig *rig, const char *signal, uint32_t value)
{
    const mirasim_signal *wanted = find_signal(rig, signal);
    size_t count = 0;
    for (size_t i = 0; i < rig->changes.count; i++) {
        const struct change *change = rig->changes.entries[i];
        count += change->signal == wanted && change->value == value;
    }
    return count;
}

uint64_t rig_edge_ps(const struct rig *rig, const char *signal, uint32_t value, size_t index)
{
    const mirasim_signal *wanted = find_signal(rig, signal);
    size_t count = 0;
    for (size_t i = 0; i < rig->changes.count; i++) {
        const struct change *change = rig->changes.entries[i];
        if (change->signal == wanted && change->value == value && count++ == index) {
            return change->time_ps;
        }
    }
    ck_abort_msg("%s became %u only %zu times", signal, value, count);
    return 0;
}

static const mirasim_diagnostic *find_diagnostic(const struct rig *rig, const char *id,
                                                 mirasim_severity least)
{
    const mirasim_diagnostic *entry = NULL;
    for (size_t i = 0; (entry = mirasim_board_diagnostic_at(rig->board, i)) != NULL; i++) {
        if ((entry->sensor == NULL || entry->sensor == rig->sensor) &&
            entry->rule->severity >= least && (id == NULL || strcmp(entry->rule->id, id) == 0)) {
            break;
        }
    }
    return entry;
}

const mirasim_diagnostic *rig_diagnostic(const struct rig *rig, const char *id)
{
    /* A misspelt id would never be found, and so pass as not raised. */
    const mirasim_model *model = mirasim_sensor_model(rig->sensor);
    const mirasim_rule *rule = mirasim_model_rule_at(model, 0);
    for (size_t i = 1; rule != NULL && strcmp(rule->id, id) != 0; i++) {
        rule = mirasim_model_rule_at(model, i);
    }
    ck_assert_msg(rule != NULL, "there is no rule %s", id);
    return find_diagnostic(rig, id, MIRASIM_SEVERITY_NOTE);
}

const mirasim_diagnostic *rig_diagnostic_from(const struct rig *rig, mirasim_severity least)
{
    return find_diagnostic(rig, NULL, least);
}

uint16_t pixel_at(const mirasim_frame *frame, uint32_t x, uint32_t y)
{
    if (x >= frame->width || y >= frame->height) {
        ck_abort_msg("(%u, %u) is outside %u x %u", x, y, frame->width, frame->height);
    }
    return frame->pixels[(size_t)y * frame->width + x];
}

static double deviation_of(double sum, double squares, double count)
{
    return sqrt(fmax(squares / count - sum * sum / (count * count), 0));
}

struct image_statistics difference_statistics(const mirasim_frame *a, const mirasim_frame *b)
{
    ck_assert(a->pixels != NULL && a->height > 0);
    struct image_statistics result = {.least = INFINITY, .most = -INFINITY};
    double *columns = checked(calloc(a->width, sizeof *columns));
    double sum = 0;
    double squares = 0;
    double row_squares = 0;
    for (uint32_t y = 0; y < a->height; y++) {
        double row = 0;
        for (uint32_t x = 0; x < a->width; x++) {
            const double value = pixel_at(a, x, y) - (b != NULL ? pixel_at(b, x, y) : 0);
            row += value;
            columns[x] += value;
            squares += value * value;
            result.least = value < result.least ? value : result.least;
            result.most = value > result.most ? value : result.most;
        }
        sum += row;
        row_squares += row * row;
    }
    double column_squares = 0;
    for (uint32_t x = 0; x < a->width; x++) {
        column_squares += columns[x] * columns[x];
    }
    free(columns);
    const double count = (double)a->width * a->height;
    result.mean = sum / count;
    result.deviation = deviation_of(sum, squares, count);
    result.row_deviation = deviation_of(sum, row_squares, a->height) / a->width;
    result.column_deviation = deviation_of(sum, column_squares, a->width) / a->height;
    return result;
}

struct image_statistics frame_statistics(const mirasim_frame *frame)
{
    return difference_statistics(frame, NULL);
}

double frame_signal(const mirasim_frame *frame)
{
    return frame_statistics(frame).mean - frame->black_level;
}

bool same_pixels(const mirasim_frame *a, const mirasim_frame *b)
{
    return a->width == b->width && a->height == b->height &&
           memcmp(a->pixels, b->pixels, (size_t)a->width * a->height * sizeof *a->pixels) == 0;
}
