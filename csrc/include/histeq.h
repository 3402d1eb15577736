/* histeq: image enhancement through histograms. SPDX-License-Identifier: MIT
 *
 * A call that fails has written nothing. Nothing aborts or prints. Each function says who owns
 * what, and how threads may use it:
 *  - "Borrows": the caller owns every buffer, and the library keeps no pointer once it returns.
 *  - "Thread-safe": it may be called from several threads at once, provided that no call writes to
 *    memory that another uses, and before or after fork().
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

/* Rises whenever this header gains something. Nothing in it is ever changed or removed. */
#define HISTEQ_API_VERSION 1

#if !defined(HISTEQ_BUILDING_SHARED)
#define HISTEQ_EXPORT
#elif defined(_WIN32)
#define HISTEQ_EXPORT __declspec(dllexport)
#else
#define HISTEQ_EXPORT __attribute__((visibility("default")))
#endif

/* ---- Status and run-time settings ---- */

/* Later versions may add codes: treat any other than HISTEQ_OK as a failure. */
typedef enum histeq_status {
    HISTEQ_OK = 0,
    HISTEQ_ERROR_MEMORY = 1,
    HISTEQ_ERROR_ARGUMENT = 2,  /* A pointer is null, or a value is outside its range. */
    HISTEQ_ERROR_IMAGE = 3,     /* A histeq_image breaks the rules given with it. */
    HISTEQ_ERROR_MISMATCH = 4,  /* Two images differ in size, depth or channels. */
    HISTEQ_ERROR_OVERLAP = 5,   /* The target shares memory with the source, but is not the same. */
    HISTEQ_ERROR_TOO_LARGE = 6, /* A size is beyond a limit that the declaration states. */
    HISTEQ_ERROR_FORMAT = 7,    /* A file is damaged, or is not a BMP file. */
    HISTEQ_ERROR_TRUNCATED = 8, /* A file holds less than it claims. */
    HISTEQ_ERROR_UNSUPPORTED = 9, /* A file or image is sound, but the function cannot take it. */
    HISTEQ_ERROR_UNDEFINED = 10   /* See histeq_undefined. */
} histeq_status;

/* A sentence about `status`, in static storage. Never null. Thread-safe. */
HISTEQ_EXPORT const char *histeq_status_message(histeq_status status);

/* The version of the library that is running, in static storage. Thread-safe. */
HISTEQ_EXPORT const char *histeq_version(void);

/* Its HISTEQ_API_VERSION. A program needs at least that of the header that it was compiled with.
 * Thread-safe. */
HISTEQ_EXPORT int histeq_api_version(void);

/* The instruction set in use: "scalar", "avx2", "avx512" or "neon", in static storage. The
 * environment variable HISTEQ_SIMD, read once, caps it. Thread-safe. */
HISTEQ_EXPORT const char *histeq_simd(void);

/* Sets the most threads that one call may use, for the whole process. 0 restores the default: the
 * environment variable HISTEQ_THREADS, or else the processors that the process may use.
 * Thread-safe. */
HISTEQ_EXPORT histeq_status histeq_set_threads(int threads);

/* That number. Thread-safe. */
HISTEQ_EXPORT int histeq_get_threads(void);

/* ---- Images ---- */

/* Rows of interleaved, unsigned samples. Wider samples are in native byte order and aligned. */
typedef struct histeq_image {
    void *data; /* The first row. Never written to in a source. */
    size_t width;
    size_t height;
    ptrdiff_t stride; /* Bytes from one row to the next: a row or more, in either direction. */
    int channels;     /* 1 to 4. With 2 or 4, the last is alpha. */
    int bits;         /* 8 or 16; or 32, for the floats that histeq_convert_color alone takes. */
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
 * itself, or else one) by `levels`.
 * Borrows. Thread-safe. */
HISTEQ_EXPORT histeq_status histeq_levels(const histeq_image *image,
                                          const histeq_pixel_options *options, size_t *rows,
                                          size_t *levels);

/* Adds the image's levels to `counts`, whose `length` must be rows * levels.
 * Borrows. Thread-safe. */
HISTEQ_EXPORT histeq_status histeq_histogram(const histeq_image *image,
                                             const histeq_pixel_options *options, uint64_t *counts,
                                             size_t length);

/* Gives each level `v` the level `table[v]`. `length` must be rows * levels, and every entry below
 * levels. Here and below, `target` may be the same image as `source`.
 * Borrows. Thread-safe. */
