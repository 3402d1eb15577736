/* How operations reach pixels. A canvas hides where an image lies, its type, its mask and where the
 * result goes, and hands over one run of a row at a time in the packed form of format.h. */
#ifndef HISTEQ_CANVAS_H
#define HISTEQ_CANVAS_H

#include "kernels/format.h"

/* What an operation wants of each run, beside its pixels. With none of these, the canvas need not
 * convert those from the type in which they are stored. */
enum {
    WANT_MEASURED = 1,  /* which pixels count */
    WANT_LEVELS = 2,    /* the planes of levels, from the cursor */
    WANT_RESULT = 4,    /* somewhere to write */
    WANT_OWN_RESULT = 8 /* with the last two: the operation writes the result, not new levels */
};

typedef struct {
    size_t row, column, length;
    unsigned wants;
    void *scratch;   /* the canvas's own: `scratch_per_pixel` bytes for each of `capacity` pixels */
    size_t capacity; /* a multiple of CACHE_LINE, and at least `length` */

    /* Set by `load`. */
    const void *pixels;
    void *result; /* may be the same memory as `pixels` */
    const uint8_t
        *measured[MAX_CHANNELS]; /* for each plane, nonzero where it counts; null if all */

    /* Set by an operation that leaves some pixels alone: zero where it did. Their result is the
     * pixel already, but a canvas that clamped or converted it can give back the original. */
    const uint8_t *changed[MAX_CHANNELS];
} Run;

typedef struct Canvas Canvas;
struct Canvas {
    size_t width, height;
    PixelFormat format;
    size_t scratch_per_pixel;
    /* Both are called from several threads at once, with different runs. `load` marks what a mask
     * excludes; transparent and missing pixels are the cursor's concern. */
    void (*load)(const Canvas *canvas, Run *run);
    void (*store)(const Canvas *canvas, Run *run); /* null if `result` was the final place */
};

#endif
