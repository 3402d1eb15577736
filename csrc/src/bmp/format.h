/* The facts of the file format that reading and writing share. */
#ifndef HISTEQ_BMP_FORMAT_H
#define HISTEQ_BMP_FORMAT_H

#include "bmp.h"

/* Where the fields of the two headers lie, from the start of the file. */
enum {
    AT_FILE_SIZE = 2,
    AT_PIXEL_OFFSET = 10,
    AT_INFO_HEADER = 14, /* It begins with its own size, which tells its version. */
    AT_WIDTH = 18,
    AT_HEIGHT = 22,
    AT_PLANES = 26,
    AT_BITS = 28,
    AT_COMPRESSION = 30,
    AT_IMAGE_SIZE = 34,
    AT_RESOLUTION = 38,
    AT_PALETTE_SIZE = 46,
    AT_MASKS = 54,
    AT_COLOR_SPACE = 70,
    AT_INTENT = 122,
    AT_PROFILE_OFFSET = 126, /* Counted from the info header. */
    AT_PROFILE_SIZE = 130
};

/* The header of OS/2 1.x has narrower fields, and ends after these. */
enum { AT_CORE_WIDTH = 18, AT_CORE_HEIGHT = 20, AT_CORE_PLANES = 22, AT_CORE_BITS = 24 };

/* The sizes of the info header. That of OS/2 2.x may stop after any field. */
enum { INFO_CORE = 12, INFO_OS2_SHORTEST = 16, INFO_OS2 = 64 };
enum { INFO_V1 = 40, INFO_V2 = 52, INFO_V3 = 56, INFO_V4 = 108, INFO_V5 = 124 };

enum {
    COMPRESSION_NONE = 0,
    COMPRESSION_RLE8 = 1,
    COMPRESSION_RLE4 = 2,
    COMPRESSION_BIT_FIELDS = 3,
    COMPRESSION_JPEG = 4,
    COMPRESSION_PNG = 5,
    COMPRESSION_ALPHA_BIT_FIELDS = 6,
    COMPRESSION_CMYK = 11,
    COMPRESSION_CMYK_RLE8 = 12,
    COMPRESSION_CMYK_RLE4 = 13
};

/* OS/2 gives two of the numbers other meanings. */
enum { COMPRESSION_HUFFMAN = 3, COMPRESSION_RLE24 = 4 };

enum { COLOR_SPACE_SRGB = 0x73524742, COLOR_SPACE_EMBEDDED = 0x4D424544 };
enum { INTENT_PERCEPTUAL = 4 };
enum { PALETTE_ENTRY_SIZE = 4, CORE_PALETTE_ENTRY_SIZE = 3 };

static inline uint32_t load16(const uint8_t *bytes) {
    return (uint32_t)bytes[0] | (uint32_t)bytes[1] << 8;
}

static inline uint32_t load32(const uint8_t *bytes) {
    return load16(bytes) | load16(bytes + 2) << 16;
}

static inline void store16(uint8_t *bytes, uint32_t value) {
    bytes[0] = (uint8_t)value;
    bytes[1] = (uint8_t)(value >> 8);
}

static inline void store32(uint8_t *bytes, uint32_t value) {
    store16(bytes, value);
    store16(bytes + 2, value >> 16);
}

/* The index of pixel x among pixels of 1, 2, 4 or 8 bits. The first is in the highest bits. */
static inline uint8_t load_index(const uint8_t *bytes, unsigned bits, size_t x) {
    const size_t per_byte = 8 / bits;
    const unsigned byte = bytes[x / per_byte];
    return (uint8_t)(byte >> (per_byte - 1 - x % per_byte) * bits & ((1u << bits) - 1));
}

/* Turns one BGR colour into RGB, or back. */
static inline void reverse_color(const uint8_t from[3], uint8_t to[3]) {
    to[0] = from[2];
    to[1] = from[1];
    to[2] = from[0];
}

/* Where a strip stores the row that is y below its top one. */
static inline size_t row_offset(const histeq_bmp_layout *layout, size_t rows, size_t y) {
    return (layout->top_down ? y : rows - 1 - y) * layout->row_size;
}

/* Checks the dimensions against the depth, and derives row_size. */
histeq_bmp_status histeq_bmp_measure_rows(histeq_bmp_layout *layout);

#endif