HISTEQ_EXPORT histeq_status histeq_lookup(const histeq_image *source, const histeq_image *target,
                                          const histeq_pixel_options *options,
                                          const uint16_t *table, size_t length);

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

/* Global histogram equalization. An image with fewer than two levels is copied.
 * Borrows. Thread-safe. */
HISTEQ_EXPORT histeq_status histeq_equalize(const histeq_image *source, const histeq_image *target,
                                            const histeq_pixel_options *pixel_options,
                                            const histeq_equalize_options *options);

/* ---- Local operations ---- */

typedef struct histeq_clahe_options {
    size_t size;
    size_t tiles_across; /* 0 for 8. Lowered to the width. */
    size_t tiles_down;   /* 0 for 8. Lowered to the height. */
    size_t bins;         /* Of each tile: 2 to 65536, or 0 for 256. Lowered to the levels. */
} histeq_clahe_options;

/* Contrast-limited adaptive equalization. `clip_limit` caps bins at that multiple of the mean bin:
 * 2 is usual, and 0 caps nothing. Tiles times bins may be at most 2^24, and a side at most 2^38.
 * An image with fewer than two levels is copied.
 * Borrows. Thread-safe. */
HISTEQ_EXPORT histeq_status histeq_clahe(const histeq_image *source, const histeq_image *target,
                                         const histeq_pixel_options *pixel_options,
                                         double clip_limit, const histeq_clahe_options *options);

/* The new level of a pixel whose window has n measured pixels, b darker than it and e equal to it.
 * Each is rounded down. Where n is 0, the pixel is kept. */
typedef enum histeq_rank {
    HISTEQ_RANK_MIDDLE = 0,      /* M (b + e / 2) / n */
    HISTEQ_RANK_BELOW_FLOOR = 1, /* M b / n */
    HISTEQ_RANK_CDF_FLOOR = 2    /* M (b + e) / n */
} histeq_rank;

/* What happens where a window does not fit the image. */
typedef enum histeq_border {
    HISTEQ_BORDER_SHRINK = 0,  /* Only what is inside counts. */
    HISTEQ_BORDER_REFLECT = 1, /* The image is mirrored, without repeating its edge. */
    HISTEQ_BORDER_KEEP = 2,    /* The pixel stays as it was. */
    HISTEQ_BORDER_BLACK = 3
} histeq_border;

typedef struct histeq_local_options {
    size_t size;
    const uint8_t *footprint; /* The window's rows, packed: nonzero for the pixels that belong to
                                 it, of which there must be one. Null for the whole rectangle. */
    double clip_limit;        /* Caps bins at this multiple of the mean bin; 0 for no cap. */
    histeq_rank rule;
    histeq_border border;
} histeq_local_options;

/* Exact equalization in a sliding window, whose centre is at half of each side, rounded down. Each
 * side, and the pixels that the window covers, may be at most 2^31 - 1. A reflected side may be
 * 4097, or four times the image's if that is more. Working in place costs a copy of the image. The
 * target must not share memory with the mask.
 * Borrows. Thread-safe. */
HISTEQ_EXPORT histeq_status histeq_equalize_local(const histeq_image *source,
                                                  const histeq_image *target,
                                                  const histeq_pixel_options *pixel_options,
                                                  size_t window_width, size_t window_height,
                                                  const histeq_local_options *options);

/* ---- The segment tree ---- */

/* Counts 8-bit levels in 256 leaves, for windows of the caller's own. A tree has no lock. */
typedef struct histeq_tree histeq_tree;

/* Makes an empty tree, which the caller owns and must pass to histeq_tree_destroy. Thread-safe. */
HISTEQ_EXPORT histeq_status histeq_tree_create(histeq_tree **tree);

/* Frees a tree. A null pointer is ignored.
 * Takes the tree over. No other thread may be using it. */
HISTEQ_EXPORT void histeq_tree_destroy(histeq_tree *tree);

/* Adds one of `level`, from 0 to 255. A tree holds at most 2^32 - 1.
 * Borrows. No other thread may be using the tree. */
HISTEQ_EXPORT histeq_status histeq_tree_insert(histeq_tree *tree, int level);

/* Takes away one of `level`, which must be in the tree.
 * Borrows. No other thread may be using the tree. */
HISTEQ_EXPORT histeq_status histeq_tree_remove(histeq_tree *tree, int level);

/* How many are lower than `level`, from 0 to 256.
 * Borrows. Thread-safe while no thread changes the tree. */
HISTEQ_EXPORT histeq_status histeq_tree_count_below(const histeq_tree *tree, int level,
                                                    size_t *count);

/* ---- Colour ---- */

