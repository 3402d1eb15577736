/* Colour transfer, on canvases with three colour channels in one plane. */
#ifndef HISTEQ_TRANSFER_H
#define HISTEQ_TRANSFER_H

#include "kernels/kernels.h"
#include "pixels/canvas.h"

/* Adds to `moments`. */
histeq_status histeq_measure_colors(const Canvas *canvas, ColorSpace space, Moments *moments);

histeq_status histeq_move_colors(const Canvas *canvas, const Transfer *transfer);

/* The same, with `share` of the image's own detail restored. The result must not overlap the image.
 */
histeq_status histeq_move_colors_keeping_detail(const Canvas *canvas, const Transfer *transfer,
                                                double share);

static inline MoveColorsKernel *mover_for(const Kernels *kernels, const PixelFormat *format) {
    return format->white == 255 ? kernels->move_colors8 : kernels->move_colors;
}

#endif
