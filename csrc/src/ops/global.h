/* Operations in which a pixel's result does not depend on where it is. */
#ifndef HISTEQ_GLOBAL_H
#define HISTEQ_GLOBAL_H

#include "kernels/kernels.h"
#include "pixels/canvas.h"

/* Adds to `counts`, which has a row of `bins` (2 to MAX_LEVELS) for each plane. */
histeq_status histeq_count_canvas(const Canvas *canvas, uint64_t *counts, size_t bins);

/* Maps each plane through a table of `format.levels` levels, none above white. Doubles are
 * interpolated. `pitch` entries separate the planes' tables: 0 if one serves them all. */
histeq_status histeq_map_canvas(const Canvas *canvas, const void *tables, size_t pitch);

/* These need three colour channels. The first writes one sample a pixel, its brightness; the second
 * writes doubles. Neither writes alpha. */
histeq_status histeq_brightness_of_canvas(const Canvas *canvas);
histeq_status histeq_convert_canvas(const Canvas *canvas, ColorSpace source, ColorSpace target);

#endif
