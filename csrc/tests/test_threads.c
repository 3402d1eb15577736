/* Callers that compete for the pool get what one would alone. It is meant for ThreadSanitizer. */
#include <pthread.h>

#include "check.h"
#include "operations.h"

enum { MOST_CALLERS = 8 };

static void run_at_once(size_t count, void *(*body)(void *), void *argument) {
    pthread_t callers[MOST_CALLERS];
    for (size_t i = 0; i < count; i++)
        CHECK(pthread_create(&callers[i], NULL, body, argument) == 0);
    for (size_t i = 0; i < count; i++)
        CHECK(pthread_join(callers[i], NULL) == 0);
}

/* These are the first calls, which also fill the table of kernels and prepare the pool. */
static void *crowd_the_pool(void *unused) {
    CHECK(histeq_simd()[0] && histeq_get_threads() > 0);
    for (int job = 0; job < 30; job++)
        check_each_task_runs_once(2 + job % 5);
    return unused;
}

/* The number of threads changes under the calls of the others. */
static void *call(void *context) {
    const Trial *trial = context;
    uint8_t *memory = malloc(trial->size);
    CHECK(memory && attempt(trial, memory) == HISTEQ_OK);
    CHECK(histeq_set_threads(WORKERS + 1) == HISTEQ_OK);
    free(memory);
    return NULL;
}

int main(void) {
    setvbuf(stdout, NULL, _IONBF, 0);
    run_at_once(MOST_CALLERS, crowd_the_pool, NULL);
    for (size_t i = 0; i < operation_count; i++) {
        puts(operations[i].name);
        Trial trial = open_trial(&operations[i]);
        /* One gets the pool, and the other works alone. */
        run_at_once(2, call, &trial);
        close_trial(&trial);
    }
    return EXIT_SUCCESS;
}