typedef enum histeq_weights { HISTEQ_WEIGHTS_BT601 = 0, HISTEQ_WEIGHTS_BT709 = 1 } histeq_weights;

/* Writes the luma of three colour channels, or a copy of one, to a target with one channel and the
 * source's size and depth. Of the options, `bgr` and `no_alpha` apply.
 * Borrows. Thread-safe. */
HISTEQ_EXPORT histeq_status histeq_to_gray(const histeq_image *source, const histeq_image *target,
                                           const histeq_pixel_options *options,
                                           histeq_weights weights);

/* As floats, RGB runs from 0 to 1, hue is in degrees, and L* runs from 0 to 100. */
typedef enum histeq_space {
    HISTEQ_SPACE_RGB = 0,
    HISTEQ_SPACE_HSL = 1,
    HISTEQ_SPACE_HSV = 2,
    HISTEQ_SPACE_HSI = 3,
    HISTEQ_SPACE_YUV = 4,
    HISTEQ_SPACE_LAB = 5,
    HISTEQ_SPACE_LALPHABETA = 6
} histeq_space;

/* Converts three colour channels, and scales any alpha from one depth's range to the other's. The
 * images have the same size and channels. RGB may have any depth; the other spaces need floats.
 * Colours outside sRGB are clamped to it. A colour that is not finite becomes NaN, or 0 in
 * integers. Of the options, `bgr`, which concerns RGB alone, and `no_alpha` apply.
 * Borrows. Thread-safe. */
HISTEQ_EXPORT histeq_status histeq_convert_color(const histeq_image *source,
                                                 const histeq_image *target,
                                                 const histeq_pixel_options *options,
                                                 histeq_space source_space,
                                                 histeq_space target_space);

/* ---- BMP files ----
 *
 * A file is the caller's bytes, which may be mapped into memory and must not overlap the image.
 * Images have 8 bits: grey, RGB or RGBA, top row first. */

/* What becomes of pixels that point past a short palette, or that RLE skips. */
typedef enum histeq_undefined {
    HISTEQ_UNDEFINED_BLACK = 0,
    HISTEQ_UNDEFINED_WHITE = 1,
    HISTEQ_UNDEFINED_ERROR = 2 /* Reading them fails with HISTEQ_ERROR_UNDEFINED. */
} histeq_undefined;

typedef struct histeq_bmp_read_options {
    size_t size;
    size_t max_pixels; /* A file with more is too large. 0 for 2^30. */
    size_t first_row;  /* Of the strip to read. */
    histeq_undefined undefined;
    int reserved; /* Zero. */
} histeq_bmp_read_options;

/* Checks a file's headers and describes its image, packed. `data` is set to null: point it at
 * height * stride bytes of your own, a product that cannot overflow. A palette of greys gives one
 * channel, and any other three. Huffman coding, CMYK and embedded PNG or JPEG are unsupported.
 * Borrows. Thread-safe. */
HISTEQ_EXPORT histeq_status histeq_bmp_info(const void *file, size_t file_size,
                                            const histeq_bmp_read_options *options,
                                            histeq_image *image);

/* Decodes as many rows as `target` has, from `first_row` on. Its width and channels must be those
 * that histeq_bmp_info gives. Of an uncompressed file, only the headers and those rows are touched;
 * RLE is decoded whole on each call, so read that in one.
 * Borrows. Thread-safe. */
HISTEQ_EXPORT histeq_status histeq_bmp_read(const void *file, size_t file_size,
                                            const histeq_bmp_read_options *options,
                                            const histeq_image *target);

/* To write a file strip by strip, say where each strip lies. */
typedef struct histeq_bmp_write_options {
    size_t size;
    size_t height;    /* Of the whole image. 0 for that of `source`. */
    size_t first_row; /* Where the rows of `source` begin in it. */
} histeq_bmp_write_options;

/* The bytes in the whole file, which may be at most 2^32 - 1. `source` must not be empty.
 * Borrows. Thread-safe. */
HISTEQ_EXPORT histeq_status histeq_bmp_size(const histeq_image *source,
                                            const histeq_bmp_write_options *options,
                                            size_t *file_size);

/* Encodes `source` into its place in `file`, which must have room for the whole file. The strip
 * with row 0 also writes the headers.
 * Borrows. Thread-safe, also for different strips of one file. */
HISTEQ_EXPORT histeq_status histeq_bmp_write(const histeq_image *source,
                                             const histeq_bmp_write_options *options, void *file,
                                             size_t file_size);

#ifdef __cplusplus
}
#endif

#endif
