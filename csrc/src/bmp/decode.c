/* From stored rows to pixels. */
#include "format.h"

#include <string.h>

static size_t count_undefined(const histeq_bmp_layout *layout, const uint8_t *indices) {
    if (layout->palette_size == 256)
        return 0;
    size_t count = 0;
    for (size_t x = 0; x < layout->width; x++)
        count += indices[x] >= layout->palette_size;
    return count;
}

static inline void look_up(const uint8_t palette[256][3], const uint8_t *indices, uint8_t *pixels,
                           size_t channels, size_t width) {
    for (size_t x = 0; x < width; x++)
        memcpy(pixels + x * channels, palette[indices[x]], channels);
}

/* Scales one field to round(value * 255 / maximum). The maximum is odd, so the quotient stays
 * further from a half than the error of a double can carry it. */
static void decode_bit_field(const histeq_bmp_layout *layout, uint32_t mask, const uint8_t *row,
                             uint8_t *samples) {
    const size_t width = layout->width, channels = layout->channels;
    const bool narrow = layout->bits == 16;
    const double scale = mask != 0 ? 255.0 / mask : 0.0;
    for (size_t x = 0; x < width; x++) {
        const uint32_t pixel = narrow ? load16(row + 2 * x) : load32(row + 4 * x);
        samples[x * channels] = (uint8_t)((pixel & mask) * scale + 0.5);
    }
}

static bool has_masks(const histeq_bmp_layout *layout, uint32_t alpha) {
    const uint32_t bgra[4] = {0xFF0000, 0xFF00, 0xFF, alpha};
    return memcmp(layout->masks, bgra, sizeof bgra) == 0;
}

/* The steps are constants in each call, so that the compiler makes a loop for each case. */
static void decode_row(const histeq_bmp_layout *layout, const uint8_t *row, uint8_t *pixels) {
    if (layout->bits == 8 && layout->channels == 1)
        look_up(layout->palette, row, pixels, 1, layout->width);
    else if (layout->bits == 8)
        look_up(layout->palette, row, pixels, 3, layout->width);
    else if (layout->bits == 24)
        swap_red_and_blue(row, 3, pixels, 3, layout->width);
    else if (has_masks(layout, 0))
        swap_red_and_blue(row, 4, pixels, 3, layout->width);
    else if (has_masks(layout, 0xFF000000))
        swap_red_and_blue(row, 4, pixels, 4, layout->width);
    else
        for (unsigned channel = 0; channel < layout->channels; channel++)
            decode_bit_field(layout, layout->masks[channel], row, pixels + channel);
}

size_t histeq_bmp_decode_strip(const histeq_bmp_layout *layout, const uint8_t *strip, size_t rows,
                               uint8_t *pixels, ptrdiff_t stride) {
    size_t undefined = 0;
    for (size_t y = 0; y < rows; y++) {
        const uint8_t *row = strip + row_offset(layout, rows, y);
        decode_row(layout, row, pixels + (ptrdiff_t)y * stride);
        if (layout->bits == 8)
            undefined += count_undefined(layout, row);
    }
    return undefined;
}
