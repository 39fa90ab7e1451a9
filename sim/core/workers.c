/* For sched_getaffinity(). NOLINTNEXTLINE(bugprone-reserved-identifier) */
#define _GNU_SOURCE
#include "sim/core/workers.h"

#include "sim/core/util.h"

#include <sched.h>
#include <signal.h>
#include <stdlib.h>
#include <unistd.h>

enum { LEAST_ROWS_A_TURN = 8, YIELDS_BEFORE_SLEEP = 1000 };

struct worker {
    struct workers *pool;
    uint32_t index;
    pthread_t thread;
};

struct workers {
    pthread_mutex_t lock;
    pthread_cond_t rows_waiting;
    pthread_cond_t rows_done;
    bool closing;
    workers_job *job;
    void *context;
    uint32_t rows;
    uint32_t next_row;
    uint32_t unfinished_rows;
    uint32_t count;
    struct worker threads[];
};

/* Called with the lock held. Turns shrink towards the end, so that all finish together. */
static void take_turns(struct workers *pool, uint32_t worker)
{
    while (pool->next_row < pool->rows) {
        const uint32_t first = pool->next_row;
        const uint32_t left = pool->rows - first;
        const uint32_t share = MAX(left / (2 * pool->count), (uint32_t)LEAST_ROWS_A_TURN);
        const uint32_t taken = MIN(share, left);
        pool->next_row += taken;
        pthread_mutex_unlock(&pool->lock);
        pool->job(pool->context, worker, first, first + taken);
        pthread_mutex_lock(&pool->lock);
        pool->unfinished_rows -= taken;
        if (pool->unfinished_rows == 0) {
            pthread_cond_signal(&pool->rows_done);
        }
    }
}

/*
 * Called with the lock held, in a loop that checks for what it waits for. Most waits are shorter
 * than waking a thread takes, so it sleeps only once it has yielded for a while.
 */
static void wait_a_moment(struct workers *pool, pthread_cond_t *condition, uint32_t *yields)
{
    if (*yields == YIELDS_BEFORE_SLEEP) {
        pthread_cond_wait(condition, &pool->lock);
        return;
    }
    ++*yields;
    pthread_mutex_unlock(&pool->lock);
    sched_yield();
    pthread_mutex_lock(&pool->lock);
}

static void *serve(void *argument)
{
    const struct worker *worker = argument;
    struct workers *pool = worker->pool;
    pthread_mutex_lock(&pool->lock);
    for (uint32_t yields = 0; !pool->closing;) {
        if (pool->next_row < pool->rows) {
            take_turns(pool, worker->index);
            yields = 0;
        } else {
            wait_a_moment(pool, &pool->rows_waiting, &yields);
        }
    }
    pthread_mutex_unlock(&pool->lock);
    return NULL;
}

uint32_t workers_core_count(void)
{
    cpu_set_t allowed;
    const long cores = sched_getaffinity(0, sizeof allowed, &allowed) == 0
                           ? CPU_COUNT(&allowed)
                           : sysconf(_SC_NPROCESSORS_ONLN);
    return (uint32_t)MIN(MAX(cores, 1), WORKERS_MAX);
}

bool workers_start_thread(pthread_t *thread, void *(*run)(void *), void *argument)
{
    sigset_t all;
    sigset_t previous;
    sigfillset(&all);
    pthread_sigmask(SIG_SETMASK, &all, &previous);
    const bool started = pthread_create(thread, NULL, run, argument) == 0;
    pthread_sigmask(SIG_SETMASK, &previous, NULL);
    return started;
}

struct workers *workers_create(uint32_t count)
{
    const uint32_t wanted = count != 0 ? count : workers_core_count();
    struct workers *pool = calloc(1, sizeof *pool + wanted * sizeof pool->threads[0]);
    if (pool == NULL) {
        return NULL;
    }
    pthread_mutex_init(&pool->lock, NULL);
    pthread_cond_init(&pool->rows_waiting, NULL);
    pthread_cond_init(&pool->rows_done, NULL);

    /* If the system refuses a thread, fewer do the same work. */
    for (pool->count = 1; pool->count < wanted; pool->count++) {
        struct worker *worker = &pool->threads[pool->count];
        *worker = (struct worker){.pool = pool, .index = pool->count};
        if (!workers_start_thread(&worker->thread, serve, worker)) {
            break;
        }
    }
    return pool;
}

void workers_destroy(struct workers *workers)
{
    if (workers == NULL) {
        return;
    }
    pthread_mutex_lock(&workers->lock);
    workers->closing = true;
    pthread_cond_broadcast(&workers->rows_waiting);
    pthread_mutex_unlock(&workers->lock);
    for (uint32_t i = 1; i < workers->count; i++) {
        pthread_join(workers->threads[i].thread, NULL);
    }
    pthread_cond_destroy(&workers->rows_done);
    pthread_cond_destroy(&workers->rows_waiting);
    pthread_mutex_destroy(&workers->lock);
    free(workers);
}

uint32_t workers_count(const struct workers *workers)
{
    return workers->count;
}

void workers_run(struct workers *workers, uint32_t rows, workers_job *job, void *context)
{
    pthread_mutex_lock(&workers->lock);
    workers->job = job;
    workers->context = context;
    workers->rows = rows;
    workers->next_row = 0;
    workers->unfinished_rows = rows;
    pthread_cond_broadcast(&workers->rows_waiting);
    take_turns(workers, 0);
    for (uint32_t yields = 0; workers->unfinished_rows > 0;) {
        wait_a_moment(workers, &workers->rows_done, &yields);
    }
    pthread_mutex_unlock(&workers->lock);
}
