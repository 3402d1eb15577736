/* The brightness of packed 8-bit pixels, for color8_template.h. Include a vector header first. */
#include "kernels/color8.h"
#include "kernels/kernels.h"
#include "pixels.h"

/* Shifting each lane down brings its channels together in the lowest byte. */
ALWAYS_INLINE Ints brightest(Ints pixels) {
    return and_ints(max_bytes(max_bytes(pixels, shift_right(pixels, 8)), shift_right(pixels, 16)),
                    ints(0xff));
}

ALWAYS_INLINE Ints darkest(Ints pixels) {
    return and_ints(min_bytes(min_bytes(pixels, shift_right(pixels, 8)), shift_right(pixels, 16)),
                    ints(0xff));
}

ALWAYS_INLINE Ints brightness(histeq_color color, LumaWeights weights, Ints pixels) {
    switch (color) {
    case HISTEQ_COLOR_HSL:
        return add_ints(brightest(pixels), darkest(pixels));
    case HISTEQ_COLOR_HSV:
        return brightest(pixels);
    case HISTEQ_COLOR_HSI:
        return add_ints(add_ints(byte_of(pixels, 0), byte_of(pixels, 1)), byte_of(pixels, 2));
    default: {
        Ints outer = and_ints(pixels, ints(0x00ff00ff));
        Ints sum = add_ints(dot_halves(outer, ints(weights.first | weights.third << 16)),
                            dot_halves(byte_of(pixels, 1), ints(weights.green)));
        return shift_right(add_ints(sum, ints(1 << (LUMA_BITS - 1))), LUMA_BITS);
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
            level[k] = brightness(color, weights,
                                  load_pixels(pixels + (i + k * LANES) * channels, channels));
        if (divisions == 1)
            store_4_u8((uint8_t *)levels + i, level);
        else
            store_4_u16((uint16_t *)levels + i, level);
    }
    histeq_brightness8_scalar(format, pixels + i * channels,
                              (char *)levels + i * sample_size(format->level), length - i);
}
