/* Swapping red and blue, 16 bytes at a time, which keeps up with memory. Include a vector header
 * first. */
#include "kernels/families.h"

enum { AT_ONCE = 4 };

static void swap_red_and_blue(const uint8_t *pixels, size_t channels, uint8_t *result,
                              size_t result_channels, size_t length) {
    /* The bytes after the last whole pixel stay as they are, so that this works in place. */
    const __m128i order =
        channels == 3 ? _mm_setr_epi8(2, 1, 0, 5, 4, 3, 8, 7, 6, 11, 10, 9, 14, 13, 12, 15)
        : result_channels == 3
            ? _mm_setr_epi8(2, 1, 0, 6, 5, 4, 10, 9, 8, 14, 13, 12, 12, 13, 14, 15)
            : _mm_setr_epi8(2, 1, 0, 3, 6, 5, 4, 7, 10, 9, 8, 11, 14, 13, 12, 15);
    const size_t step = sizeof order / channels;
    size_t i = 0;
    /* All are loaded before any is stored, since in place each would wait for the one before. */
    for (; (length - i) * result_channels >= AT_ONCE * sizeof order; i += AT_ONCE * step) {
        PREFETCH_AHEAD(result + i * result_channels);
        __m128i stored[AT_ONCE];
        for (size_t k = 0; k < AT_ONCE; k++)
            stored[k] = _mm_loadu_si128((const __m128i *)(pixels + (i + k * step) * channels));
        for (size_t k = 0; k < AT_ONCE; k++)
            _mm_storeu_si128((__m128i *)(result + (i + k * step) * result_channels),
                             _mm_shuffle_epi8(stored[k], order));
    }
    histeq_swap_red_and_blue_scalar(pixels + i * channels, channels, result + i * result_channels,
                                    result_channels, length - i);
}

void INSTALLER(swap)(Kernels *kernels) {
    kernels->swap_red_and_blue = swap_red_and_blue;
}
