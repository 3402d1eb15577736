#include "ops/transfer.h"

#include "pixels/sweep.h"

typedef struct {
    const Transfer *transfer;
    ColorSpace space;
    char *moved; /* a run for each worker */
    Moments *of_task;
} Measurement;

static void measure_run(void *context, Cursor *cursor) {
    const Measurement *measurement = context;
    const PixelFormat *format = &cursor->canvas->format;
    const Kernels *kernels = cursor->kernels;
    const void *pixels = cursor->run.pixels;
    if (measurement->transfer) {
        char *moved =
            measurement->moved + (size_t)cursor->worker * cursor->run.capacity * pixel_size(format);
        mover_for(kernels, format)(format, pixels, measurement->transfer, moved,
                                   cursor->run.length);
        pixels = moved;
    }
    Moments moments = {0};
    (format->white == 255 ? kernels->measure_colors8 : kernels->measure_colors)(
        format, pixels, cursor->run.measured[0], measurement->space, &moments, cursor->run.length);
    add_moments(&measurement->of_task[cursor->task], &moments);
}

/* The tasks are added in order, so the rounding is the same whichever threads did them. */
histeq_status histeq_measure_colors(const Canvas *canvas, const Transfer *transfer,
                                    ColorSpace space, Moments *moments) {
    Measurement measurement = {.transfer = transfer, .space = space};
    const Sweep sweep = histeq_plan_sweep(canvas, WANT_MEASURED, measure_run, &measurement);
    Arena arena = {0};
    measurement.of_task = histeq_take(&arena, task_count(&sweep), sizeof(Moments));
    if (transfer)
        measurement.moved = histeq_take(&arena, (size_t)sweep.workers * histeq_run_capacity(canvas),
                                        pixel_size(&canvas->format));
    arena.failed = arena.failed || histeq_sweep(&sweep) != HISTEQ_OK;
    for (size_t task = 0; !arena.failed && task < task_count(&sweep); task++)
        add_moments(moments, &measurement.of_task[task]);
    return histeq_release(&arena);
}

static void move_run(void *transfer, Cursor *cursor) {
    const PixelFormat *format = &cursor->canvas->format;
    const Run *run = &cursor->run;
    mover_for(cursor->kernels, format)(format, run->pixels, transfer, run->result, run->length);
}

histeq_status histeq_move_colors(const Canvas *canvas, const Transfer *transfer) {
    Transfer own = *transfer;
    const Sweep sweep = histeq_plan_sweep(canvas, WANT_RESULT, move_run, &own);
    return histeq_sweep(&sweep);
}
