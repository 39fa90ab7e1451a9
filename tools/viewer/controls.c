#include "tools/viewer/controls.h"

#include "sim/core/util.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>

enum { LONGEST_STOP_MS = 3000 };

static const double THIRD_OF_A_STOP = 1.259921;

const mirasim_signal *controls_signal(const struct controls *controls, const char *name)
{
    const mirasim_board *board = mirasim_sensor_board(controls->sensor);
    const mirasim_signal *signal = NULL;
    for (size_t i = 0; (signal = mirasim_board_signal_at(board, i)) != NULL; i++) {
        if (signal->sensor == controls->sensor && strcmp(signal->name, name) == 0) {
            break;
        }
    }
    return signal;
}

const mirasim_field *controls_exact_field(const struct controls *controls, const char *name)
{
    return mirasim_model_find_field(mirasim_sensor_model(controls->sensor), name);
}

const mirasim_field *controls_field(const struct controls *controls, const char *name)
{
    const char *selector = controls->table->context_b;
    const mirasim_field *twin = NULL;
    if (selector != NULL &&
        mirasim_sensor_peek_field(controls->sensor, controls_exact_field(controls, selector)) & 1) {
        char twin_name[64];
        snprintf(twin_name, sizeof twin_name, "%s_B", name);
        twin = controls_exact_field(controls, twin_name);
    }
    return twin != NULL ? twin : controls_exact_field(controls, name);
}

static uint32_t peek(const struct controls *controls, const char *name)
{
    return mirasim_sensor_peek_field(controls->sensor, controls_field(controls, name));
}

mirasim_status controls_write(const struct controls *controls, const mirasim_field *field,
                              uint32_t value)
{
    controls->journal->muted = true;
    const mirasim_status status = mirasim_sensor_write_field(controls->sensor, field->name, value);
    controls->journal->muted = false;
    if (status == MIRASIM_OK) {
        journal_add(controls->journal, controls->sensor, "set %s %" PRIu32, field->name, value);
    }
    return status;
}

static mirasim_status start_or_stop(const struct controls *controls, bool start)
{
    mirasim_sensor *sensor = controls->sensor;
    controls->journal->muted = true;
    mirasim_status status = start ? mirasim_sensor_start(sensor) : mirasim_sensor_stop(sensor);
    controls->journal->muted = false;
    if (status != MIRASIM_OK) {
        return status;
    }
    journal_add(controls->journal, sensor, "%s", start ? "start" : "stop");
    for (uint32_t ms = 0; !start && status == MIRASIM_OK && ms < LONGEST_STOP_MS &&
                          mirasim_sensor_activity(sensor) >= MIRASIM_ACTIVITY_FINISHING;
         ms++) {
        status = mirasim_board_advance_ps(mirasim_sensor_board(sensor), MIRASIM_MS);
    }
    if (!start) {
        /* A replay stops at another moment of the frame, so it gets time for a whole one. */
        journal_add(controls->journal, sensor, "wait 1s");
    }
    return status;
}

static mirasim_status copy_field(const struct controls *controls, const struct move *move)
{
    const mirasim_field *field = controls_exact_field(controls, move->name);
    const uint64_t source =
        mirasim_sensor_peek_field(controls->sensor, controls_exact_field(controls, move->source));
    const uint64_t most = (UINT64_C(1) << field->bits) - 1;
    return controls_write(controls, field,
                          (uint32_t)MIN((source * move->value + 999) / 1000, most));
}

static mirasim_status cross_window(const struct controls *controls, const struct move *move)
{
    const uint32_t start = peek(controls, move->name);
    const uint32_t rows = MAX(peek(controls, move->source), 1) - 1;
    return controls_write(controls, controls_field(controls, move->name),
                          move->kind == MOVE_ON ? start + rows : start - MIN(rows, start));
}

static mirasim_status play_move(const struct controls *controls, const struct move *move)
{
    mirasim_sensor *sensor = controls->sensor;
    mirasim_status status = MIRASIM_OK;
    char step[64] = "";
    switch (move->kind) {
    case MOVE_SET:
        return controls_write(controls, controls_field(controls, move->name), move->value);
    case MOVE_COPY:
        return copy_field(controls, move);
    case MOVE_ON:
    case MOVE_BACK:
        return cross_window(controls, move);
    case MOVE_STOP:
    case MOVE_START:
        return start_or_stop(controls, move->kind == MOVE_START);
    case MOVE_PIN:
        status = mirasim_sensor_set_pin(sensor, move->name, move->value != 0);
        snprintf(step, sizeof step, "pin %s %" PRIu32, move->name, move->value);
        break;
    case MOVE_RELEASE:
        status = mirasim_sensor_release_pin(sensor, move->name);
        snprintf(step, sizeof step, "pin %s z", move->name);
        break;
    case MOVE_RAIL:
        status = mirasim_sensor_set_rail_mv(sensor, move->name, move->value);
        snprintf(step, sizeof step, "rail %s %" PRIu32 "mV", move->name, move->value);
        break;
    case MOVE_WAIT:
        status = mirasim_board_advance_ps(mirasim_sensor_board(sensor), move->value * MIRASIM_US);
        snprintf(step, sizeof step, "wait %" PRIu32 "us", move->value);
        break;
    case MOVE_ONLY_IF:
    case MOVE_END:
        return MIRASIM_OK;
    }
    if (status == MIRASIM_OK) {
        journal_add(controls->journal, sensor, "%s", step);
    }
    return status;
}

