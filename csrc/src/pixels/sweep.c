#include "pixels/sweep.h"

#include "runtime/pool.h"

/* Several tasks a worker let the others make up for one that starts late or is held up. */
enum { TASKS_PER_WORKER = 16 };

typedef struct {
    const Sweep *sweep;
    Cursor *cursors;
    size_t task_length;
} Job;

Sweep histeq_plan_sweep(const Canvas *canvas, unsigned wants, Visitor visit, void *context) {
    const size_t pixels = canvas->width * canvas->height;
    const int workers = histeq_workers_for(pixels, pixel_size(&canvas->format));
    return (Sweep){canvas, wants, visit, context, workers, 0, pixels};
}

static void sweep_task(void *context, size_t index, int worker) {
    const Job *job = context;
    const Sweep *sweep = job->sweep;
    Cursor *cursor = &job->cursors[worker];
    const size_t width = sweep->canvas->width, first = sweep->first + index * job->task_length;
    size_t left = MIN(job->task_length, sweep->end - first);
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

histeq_status histeq_sweep(const Sweep *sweep) {
    const size_t pixels = sweep->end - sweep->first;
    if (pixels == 0)
        return HISTEQ_OK;
    const size_t tasks = sweep->workers > 1 ? (size_t)sweep->workers * TASKS_PER_WORKER : 1;
    const size_t capacity = histeq_run_capacity(sweep->canvas);
    Arena arena = {0};
    Job job = {sweep, histeq_open_cursors(sweep->canvas, sweep->workers, capacity, &arena),
               round_up(divide_up(pixels, tasks), CACHE_LINE)};
    if (!arena.failed)
        histeq_run_tasks(sweep_task, &job, divide_up(pixels, job.task_length), sweep->workers);
    return histeq_release(&arena);
}
