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

static histeq_status count_band(Sweep sweep, uint64_t *counts, size_t bins) {
    const PixelFormat *format = &sweep.canvas->format;
    const size_t workers = (size_t)sweep.workers, tallies = workers * format->planes;
    Counter *counters = sweep.context = calloc(tallies, sizeof *counters);
    if (!counters)
        return HISTEQ_ERROR_MEMORY;

    bool opened = true;
    for (size_t i = 0; i < tallies; i++)
        opened &= histeq_open_counter(&counters[i], format->level,
                                      format->level == SAMPLE_F64 ? bins : format->levels,
                                      (sweep.end - sweep.first) / workers);
    const histeq_status status = opened ? histeq_sweep(&sweep) : HISTEQ_ERROR_MEMORY;
    for (size_t i = 0; i < tallies; i++) {
        if (status == HISTEQ_OK)
            histeq_drain_counter(&counters[i], counts + i % format->planes * bins, bins);
        histeq_close_counter(&counters[i]);
    }
    free(counters);
    return status;
}

histeq_status histeq_count_canvas(const Canvas *canvas, uint64_t *counts, size_t bins) {
    Sweep sweep = histeq_plan_sweep(canvas, WANT_LEVELS | WANT_MEASURED, count_run, NULL);
    histeq_status status = HISTEQ_OK;
    for (size_t end = sweep.end; status == HISTEQ_OK && sweep.first < end;
         sweep.first = sweep.end) {
        sweep.end = sweep.first + MIN(end - sweep.first, COUNTER_CAPACITY);
        status = count_band(sweep, counts, bins);
    }
    return status;
}
