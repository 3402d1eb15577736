/* The kernels of colour transfer. They need three colour channels. */
#ifndef HISTEQ_TRANSFER_KERNELS_H
#define HISTEQ_TRANSFER_KERNELS_H

#include "kernels/format.h"

typedef enum {
    SPACE_RGB = HISTEQ_SPACE_RGB,
    SPACE_HSL = HISTEQ_SPACE_HSL,
    SPACE_HSV = HISTEQ_SPACE_HSV,
    SPACE_HSI = HISTEQ_SPACE_HSI,
    SPACE_YUV = HISTEQ_SPACE_YUV,
    SPACE_LAB = HISTEQ_SPACE_LAB,
    SPACE_LALPHABETA = HISTEQ_SPACE_LALPHABETA
} ColorSpace;

/* Sums over pixels. Only the lower triangle of `products` is used. */
typedef struct {
    double count, sums[3], products[3][3];
} Moments;

static inline void add_moments(Moments *total, const Moments *more) {
    total->count += more->count;
    for (size_t a = 0; a < 3; a++) {
        total->sums[a] += more->sums[a];
        for (size_t b = 0; b <= a; b++)
            total->products[a][b] += more->products[a][b];
    }
}

/* Within `space`, which is RGB, Lab or l-alpha-beta, a colour becomes `matrix * colour + offset`.
 */
typedef struct {
    ColorSpace space;
    double matrix[3][3], offset[3];
} Transfer;

/* Adds the pixels where `measured` is nonzero, or all if it is null. */
typedef void MeasureColorsKernel(const PixelFormat *format, const void *pixels,
                                 const uint8_t *measured, ColorSpace space, Moments *moments,
                                 size_t length);

typedef void MoveColorsKernel(const PixelFormat *format, const void *pixels,
                              const Transfer *transfer, void *result, size_t length);

/* A NaN in another row is taken to equal the middle row. One in the middle row stays. */
enum { MEDIAN_TAPS = 9 };
typedef void MedianKernel(const float *const rows[MEDIAN_TAPS], float *result, size_t length);

#endif
