#include "interleaved_neon.h"

#include "kernels/families.h"

ALWAYS_INLINE void swap_loop(const uint8_t *pixels, size_t channels, uint8_t *result,
                             size_t result_channels, size_t length) {
    size_t i = 0;
    for (; i + PIXELS_AT_ONCE <= length; i += PIXELS_AT_ONCE) {
        uint8x16x4_t apart = load_channels(pixels + i * channels, channels);
        const uint8x16_t first = apart.val[0];
        apart.val[0] = apart.val[2];
        apart.val[2] = first;
        store_channels(result + i * result_channels, result_channels, apart);
    }
    histeq_swap_red_and_blue_scalar(pixels + i * channels, channels, result + i * result_channels,
                                    result_channels, length - i);
}

static void swap_red_and_blue(const uint8_t *pixels, size_t channels, uint8_t *result,
                              size_t result_channels, size_t length) {
    if (channels == 3)
        swap_loop(pixels, 3, result, 3, length);
    else if (result_channels == 3)
        swap_loop(pixels, 4, result, 3, length);
    else
        swap_loop(pixels, 4, result, 4, length);
}

void INSTALLER(swap)(Kernels *kernels) {
    kernels->swap_red_and_blue = swap_red_and_blue;
}
