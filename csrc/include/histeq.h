/* histeq: image enhancement through histograms. SPDX-License-Identifier: MIT
 *
 * Unless a declaration says otherwise:
 *  - the caller owns every buffer, and the library keeps no pointer once a call returns;
 *  - any function may be called from several threads at once, provided that no two calls write to
 *    the same memory, and before or after fork();
 *  - a call that fails has written nothing. Nothing aborts or prints.
 */
#ifndef HISTEQ_H
#define HISTEQ_H

#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

#define HISTEQ_VERSION "0.1.0"
#define HISTEQ_MAX_THREADS 1024

/* ---- Status and run-time settings ---- */

/* Later versions may add codes: treat any other than HISTEQ_OK as a failure. */
typedef enum histeq_status {
    HISTEQ_OK = 0,
    HISTEQ_ERROR_MEMORY = 1,
    HISTEQ_ERROR_ARGUMENT = 2, /* A pointer is null, or a value is outside its range. */
    HISTEQ_ERROR_IMAGE = 3,    /* A histeq_image breaks the rules given with it. */
    HISTEQ_ERROR_MISMATCH = 4, /* Two images differ in size, depth or channels. */
    HISTEQ_ERROR_OVERLAP = 5   /* The target shares memory with the source, but is not the same. */
} histeq_status;

/* A sentence about `status`, in static storage. Never null. */
const char *histeq_status_message(histeq_status status);

/* The version of the library that is running, in static storage. */
const char *histeq_version(void);

/* The instruction set in use: "scalar", "avx2", "avx512" or "neon", in static storage. The
 * environment variable HISTEQ_SIMD, read once, caps it. */
const char *histeq_simd(void);

/* Sets the most threads that one call may use, for the whole process. 0 restores the default: the
 * environment variable HISTEQ_THREADS, or else the processors that the process may use. */
histeq_status histeq_set_threads(int threads);
int histeq_get_threads(void);

/* ---- Images ---- */

/* Rows of interleaved, unsigned samples. 16-bit samples are in native byte order and aligned. */
typedef struct histeq_image {
    void *data; /* The first row. Never written to in a source. */
    size_t width;
    size_t height;
    ptrdiff_t stride; /* Bytes from one row to the next: a row or more, in either direction. */
    int channels;     /* 1 to 4. With 2 or 4, the last is alpha. */
    int bits;         /* 8 or 16. */
} histeq_image;

/* What is measured and mapped in an image with three colour channels. Any other image is treated
 * channel by channel. */
typedef enum histeq_color {
    HISTEQ_COLOR_LUMA = 0, /* BT.601 luma; saturation is kept as far as it fits. */
    HISTEQ_COLOR_YUV = 1,  /* BT.601 luma; colour differences are kept. */
    HISTEQ_COLOR_HSL = 2,
    HISTEQ_COLOR_HSV = 3,
    HISTEQ_COLOR_HSI = 4,
    HISTEQ_COLOR_LAB = 5,
    HISTEQ_COLOR_CHANNELS = 6
} histeq_color;

/* Option structs may grow. Zero is the default of every field, and so is a null pointer to the
 * struct: clear it, set `size` to its sizeof, and set what you need. */
typedef struct histeq_pixel_options {
    size_t size;
    const uint8_t *mask; /* One byte a pixel; only those where it is nonzero are measured. */
    ptrdiff_t mask_stride;
    histeq_color color;
    int bgr;      /* Nonzero if blue comes first. */
    int no_alpha; /* Nonzero if a second or fourth channel is data. Alpha is copied, and fully
                     transparent pixels are not measured. */
    int reserved; /* Zero. */
} histeq_pixel_options;

/* ---- Global operations ---- */

/* The shape of a histogram or table for `image`: `rows` (one for each channel that is treated by
 * itself, or else one) by `levels`. */
histeq_status histeq_levels(const histeq_image *image, const histeq_pixel_options *options,
                            size_t *rows, size_t *levels);

/* Adds the image's levels to `counts`, whose `length` must be rows * levels. */
histeq_status histeq_histogram(const histeq_image *image, const histeq_pixel_options *options,
                               uint64_t *counts, size_t length);

/* Gives each level `v` the level `table[v]`. `length` must be rows * levels, and every entry below
 * levels. Here and below, `target` may be the same image as `source`. */
histeq_status histeq_lookup(const histeq_image *source, const histeq_image *target,
                            const histeq_pixel_options *options, const uint16_t *table,
                            size_t length);

/* The new level of `v`, where M is white, h[v] counts v, C[v] counts v and all below it, N is the
 * total and C0 the count of the lowest level present. */
typedef enum histeq_rule {
    HISTEQ_RULE_FULL = 0,      /* M (C[v] - C0) / (N - C0), as OpenCV has it */
    HISTEQ_RULE_CDF = 1,       /* M C[v] / N, halves rounded up */
    HISTEQ_RULE_CDF_FLOOR = 2, /* M C[v] / N, rounded down */
    HISTEQ_RULE_BELOW = 3      /* M (C[v] - h[v]) / N, halves rounded up */
} histeq_rule;

typedef struct histeq_equalize_options {
    size_t size;
    double clip_limit; /* Caps bins at this multiple of the mean bin; 0 for no cap. */
    histeq_rule rule;
    int keep_brightness; /* Nonzero to equalize each side of the mean within its own range. */
} histeq_equalize_options;

/* Global histogram equalization. An image with fewer than two levels is copied. */
histeq_status histeq_equalize(const histeq_image *source, const histeq_image *target,
                              const histeq_pixel_options *pixel_options,
                              const histeq_equalize_options *options);

#ifdef __cplusplus
}
#endif

#endif
