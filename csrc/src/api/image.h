/* The geometry of a caller's image. */
#ifndef HISTEQ_IMAGE_H
#define HISTEQ_IMAGE_H

#include "common.h"

enum { FLOAT_BITS = 32 };

/* `most_bits` is 16, or FLOAT_BITS where floats are allowed. The rest need an image that passed. */
histeq_status histeq_check_image(const histeq_image *image, int most_bits);

static inline size_t pixel_bytes(const histeq_image *image) {
    return (size_t)(image->channels * image->bits / 8);
}

static inline size_t row_bytes(const histeq_image *image) {
    return image->width * pixel_bytes(image);
}

static inline bool is_empty(const histeq_image *image) {
    return image->width == 0 || image->height == 0;
}

static inline void *address_of(const histeq_image *image, size_t row, size_t column) {
    return (char *)image->data + (ptrdiff_t)row * image->stride + column * pixel_bytes(image);
}

/* Whether two images of the same size have each pixel in the same place. */
static inline bool coincide(const histeq_image *a, const histeq_image *b) {
    return a->data == b->data && a->stride == b->stride && pixel_bytes(a) == pixel_bytes(b);
}

/* Whether a strip that begins at `first_row` ends within an image of `height`. */
static inline bool lies_within(const histeq_image *strip, size_t first_row, size_t height) {
    return first_row <= height && strip->height <= height - first_row;
}

bool histeq_images_overlap(const histeq_image *a, const histeq_image *b);
bool histeq_overlaps_bytes(const histeq_image *image, const void *bytes, size_t size);

/* For images of the same size, depth and channels, which coincide or do not overlap. */
void histeq_copy_image(const histeq_image *source, const histeq_image *target);

#endif
