/* Splitting and merging 8-bit pixels of three or four channels. Include a vector header first. */
#include "kernels/families.h"
#include "pixels.h"

ALWAYS_INLINE size_t split_loop(size_t channels, size_t colors, const uint8_t *pixels,
                                uint8_t *planes, size_t pitch, size_t length) {
    size_t i = 0;
    for (; i + 4 * LANES <= length; i += 4 * LANES) {
        Ints packed[4], plane[4];
        for (size_t k = 0; k < 4; k++)
            packed[k] = load_pixels(pixels + (i + k * LANES) * channels, channels);
        for (size_t c = 0; c < colors; c++) {
            for (size_t k = 0; k < 4; k++)
                plane[k] = byte_of(packed[k], (int)c);
            store_4_u8(planes + c * pitch + i, plane);
        }
    }
    return i;
}

ALWAYS_INLINE size_t merge_loop(size_t channels, size_t colors, const uint8_t *pixels,
                                const uint8_t *planes, size_t pitch, uint8_t *result,
                                size_t length) {
    size_t i = 0;
    for (; i + LANES <= length; i += LANES) {
        Ints plane[3];
        for (size_t c = 0; c < 3; c++)
            plane[c] = load_u8(planes + c * pitch + i);
        Ints packed = pack_colors(plane);
        if (colors == 4)
            packed = or_ints(packed, shift_left(load_u8(planes + 3 * pitch + i), 24));
        else if (channels == 4)
            packed = with_alpha_of(load_pixels(pixels + 4 * i, 4), packed);
        store_pixels(result + i * channels, channels, packed);
    }
    return i;
}

#include "planes_kernels.h"
