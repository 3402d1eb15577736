#include "interleaved_neon.h"

#include "kernels/families.h"

ALWAYS_INLINE size_t split_loop(size_t channels, size_t colors, const uint8_t *pixels,
                                uint8_t *planes, size_t pitch, size_t length) {
    size_t i = 0;
    for (; i + PIXELS_AT_ONCE <= length; i += PIXELS_AT_ONCE) {
        const uint8x16x4_t apart = load_channels(pixels + i * channels, channels);
        for (size_t c = 0; c < colors; c++)
            vst1q_u8(planes + c * pitch + i, apart.val[c]);
    }
    return i;
}

ALWAYS_INLINE size_t merge_loop(size_t channels, size_t colors, const uint8_t *pixels,
                                const uint8_t *planes, size_t pitch, uint8_t *result,
                                size_t length) {
    size_t i = 0;
    for (; i + PIXELS_AT_ONCE <= length; i += PIXELS_AT_ONCE) {
        uint8x16x4_t apart;
        apart.val[3] = colors < channels ? load_channels(pixels + 4 * i, 4).val[3] : vdupq_n_u8(0);
        for (size_t c = 0; c < colors; c++)
            apart.val[c] = vld1q_u8(planes + c * pitch + i);
        store_channels(result + i * channels, channels, apart);
    }
    return i;
}

#include "planes_kernels.h"
