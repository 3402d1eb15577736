#include "pixels/sweep.h"

#include "runtime/pool.h"

/* Tasks are short, so that other workers make up for one that starts late or is held up. Their
 * length does not depend on the workers, so neither does any sum that is taken task by task. */
enum { TASK_BYTES = 256 * 1024, MOST_TASKS = 4096 };

typedef struct {
    const Sweep *sweep;
    Cursor *cursors;
} Job;

Sweep histeq_plan_sweep(const Canvas *canvas, unsigned wants, Visitor visit, void *context) {
    const size_t pixels = canvas->width * canvas->height;
    const int workers = histeq_workers_for(pixels, pixel_size(&canvas->format));
    const size_t task_length = MAX(TASK_BYTES / pixel_size(&canvas->format), pixels / MOST_TASKS);
    return (Sweep){canvas, wants, visit, context, workers, round_up(task_length, CACHE_LINE),
                   0,      pixels};
}

static void sweep_task(void *context, size_t index, int worker) {
    const Job *job = context;
    const Sweep *sweep = job->sweep;
    Cursor *cursor = &job->cursors[worker];
    cursor->task = index;
    const size_t width = sweep->canvas->width, first = sweep->first + index * sweep->task_length;
    size_t left = MIN(sweep->task_length, sweep->end - first);
    for (size_t row = first / width, column = first % width; left;) {
        size_t length = MIN(MIN(left, width - column), cursor->run.capacity);
        histeq_read_run(cursor, row, column, length, sweep->wants);
        sweep->visit(sweep->context, cursor);
        if (sweep->wants & WANT_RESULT)
            histeq_write_run(cursor);
        left -= length;
        column += length;
        if (column == width) {
            row++;
            column = 0;
        }
    }
}

void histeq_sweep_with(const Sweep *sweep, Cursor *cursors) {
    Job job = {sweep, cursors};
    histeq_run_tasks(sweep_task, &job, task_count(sweep), sweep->workers);
}

histeq_status histeq_sweep(const Sweep *sweep) {
    const size_t capacity = histeq_run_capacity(sweep->canvas);
    Arena arena = {0};
    Cursor *cursors = histeq_open_cursors(sweep->canvas, sweep->workers, capacity, &arena);
    if (!arena.failed)
        histeq_sweep_with(sweep, cursors);
    return histeq_release(&arena);
}
