/* A short stretch of pixels as three planes of doubles, which compilers vectorise well. */
#ifndef HISTEQ_BLOCK_H
#define HISTEQ_BLOCK_H

#include "kernels/format.h"
#include "kernels/spaces.h"

enum { BLOCK = 256 };

typedef struct {
    double x[BLOCK], y[BLOCK], z[BLOCK];
    size_t length;
} Block;

ALWAYS_INLINE Triple block_get(const Block *block, size_t i) {
    return (Triple){block->x[i], block->y[i], block->z[i]};
}

ALWAYS_INLINE void block_set(Block *block, size_t i, Triple value) {
    block->x[i] = value.x;
    block->y[i] = value.y;
    block->z[i] = value.z;
}

/* Replaces each triple `t`, at index `i`, by the value of the expression. */
#define TRANSFORM(block, ...)                                                                      \
    for (size_t i = 0, end = (block)->length; i < end; i++) {                                      \
        Triple t = block_get(block, i);                                                            \
        block_set(block, i, __VA_ARGS__);                                                          \
    }

/* One plane at a time, since the long chains of three do not fit the registers. */
#define TRANSFORM_EACH(block, function)                                                            \
    for (int axis = 0; axis < 3; axis++) {                                                         \
        double *plane = axis == 0 ? (block)->x : axis == 1 ? (block)->y : (block)->z;              \
        for (size_t i = 0, end = (block)->length; i < end; i++)                                    \
            plane[i] = function(plane[i]);                                                         \
    }

ALWAYS_INLINE void widen_with(size_t channels, SampleType type, const void *pixels,
                              double *restrict first, double *restrict second,
                              double *restrict third, size_t length) {
    WITH_SAMPLE(type, {
        const Sample *from = pixels;
        for (size_t i = 0; i < length; i++) {
            first[i] = from[i * channels];
            second[i] = from[i * channels + 1];
            third[i] = from[i * channels + 2];
        }
    });
}

/* Loads up to BLOCK pixels, from `start` on, and puts them in RGB order. */
static inline void block_load(Block *block, const PixelFormat *format, const void *pixels,
                              size_t start, size_t length) {
    const char *from =
        (const char *)pixels + start * format->channels * sample_size(format->sample);
    double *first = format->bgr ? block->z : block->x, *third = format->bgr ? block->x : block->z;
    block->length = MIN(length - start, BLOCK);
    if (format->channels == 3)
        widen_with(3, format->sample, from, first, block->y, third, block->length);
    else
        widen_with(4, format->sample, from, first, block->y, third, block->length);
}

#define NARROW(type, value)                                                                        \
    ((type) == SAMPLE_F64 ? (Sample)(value) : (Sample)(int32_t)((value) + ROUNDING_HALF))

ALWAYS_INLINE void narrow_with(size_t channels, SampleType type, const double *restrict first,
                               const double *restrict second, const double *restrict third,
                               void *pixels, size_t length) {
    WITH_SAMPLE(type, {
        Sample *to = pixels;
        for (size_t i = 0; i < length; i++) {
            to[i * channels] = NARROW(type, first[i]);
            to[i * channels + 1] = NARROW(type, second[i]);
            to[i * channels + 2] = NARROW(type, third[i]);
        }
    });
}

/* The reverse of block_load, for values that fit the samples. Alpha is not written. */
static inline void block_store(const Block *block, const PixelFormat *format, void *pixels,
                               size_t start) {
    char *to = (char *)pixels + start * format->channels * sample_size(format->sample);
    const double *first = format->bgr ? block->z : block->x;
    const double *third = format->bgr ? block->x : block->z;
    if (format->channels == 3)
        narrow_with(3, format->sample, first, block->y, third, to, block->length);
    else
        narrow_with(4, format->sample, first, block->y, third, to, block->length);
}

static inline void copy_alpha(const PixelFormat *format, const void *pixels, void *result,
                              size_t length) {
    if (format->channels == 4)
        WITH_SAMPLE(format->sample, {
            for (size_t i = 3; i < 4 * length; i += 4)
                ((Sample *)result)[i] = ((const Sample *)pixels)[i];
        });
}

/* 0, or NaN if any of the three is missing. Adding it spreads that to the whole pixel. */
ALWAYS_INLINE double nan_if_missing(Triple t) {
    return t.x * 0 + t.y * 0 + t.z * 0;
}

#endif
