/* A cursor is one thread's view of a canvas as planes of levels. It holds the colour step, so that
 * every operation, global or local, need only turn levels into levels. */
#ifndef HISTEQ_CURSOR_H
#define HISTEQ_CURSOR_H

#include "kernels/kernels.h"
#include "pixels/canvas.h"
#include "runtime/arena.h"

typedef struct {
    const Canvas *canvas;
    const Kernels *kernels;
    int worker;
    size_t task; /* in a sweep */
    Run run;
    const void *levels[MAX_CHANNELS];
    void *mapped[MAX_CHANNELS]; /* where new levels go; may be the same memory as `levels` */

    /* Private. Each has room for `run.capacity` values a plane. */
    char *level_planes, *mapped_planes;
    uint8_t *flag_planes;
    uintptr_t previous_pixels;
    char apart[CACHE_LINE]; /* keeps neighbouring cursors off each other's cache lines */
} Cursor;

/* The length of run that suits the cache. */
size_t histeq_run_capacity(const Canvas *canvas);

/* An array of one cursor for each worker, for runs of up to `capacity` pixels. */
Cursor *histeq_open_cursors(const Canvas *canvas, int workers, size_t capacity, Arena *arena);

void histeq_read_run(Cursor *cursor, size_t row, size_t column, size_t length, unsigned wants);

/* Hints that the same columns of the next rows will be read. The processor does not foresee that
 * when runs are much shorter than rows. */
void histeq_expect_next_row(Cursor *cursor);

/* Completes a run that was read with WANT_RESULT: from `mapped` if it was also read with
 * WANT_LEVELS, and otherwise from `run.result`. */
void histeq_write_run(Cursor *cursor);

/* The two halves of that, for operations that change `run.result` in between. */
void histeq_compose_run(Cursor *cursor);
void histeq_store_run(Cursor *cursor);

/* The brightness of pixels with three colours. */
BrightnessKernel *histeq_brightness_kernel(const Kernels *kernels, const PixelFormat *format);

#endif
