/* The thread pool. */
#ifndef HISTEQ_POOL_H
#define HISTEQ_POOL_H

#include "common.h"

/* `worker` is below the job's `workers`, and no two tasks that run at once have the same. */
typedef void (*Task)(void *context, size_t index, int worker);

/* Runs tasks 0 to `count - 1` and returns when all are done. The caller takes part, and does them
 * all if the pool is serving another caller or cannot start a thread. */
void histeq_run_tasks(Task task, void *context, size_t count, int workers);

/* How many workers are worth waking for `pixels`, each as costly as counting `cost` bytes. */
int histeq_workers_for(size_t pixels, size_t cost);

/* Whether calls from this thread do without the pool, as those from another pool should. */
void histeq_work_alone(bool alone);

#endif
