/* Every operation that allocates, public or internal, for the tests that hold for all of them. */
#ifndef HISTEQ_TEST_OPERATIONS_H
#define HISTEQ_TEST_OPERATIONS_H

#include "common.h"

/* An image is large enough to be shared among this many. */
enum { WORKERS = 2 };

typedef struct {
    const char *name;
    /* `target` starts as a copy of `source`, and has room for any other kind of result. */
    histeq_status (*run)(const histeq_image *source, const histeq_image *target);
    int channels, bits;
    size_t cost; /* of a pixel, as histeq_workers_for takes it; 0 for too few to share */
} Operation;

extern const Operation operations[];
extern const size_t operation_count;

/* An operation with an image of noise, and the bytes of its target before and after a sound run. */
typedef struct {
    const Operation *operation;
    histeq_image source;
    size_t size;
    uint8_t *before, *after;
} Trial;

/* Starts no thread, and leaves the library set to WORKERS. */
Trial open_trial(const Operation *operation);
void close_trial(const Trial *trial);

/* Checks that a run gives the right result, or else reports a lack of memory and writes nothing. */
histeq_status attempt(const Trial *trial, uint8_t *memory);

/* Gives the pool a job of its own. */
void check_each_task_runs_once(int workers);

#endif
