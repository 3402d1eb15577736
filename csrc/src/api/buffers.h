/* The canvas behind the public functions: a caller's buffers, checked. */
#ifndef HISTEQ_BUFFERS_H
#define HISTEQ_BUFFERS_H

#include "pixels/canvas.h"

typedef struct {
    Canvas canvas;
    histeq_image source, target;
    histeq_pixel_options options;
} Buffers;

/* For operations that only measure, and for those that write an image like the source. */
histeq_status histeq_open_source(Buffers *buffers, const histeq_image *source,
                                 const histeq_pixel_options *options);
histeq_status histeq_open_pair(Buffers *buffers, const histeq_image *source,
                               const histeq_image *target, const histeq_pixel_options *options);

/* Copies a caller's option struct, from this or any other version, into ours of `size` bytes. False
 * if it has no size, or sets a field that this version does not know. */
bool histeq_read_options(void *options, size_t size, const void *given);

#endif