mirasim_status controls_play(const struct controls *controls, const struct move *moves)
{
    mirasim_status status = MIRASIM_OK;
    for (const struct move *move = moves; move->kind != MOVE_END && status == MIRASIM_OK; move++) {
        if (move->kind == MOVE_ONLY_IF && peek(controls, move->name) != move->value) {
            break;
        }
        status = play_move(controls, move);
    }
    return status;
}

size_t controls_choice_count(const struct control *control)
{
    size_t count = 0;
    while (count < MOST_CHOICES && control->choices[count].label != NULL) {
        count++;
    }
    return count;
}

static bool in_force(const struct controls *controls, const struct choice *choice)
{
    for (const struct move *move = choice->moves; move->kind != MOVE_END; move++) {
        if (move->telling && move->value != (move->kind == MOVE_SET
                                                 ? peek(controls, move->name)
                                                 : controls_signal(controls, move->name)->value)) {
            return false;
        }
    }
    return true;
}

/* Last to first, since a first choice with no telling move stands for anything else. */
int32_t controls_chosen(const struct controls *controls, enum control_role role)
{
    const struct control *control = controls->table->controls[role];
    int32_t choice = (int32_t)controls_choice_count(control) - 1;
    while (choice >= 0 && !in_force(controls, &control->choices[choice])) {
        choice--;
    }
    return choice;
}

mirasim_status controls_choose(const struct controls *controls, enum control_role role,
                               size_t choice)
{
    const mirasim_status status = role == CONTROL_CONTEXT
                                      ? controls_play(controls, controls->table->before_context)
                                      : MIRASIM_OK;
    return status != MIRASIM_OK
               ? status
               : controls_play(controls, controls->table->controls[role]->choices[choice].moves);
}

static double time_of(const struct controls *controls, const struct range *range, uint32_t value)
{
    const double plus = range->plus != NULL ? peek(controls, range->plus) : 0;
    return MAX(fabs((double)value - range->origin) + plus, 1);
}

static mirasim_status write_time(const struct controls *controls, const struct range *range,
                                 double time)
{
    const double least = time_of(controls, range, range->least);
    const uint32_t beyond =
        (uint32_t)(MIN(MAX(time, least), time_of(controls, range, range->most)) - least + 0.5);
    const uint32_t value =
        range->least < range->most ? range->least + beyond : range->least - beyond;
    if (value == peek(controls, range->field)) {
        return MIRASIM_OK;
    }
    const mirasim_status status =
        controls_write(controls, controls_field(controls, range->field), value);
    return status != MIRASIM_OK ? status : controls_play(controls, range->after);
}

double controls_position(const struct controls *controls, enum control_role role)
{
    const struct control *control = controls->table->controls[role];
    const struct range *range = &control->range;
    if (range->field == NULL) {
        return controls_chosen(controls, role) / (double)(controls_choice_count(control) - 1);
    }
    const double least = time_of(controls, range, range->least);
    const double share = log(time_of(controls, range, peek(controls, range->field)) / least) /
                         log(time_of(controls, range, range->most) / least);
    return role == CONTROL_RATE ? 1 - share : share;
}

mirasim_status controls_slide(const struct controls *controls, enum control_role role,
                              double position)
{
    const struct control *control = controls->table->controls[role];
    const struct range *range = &control->range;
    if (range->field == NULL) {
        const int32_t choice =
            (int32_t)lround(position * (double)(controls_choice_count(control) - 1));
        return choice == controls_chosen(controls, role)
                   ? MIRASIM_OK
                   : controls_choose(controls, role, (size_t)choice);
    }
    const double least = time_of(controls, range, range->least);
    const double share = role == CONTROL_RATE ? 1 - position : position;
    return write_time(controls, range,
                      least * pow(time_of(controls, range, range->most) / least, share));
}

mirasim_status controls_nudge(const struct controls *controls, enum control_role role,
                              int32_t direction)
{
    const struct control *control = controls->table->controls[role];
    const struct range *range = &control->range;
    if (range->field == NULL) {
        const int32_t count = (int32_t)controls_choice_count(control);
        const int32_t next = controls_chosen(controls, role) + direction;
        const bool wraps = role > CONTROL_RATE;
        return controls_choose(
            controls, role,
            (size_t)(wraps ? (next + count) % MAX(count, 1) : MIN(MAX(next, 0), count - 1)));
    }
    const double time = time_of(controls, range, peek(controls, range->field));
    const bool longer = (direction > 0) != (role == CONTROL_RATE);
    /* Another hand may have put it past the end of our range. */
    if (longer ? time >= time_of(controls, range, range->most)
               : time <= time_of(controls, range, range->least)) {
        return MIRASIM_OK;
    }
    return write_time(controls, range,
                      longer ? MAX(time * THIRD_OF_A_STOP, time + 1)
                             : MIN(time / THIRD_OF_A_STOP, time - 1));
}
