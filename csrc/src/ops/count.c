#include <stdlib.h>

#include "ops/counter.h"
#include "ops/global.h"
#include "pixels/sweep.h"

static void count_run(void *counters, Cursor *cursor) {
    const size_t planes = cursor->canvas->format.planes;
    Counter *own = (Counter *)counters + (size_t)cursor->worker * planes;
    for (size_t plane = 0; plane < planes; plane++)
        histeq_count_levels(&own[plane], cursor->levels[plane], cursor->run.measured[plane],
                            cursor->run.length);
}

histeq_status histeq_count_canvas(const Canvas *canvas, uint64_t *counts, size_t bins) {
    const PixelFormat *format = &canvas->format;
    Sweep sweep = histeq_plan_sweep(canvas, WANT_LEVELS | WANT_MEASURED, count_run, NULL);
    const size_t pixels = sweep.end, workers = (size_t)sweep.workers;
    const size_t tallies = workers * format->planes;
    Counter *counters = sweep.context = calloc(tallies, sizeof *counters);
    if (!counters)
        return HISTEQ_ERROR_MEMORY;

    histeq_status status = HISTEQ_OK;
    for (size_t i = 0; i < tallies; i++)
        if (!histeq_open_counter(&counters[i], format->level,
                                 format->level == SAMPLE_F64 ? bins : format->levels,
                                 pixels / workers))
            status = HISTEQ_ERROR_MEMORY;

    for (; status == HISTEQ_OK && sweep.first < pixels; sweep.first = sweep.end) {
        sweep.end = sweep.first + MIN(pixels - sweep.first, COUNTER_CAPACITY);
        status = histeq_sweep(&sweep);
        for (size_t i = 0; i < tallies; i++)
            histeq_drain_counter(&counters[i], counts + i % format->planes * bins, bins);
    }

    for (size_t i = 0; i < tallies; i++)
        histeq_close_counter(&counters[i]);
    free(counters);
    return status;
}
