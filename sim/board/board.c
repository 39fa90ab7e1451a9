/* The board's life, settings and time. */
#include "sim/board/board.h"

#include <stdlib.h>
#include <strings.h>

mirasim_board *mirasim_board_create(void)
{
    mirasim_board *board = calloc(1, sizeof *board);
    struct error *error = calloc(1, sizeof *error);
    if (board == NULL || error == NULL) {
        free(board);
        free(error);
        return NULL;
    }
    board->error = error;
    board->seed = 1;
    board->noisy = true;
    board->isa = isa_best();
    bus_port_init(board);
    return board;
}

void mirasim_board_destroy(mirasim_board *board)
{
    if (board == NULL) {
        return;
    }
    for (size_t i = 0; i < board->sensor_count; i++) {
        sensor_destroy(board->sensors[i]);
    }
    light_scene_close(board->scene);
    pipeline_destroy(board->pipeline);
    diagnostics_free(&board->diagnostics);
    free(board->error);
    free(board);
}

mirasim_sensor *mirasim_board_sensor_at(const mirasim_board *board, size_t index)
{
    return index < board->sensor_count ? board->sensors[index] : NULL;
}

mirasim_sensor *mirasim_board_find_sensor(const mirasim_board *board, const char *name)
{
    for (size_t i = 0; name != NULL && i < board->sensor_count; i++) {
        if (strcasecmp(board->sensors[i]->name, name) == 0) {
            return board->sensors[i];
        }
    }
    return NULL;
}

static void forget_views(mirasim_board *board)
{
    for (size_t i = 0; i < board->sensor_count; i++) {
        render_forget_view(board->sensors[i]);
    }
}

mirasim_status mirasim_board_set_scene(mirasim_board *board, const char *name_or_path)
{
    RETURN_IF_BUSY(board)
    if (name_or_path == NULL) {
        return board_fail(board, MIRASIM_ERROR_ARGUMENT, "no scene was named");
    }
    struct light_scene *scene = light_scene_open(name_or_path, board->error);
    if (scene == NULL) {
        return MIRASIM_ERROR_FILE;
    }
    forget_views(board);
    light_scene_close(board->scene);
    board->scene = scene;
    board->scene_chosen = true;
    return MIRASIM_OK;
}

mirasim_status mirasim_board_set_light(mirasim_board *board, double scale)
{
    RETURN_IF_BUSY(board)
    if (!(scale >= 0 && scale <= 1e9)) {
        return board_fail(board, MIRASIM_ERROR_ARGUMENT, "the light scale %g is not 0 to 1e9",
                          scale);
    }
    level_history_record(&board->light, board->timeline.now_ps, scale);
    return MIRASIM_OK;
}

mirasim_status mirasim_board_set_seed(mirasim_board *board, uint64_t seed)
{
    RETURN_IF_BUSY(board)
    board->seed = seed;
    return MIRASIM_OK;
}

mirasim_status mirasim_board_set_noise(mirasim_board *board, bool enabled)
{
    RETURN_IF_BUSY(board)
    board->noisy = enabled;
    for (size_t i = 0; i < board->sensor_count; i++) {
        render_forget_die(board->sensors[i]);
    }
    return MIRASIM_OK;
}

mirasim_status mirasim_board_set_threads(mirasim_board *board, uint32_t count)
{
    RETURN_IF_BUSY(board)
    if (count > WORKERS_MAX) {
        return board_fail(board, MIRASIM_ERROR_ARGUMENT, "%u threads are more than the limit of %d",
                          count, WORKERS_MAX);
    }
    board->threads = count;
    forget_views(board);
    pipeline_destroy(board->pipeline);
    board->pipeline = NULL;
    return MIRASIM_OK;
}

static mirasim_status use_isa(mirasim_board *board, enum isa isa)
{
    board->isa = isa;
    forget_views(board);
    return MIRASIM_OK;
}

mirasim_status mirasim_board_set_isa(mirasim_board *board, const char *name)
{
    RETURN_IF_BUSY(board)
    if (name == NULL || strcasecmp(name, "auto") == 0) {
        return use_isa(board, isa_best());
    }
    for (enum isa isa = ISA_PORTABLE; isa < ISA_COUNT; isa++) {
        if (strcasecmp(name, isa_name(isa)) != 0) {
            continue;
        }
        if (!isa_supported(isa)) {
            return board_fail(board, MIRASIM_ERROR_ARGUMENT, "this processor cannot run %s", name);
        }
        return use_isa(board, isa);
    }
    return board_fail(board, MIRASIM_ERROR_ARGUMENT,
                      "unknown instruction set \"%s\"; there are auto, portable, avx2 and avx512",
                      name);
}

const char *mirasim_board_isa(const mirasim_board *board)
{
    return isa_name(board->isa);
}

uint64_t mirasim_board_time_ps(const mirasim_board *board)
{
    return board->timeline.now_ps;
}

mirasim_status board_check_time(const mirasim_board *board, uint64_t duration_ps)
{
    if (duration_ps > MIRASIM_TIME_LIMIT_PS ||
        board->timeline.now_ps > MIRASIM_TIME_LIMIT_PS - duration_ps) {
        return board_fail(board, MIRASIM_ERROR_ARGUMENT,
                          "that would pass the limit of 100 days of virtual time");
    }
    return MIRASIM_OK;
}

mirasim_status mirasim_board_advance_ps(mirasim_board *board, uint64_t duration_ps)
{
    RETURN_IF_BUSY(board)
    const mirasim_status status = board_check_time(board, duration_ps);
    if (status != MIRASIM_OK) {
        return status;
    }
    timeline_run_until(&board->timeline, board->timeline.now_ps + duration_ps);
    return board_take_fault(board);
}
