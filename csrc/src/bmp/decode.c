/* From stored rows to pixels. */
#include "format.h"

#include <math.h>
#include <string.h>

#include "kernels/kernels.h"

/* A sample of a 64-bit pixel is a signed fixed-point number. */
enum { FIXED_ONE = 8192 };

static inline void unpack_indices(const uint8_t *row, unsigned bits, uint8_t *indices,
                                  size_t width) {
    for (size_t x = 0; x < width; x++)
        indices[x] = load_index(row, bits, x);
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

static double load_fixed(const uint8_t *bytes) {
    const uint32_t value = load16(bytes);
    return value > INT16_MAX ? 0.0 : value > FIXED_ONE ? 1.0 : value / (double)FIXED_ONE;
}

static double srgb_from_linear(double light) {
    return light <= 0.0031308 ? 12.92 * light : 1.055 * pow(light, 1 / 2.4) - 0.055;
}

static void decode_linear_light(const uint8_t *row, uint8_t *pixels, size_t width) {
    for (size_t x = 0; x < width; x++, row += 8, pixels += 4) {
        for (size_t channel = 0; channel < 3; channel++)
            pixels[2 - channel] =
                (uint8_t)(255 * srgb_from_linear(load_fixed(row + 2 * channel)) + 0.5);
        pixels[3] = (uint8_t)(255 * load_fixed(row + 6) + 0.5);
    }
}

static bool is_bgr_bytes(const histeq_bmp_layout *layout) {
    const uint32_t bgra[4] = {0xFF0000, 0xFF00, 0xFF, layout->channels == 4 ? 0xFF000000 : 0};
    return layout->bits == 24 || memcmp(layout->masks, bgra, sizeof bgra) == 0;
}

/* The depth is a constant in each call, so that the compiler makes a loop for each. */
static void decode_row(const histeq_bmp_layout *layout, const uint8_t *row, uint8_t *pixels) {
    const size_t width = layout->width;
    if (layout->bits == 1)
        unpack_indices(row, 1, pixels, width);
    else if (layout->bits == 2)
        unpack_indices(row, 2, pixels, width);
    else if (layout->bits == 4)
        unpack_indices(row, 4, pixels, width);
    else if (layout->bits == 8)
        memcpy(pixels, row, width);
    else if (layout->bits == 64)
        decode_linear_light(row, pixels, width);
    else if (is_bgr_bytes(layout))
        histeq_kernels()->swap_red_and_blue(row, layout->bits / 8, pixels, layout->channels, width);
    else
        for (unsigned channel = 0; channel < layout->channels; channel++)
            decode_bit_field(layout, layout->masks[channel], row, pixels + channel);
}

void histeq_bmp_decode_strip(const histeq_bmp_layout *layout, const uint8_t *strip, size_t rows,
                             uint8_t *pixels, ptrdiff_t stride) {
    for (size_t y = 0; y < rows; y++)
        decode_row(layout, strip + row_offset(layout, rows, y), pixels + (ptrdiff_t)y * stride);
}

void histeq_bmp_look_up(const uint8_t *table, unsigned channels, const uint8_t *indices,
                        uint8_t *pixels, size_t count) {
    if (channels == 1)
        histeq_kernels()->lookup8(table, indices, pixels, count);
    else
        for (size_t i = 0; i < count; i++)
            memcpy(pixels + 3 * i, table + 3 * indices[i], 3);
}
