/* Splitting and merging 8-bit pixels of three or four channels. Include a vector header first. */
#include "kernels/families.h"
#include "pixels.h"

ALWAYS_INLINE size_t split_loop(size_t channels, size_t colors, const uint8_t *pixels,
                                uint8_t *planes, size_t pitch, size_t length) {
    size_t i = 0;
    for (; i + 4 * LANES <= length; i += 4 * LANES) {
        Ints packed[4], plane[4];
        for (size_t k = 0; k < 4; k++)
            packed[k] = load_packed(pixels + (i + k * LANES) * channels, channels);
        for (size_t c = 0; c < colors; c++) {
            for (size_t k = 0; k < 4; k++)
                plane[k] = channel_of(packed[k], channels, c);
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
        Ints packed = colors < channels ? only_alpha(pixels + 4 * i, 4) : ints(0);
        for (size_t c = 0; c < colors; c++)
            packed = with_channel(packed, channels, c, load_u8(planes + c * pitch + i), 0);
        store_packed(result + i * channels, channels, packed);
    }
    return i;
}

#include "planes_kernels.h"
