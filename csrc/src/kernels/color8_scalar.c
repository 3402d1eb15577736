/* The colour step on 8-bit samples, in exact integer arithmetic. A pixel of brightness y that is
 * mapped to Y has each channel c replaced by Y + (c - y) * gain, with halves rounded up. */
#define ISA scalar
#include "kernels/color8.h"
#include "kernels/families.h"

typedef struct {
    int over, under;
} Fraction;

static inline int brightest(const uint8_t *pixel) {
    return MAX(MAX(pixel[0], pixel[1]), pixel[2]);
}

static inline int darkest(const uint8_t *pixel) {
    return MIN(MIN(pixel[0], pixel[1]), pixel[2]);
}

ALWAYS_INLINE int brightness(histeq_color color, LumaWeights weights, const uint8_t *pixel) {
    switch (color) {
    case HISTEQ_COLOR_HSL:
        return brightest(pixel) + darkest(pixel);
    case HISTEQ_COLOR_HSV:
        return brightest(pixel);
    case HISTEQ_COLOR_HSI:
        return pixel[0] + pixel[1] + pixel[2];
    default:
        return (weights.first * pixel[0] + weights.green * pixel[1] + weights.third * pixel[2] +
                (1 << (LUMA_BITS - 1))) >>
               LUMA_BITS;
    }
}

/* All four are levels; `peak` is that of the brightest channel. */
ALWAYS_INLINE Fraction gain(histeq_color color, int before, int after, int peak, int white) {
    if (color == HISTEQ_COLOR_YUV)
        return (Fraction){1, 1};
    if (color == HISTEQ_COLOR_HSL)
        return (Fraction){MIN(after, white - after), MAX(MIN(before, white - before), 1)};
    Fraction ratio = before ? (Fraction){after, before} : (Fraction){1, 1};
    if (color == HISTEQ_COLOR_HSV)
        return ratio;
    Fraction headroom = {white - after, peak - before};
    return headroom.over * ratio.under < ratio.over * headroom.under ? headroom : ratio;
}

ALWAYS_INLINE void brightness_loop(histeq_color color, int divisions, size_t channels,
                                   const PixelFormat *format, const uint8_t *pixels, void *levels,
                                   size_t length) {
    const LumaWeights weights = fixed_luma_weights(format);
    for (size_t i = 0; i < length; i++) {
        int level = brightness(color, weights, pixels + i * channels);
        if (divisions == 1)
            ((uint8_t *)levels)[i] = (uint8_t)level;
        else
            ((uint16_t *)levels)[i] = (uint16_t)level;
    }
}

ALWAYS_INLINE int level_at(int divisions, const void *levels, size_t i) {
    return divisions == 1 ? ((const uint8_t *)levels)[i] : ((const uint16_t *)levels)[i];
}

ALWAYS_INLINE void recolor_loop(histeq_color color, int divisions, size_t channels, int white,
                                const uint8_t *pixel, const void *levels, const void *mapped,
                                uint8_t *result, size_t length) {
    for (size_t i = 0; i < length; i++, pixel += channels, result += channels) {
        int before = level_at(divisions, levels, i), after = level_at(divisions, mapped, i);
        Fraction g = gain(color, before, after, brightest(pixel) * divisions, white * divisions);
        int divisor = g.under * divisions;
        for (size_t c = 0; c < 3; c++) {
            int dividend = after * g.under + (pixel[c] * divisions - before) * g.over;
            int rounded = (2 * dividend + divisor) / (2 * divisor);
            result[c] = (uint8_t)CLAMP(rounded, 0, white);
        }
        if (channels == 4)
            result[3] = pixel[3];
    }
}

void histeq_brightness8_scalar(const PixelFormat *format, const void *pixels, void *levels,
                               size_t length) {
    SPECIALIZE_COLOR8(format, brightness_loop, format, pixels, levels, length);
}

void histeq_recolor8_scalar(const PixelFormat *format, const void *pixels, const void *levels,
                            const void *mapped, void *result, size_t length) {
    SPECIALIZE_COLOR8(format, recolor_loop, (int)format->white, pixels, levels, mapped, result,
                      length);
}

void INSTALLER(color8)(Kernels *kernels) {
    kernels->brightness8 = histeq_brightness8_scalar;
    kernels->recolor8 = histeq_recolor8_scalar;
}
