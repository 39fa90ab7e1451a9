/* A pool of threads that share out a range of rows. */
#ifndef SIM_CORE_WORKERS_H
#define SIM_CORE_WORKERS_H

#include <pthread.h>
#include <stdbool.h>
#include <stdint.h>

enum { WORKERS_MAX = 256 };

struct workers;

/* Does rows first to end - 1. No two calls with the same worker run at once. */
typedef void workers_job(void *context, uint32_t worker, uint32_t first, uint32_t end);

/* The cores that this process may use: in a container, often fewer than the machine has. */
uint32_t workers_core_count(void);
/* A lone thread, on which the program's signal handlers never run. False if it is refused. */
bool workers_start_thread(pthread_t *thread, void *(*run)(void *), void *argument);
/* The caller's thread is one of them; 0 is one a core. NULL when out of memory. */
struct workers *workers_create(uint32_t count);
void workers_destroy(struct workers *workers);
uint32_t workers_count(const struct workers *workers);
/* Returns when all rows are done. */
void workers_run(struct workers *workers, uint32_t rows, workers_job *job, void *context);

#endif
