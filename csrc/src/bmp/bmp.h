/* The BMP codec. It works on the caller's memory and neither allocates nor touches a file.
 *
 * To read, parse the head of the file into a layout and decode strips or runs. To write, plan a
 * layout, encode its head and then its strips. A strip is some whole rows as the file stores
 * them. Pixels are top row first, one byte a sample: an index into the palette, RGB or RGBA. */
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
    HISTEQ_BMP_BAD_RUN,
    HISTEQ_BMP_NO_PALETTE,
    HISTEQ_BMP_TRUNCATED_HEADER,
    HISTEQ_BMP_TRUNCATED_PIXELS,
    HISTEQ_BMP_TRUNCATED_PROFILE,
    /* Sound files that the codec cannot handle. */
    HISTEQ_BMP_UNSUPPORTED_HUFFMAN,
    HISTEQ_BMP_UNSUPPORTED_CMYK,
    HISTEQ_BMP_TOO_LARGE
} histeq_bmp_status;

/* In three groups, which comparisons tell apart. */
typedef enum {
    /* Rows of a fixed size, which are decoded in strips. */
    HISTEQ_BMP_PLAIN,
    HISTEQ_BMP_BIT_FIELDS,
    /* Runs. */
    HISTEQ_BMP_RLE4,
    HISTEQ_BMP_RLE8,
    HISTEQ_BMP_RLE24,
    /* A file of another format, which is left to the caller. */
    HISTEQ_BMP_JPEG,
    HISTEQ_BMP_PNG
} histeq_bmp_compression;

/* What a file holds and where. Only parsing and planning fill one in, and they guarantee that
 * neither the stored rows nor the image, at four bytes a pixel, exceed PTRDIFF_MAX bytes. */
typedef struct {
    size_t width;
    size_t height;
    histeq_bmp_compression compression;
    unsigned channels;    /* Of the pixels in memory: 1 for indices, 3 or 4. */
    unsigned bits;        /* Of a stored pixel, or 0 in an embedded file. */
    unsigned sample_bits; /* Of the widest stored sample, where the pixels are not indices. */
    bool top_down;
    size_t row_size; /* Of an uncompressed row, with its padding. */
    uint32_t pixel_offset;
    uint64_t pixel_size; /* Compressed pixels may take the whole rest of the file. */
    uint32_t masks[4];   /* Red, green, blue and alpha, at 16 and 32 bits. */
    unsigned palette_size;
    uint8_t palette[256][3];      /* RGB. */
    uint32_t pixels_per_metre[2]; /* Across and down, or 0 if unknown. */
    uint64_t profile_offset;
    uint32_t profile_size; /* Of the embedded ICC profile, or 0 if there is none. */
} histeq_bmp_layout;

/* How far the decoding of runs has come. It starts as all zeros. */
typedef struct {
    size_t x;
    size_t row; /* Counted in the order of the file. The height, once the image is complete. */
    uint64_t consumed; /* Bytes, from pixel_offset on. */
} histeq_bmp_progress;

/* What a status means, in static storage. */
const char *histeq_bmp_message(histeq_bmp_status status);

/* Describes a file of file_size bytes, given its first HISTEQ_BMP_HEAD_SIZE bytes or all that it
 * has. On success, the pixels and the profile lie inside the file, and the image is not
 * out of all proportion to it. */
histeq_bmp_status histeq_bmp_parse(histeq_bmp_layout *layout, const uint8_t *head, size_t head_size,
                                   uint64_t file_size);

/* Lays out a file of 24 bits for RGB, 32 for RGBA, or 1 or 8 for indices, which need a palette of
 * RGB entries. The caller writes the profile, if there is one, after the rows. */
histeq_bmp_status histeq_bmp_plan(histeq_bmp_layout *layout, size_t width, size_t height,
                                  unsigned bits, const uint8_t *palette, size_t palette_size,
                                  const uint32_t pixels_per_metre[2], size_t profile_size);

/* Where in the file a strip begins. Its rows, counted from the top, must lie inside the image. */
uint64_t histeq_bmp_strip_offset(const histeq_bmp_layout *layout, size_t first_row, size_t rows);

/* Decodes rows * row_size bytes into rows of pixels that lie stride bytes apart. */
void histeq_bmp_decode_strip(const histeq_bmp_layout *layout, const uint8_t *strip, size_t rows,
                             uint8_t *pixels, ptrdiff_t stride);

/* Reads and decodes some rows of an open file into packed pixels, `strip_rows` at a time. False if
 * that did not work; reading the strips in the usual way then either works or tells why not. */
bool histeq_bmp_read_rows(const histeq_bmp_layout *layout, int descriptor, size_t first_row,
                          size_t rows, size_t strip_rows, uint8_t *pixels);

/* The most bytes that one run takes. */
#define HISTEQ_BMP_RUN_SIZE (2 + 255 * 3 + 1)

/* Decodes the whole runs among `size` bytes, which begin where `progress` stands, into the packed
 * pixels of the whole image. Sets a byte of `painted` to 1 for each pixel, and touches neither
 * where the file skips one. Call it until the image is complete, each time with at least
 * HISTEQ_BMP_RUN_SIZE bytes or all that is left of pixel_size. */
histeq_bmp_status histeq_bmp_decode_runs(const histeq_bmp_layout *layout,
                                         histeq_bmp_progress *progress, const uint8_t *bytes,
                                         size_t size, uint8_t *pixels, uint8_t *painted);

/* Looks indices up in a table of 256 entries of 1 or 3 channels. With 1, it may work in place. */
void histeq_bmp_look_up(const uint8_t *table, unsigned channels, const uint8_t *indices,
                        uint8_t *pixels, size_t count);

/* Writes the pixel_offset bytes that precede the rows of a planned file. */
void histeq_bmp_encode_head(const histeq_bmp_layout *layout, uint8_t head[HISTEQ_BMP_HEAD_SIZE]);

/* Encodes rows of pixels that lie stride bytes apart into rows * row_size bytes of a planned
 * file. */
void histeq_bmp_encode_strip(const histeq_bmp_layout *layout, const uint8_t *pixels,
                             ptrdiff_t stride, size_t rows, uint8_t *strip);

#endif
