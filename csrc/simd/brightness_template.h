/* The brightness of packed 8-bit pixels, for color8_template.h. Include a vector header first. */
#include "kernels/color8.h"
#include "kernels/kernels.h"
#include "pixels.h"

ALWAYS_INLINE Ints brightness(histeq_color color, LumaWeights weights, Ints packed,
                              size_t channels) {
    const Ints a = channel_of(packed, channels, 0), b = channel_of(packed, channels, 1),
               c = channel_of(packed, channels, 2);
    switch (color) {
    case HISTEQ_COLOR_HSL:
        return add_ints(max_ints(max_ints(a, b), c), min_ints(min_ints(a, b), c));
    case HISTEQ_COLOR_HSV:
        return max_ints(max_ints(a, b), c);
    case HISTEQ_COLOR_HSI:
        return add_ints(add_ints(a, b), c);
    default: {
        /* The half that rounds comes as a fourth channel, which is always 1. */
        const Ints last_two = channel_over(ints(1 << 16), 0, packed, channels, 2);
        const Ints sum =
            add_ints(dot_halves(first_two_channels(packed, channels),
                                ints(weights.first | weights.green << 16)),
                     dot_halves(last_two, ints(weights.third | 1 << (LUMA_BITS - 1) << 16)));
        return shift_right(sum, LUMA_BITS);
    }
    }
}

ALWAYS_INLINE void brightness_loop(histeq_color color, size_t divisions, size_t channels,
                                   const PixelFormat *format, const uint8_t *pixels, void *levels,
                                   size_t length) {
    const LumaWeights weights = fixed_luma_weights(format);
    size_t i = 0;
    for (; i + 4 * LANES <= length; i += 4 * LANES) {
        Ints level[4];
        for (size_t line = 0; line < 4 * LANES * channels; line += CACHE_LINE)
            PREFETCH_AHEAD(pixels + i * channels + line);
        for (size_t k = 0; k < 4; k++)
            level[k] =
                brightness(color, weights,
                           load_packed(pixels + (i + k * LANES) * channels, channels), channels);
        if (divisions == 1)
            store_4_u8((uint8_t *)levels + i, level);
        else
            store_4_u16((uint16_t *)levels + i, level);
    }
    histeq_brightness8_scalar(format, pixels + i * channels,
                              (char *)levels + i * sample_size(format->level), length - i);
}
