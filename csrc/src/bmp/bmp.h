/* The BMP codec. It works on the caller's memory and neither allocates nor touches a file.
 *
 * To read, parse the head of the file into a layout and decode strips. To write, plan a layout,
 * encode its head and then its strips. A strip is a run of whole rows as the file stores them.
 * Pixels are top row first, one byte a sample, in the order grey, RGB or RGBA. */
#ifndef HISTEQ_BMP_H
#define HISTEQ_BMP_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* The most that the headers and a palette of 256 entries take. */
#define HISTEQ_BMP_HEAD_SIZE (14 + 124 + 256 * 4)

typedef enum {
    HISTEQ_BMP_OK,
    /* Damaged files. */
    HISTEQ_BMP_BAD_SIGNATURE,
    HISTEQ_BMP_BAD_HEADER_SIZE,
    HISTEQ_BMP_BAD_DIMENSIONS,
    HISTEQ_BMP_BAD_PLANES,
    HISTEQ_BMP_BAD_DEPTH,
    HISTEQ_BMP_BAD_COMPRESSION,
    HISTEQ_BMP_BAD_BIT_FIELDS,
    HISTEQ_BMP_BAD_PIXEL_OFFSET,
    HISTEQ_BMP_NO_PALETTE,
    HISTEQ_BMP_TRUNCATED_HEADER,
    HISTEQ_BMP_TRUNCATED_PIXELS,
    HISTEQ_BMP_TRUNCATED_PROFILE,
    /* Sound files that the codec cannot handle. */
    HISTEQ_BMP_UNSUPPORTED_OS2,
    HISTEQ_BMP_UNSUPPORTED_1_BIT,
    HISTEQ_BMP_UNSUPPORTED_2_BIT,
    HISTEQ_BMP_UNSUPPORTED_4_BIT,
    HISTEQ_BMP_UNSUPPORTED_64_BIT,
    HISTEQ_BMP_UNSUPPORTED_RLE4,
    HISTEQ_BMP_UNSUPPORTED_RLE8,
    HISTEQ_BMP_UNSUPPORTED_JPEG,
    HISTEQ_BMP_UNSUPPORTED_PNG,
    HISTEQ_BMP_UNSUPPORTED_CMYK,
    HISTEQ_BMP_TOO_LARGE
} histeq_bmp_status;

/* What a file holds and where. Only parsing and planning fill one in, and they guarantee that
 * neither the stored rows nor the decoded image exceed PTRDIFF_MAX bytes. */
typedef struct {
    size_t width;
    size_t height;
    unsigned channels; /* Of the pixels in memory: 1, 3 or 4. */
    unsigned bits;     /* Of a stored pixel: 8, 16, 24 or 32. */
    bool top_down;
    size_t row_size; /* Of a stored row, with its padding. */
    uint32_t pixel_offset;
    uint32_t masks[4]; /* Red, green, blue and alpha, at 16 and 32 bits. */
    unsigned palette_size;
    uint8_t palette[256][3];      /* RGB, and black from palette_size on. */
    uint32_t pixels_per_metre[2]; /* Across and down, or 0 if unknown. */
    uint64_t profile_offset;
    uint32_t profile_size; /* Of the embedded ICC profile, or 0 if there is none. */
} histeq_bmp_layout;

/* What a status means, in static storage. */
const char *histeq_bmp_message(histeq_bmp_status status);

/* Describes a file of file_size bytes, given its first HISTEQ_BMP_HEAD_SIZE bytes or all that it
 * has. On success, every row and the profile lie inside the file. */
histeq_bmp_status histeq_bmp_parse(histeq_bmp_layout *layout, const uint8_t *head, size_t head_size,
                                   uint64_t file_size);

/* Lays out a file for an image of 1, 3 or 4 channels. The caller writes the profile, if there is
 * one, after the rows. */
histeq_bmp_status histeq_bmp_plan(histeq_bmp_layout *layout, size_t width, size_t height,
                                  unsigned channels, const uint32_t pixels_per_metre[2],
                                  size_t profile_size);

/* Where in the file a strip begins. Its rows, counted from the top, must lie inside the image. */
uint64_t histeq_bmp_strip_offset(const histeq_bmp_layout *layout, size_t first_row, size_t rows);

/* Decodes rows * row_size bytes into rows of pixels that lie stride bytes apart. Returns how many
 * pixels point past the palette; those become black. */
size_t histeq_bmp_decode_strip(const histeq_bmp_layout *layout, const uint8_t *strip, size_t rows,
                               uint8_t *pixels, ptrdiff_t stride);

/* Writes the pixel_offset bytes that precede the rows of a planned file. */
void histeq_bmp_encode_head(const histeq_bmp_layout *layout, uint8_t head[HISTEQ_BMP_HEAD_SIZE]);

/* Encodes rows of pixels that lie stride bytes apart into rows * row_size bytes of a planned
 * file. */
void histeq_bmp_encode_strip(const histeq_bmp_layout *layout, const uint8_t *pixels,
                             ptrdiff_t stride, size_t rows, uint8_t *strip);

#endif
