/* The colour step of color8_scalar.c, in floats. Include a vector header first. */
#include "kernels/color8.h"
#include "kernels/families.h"
#include "pixels.h"

/* An exact result is a fraction whose denominator is at most 3 * 765, so it is either a half or at
 * least 2.2e-4 from one. Floats err by less than 0.8e-4 here. A nudge between the two therefore
 * rounds exactly as the integers do. */
#define NUDGED_HALF (0.5f + 1.07e-4f)

ALWAYS_INLINE Ints brightness(histeq_color color, LumaWeights weights, Ints pixels) {
    Ints first = byte_of(pixels, 0), green = byte_of(pixels, 1), third = byte_of(pixels, 2);
    Ints brightest = max_ints(max_ints(first, green), third);
    switch (color) {
    case HISTEQ_COLOR_HSL:
        return add_ints(brightest, min_ints(min_ints(first, green), third));
    case HISTEQ_COLOR_HSV:
        return brightest;
    case HISTEQ_COLOR_HSI:
        return add_ints(add_ints(first, green), third);
    default: {
        Ints outer = and_ints(pixels, ints(0x00ff00ff));
        Ints sum = add_ints(dot_halves(outer, ints(weights.first | weights.third << 16)),
                            dot_halves(green, ints(weights.green)));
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

/* All are levels: `lean` is each channel less `before`. */
ALWAYS_INLINE Floats gain(histeq_color color, Floats before, Floats after, const Floats lean[3],
                          Floats white) {
    const Floats one = floats(1);
    if (color == HISTEQ_COLOR_YUV)
        return one;
    if (color == HISTEQ_COLOR_HSL)
        return divide(minimum(after, subtract(white, after)),
                      maximum(minimum(before, subtract(white, before)), one));
    Floats over = after, under = maximum(before, one);
    if (color == HISTEQ_COLOR_HSV)
        return divide(over, under);
    /* Only luma rounds a pixel that has colour down to level 0. */
    if (color == HISTEQ_COLOR_LUMA)
        over = select_if_less(before, one, one, after);
    Floats room = subtract(white, after), rise = maximum(maximum(lean[0], lean[1]), lean[2]);
    Floats left = multiply(room, under), right = multiply(over, rise);
    return divide(select_if_less(left, right, room, over),
                  select_if_less(left, right, rise, under));
}

ALWAYS_INLINE Floats load_levels(size_t divisions, const void *levels, size_t i) {
    return to_floats(divisions == 1 ? load_u8((const uint8_t *)levels + i)
                                    : load_u16((const uint16_t *)levels + i));
}

ALWAYS_INLINE void recolor_loop(histeq_color color, size_t divisions, size_t channels,
                                const PixelFormat *format, const uint8_t *pixels,
                                const void *levels, const void *mapped, uint8_t *result,
                                size_t length) {
    const Floats scale = floats((float)divisions), unit = floats(1.0f / (float)divisions);
    const Floats top = floats((float)top_level(format));
    const Ints white = ints((int)format->white);
    size_t i = 0;
    for (; i + LANES <= length; i += LANES) {
        Ints packed = load_pixels(pixels + i * channels, channels), colors[3];
        Floats before = load_levels(divisions, levels, i),
               after = load_levels(divisions, mapped, i);
        Floats lean[3];
        for (int c = 0; c < 3; c++)
            lean[c] = multiply_subtract(to_floats(byte_of(packed, c)), scale, before);
        Floats slope = multiply(gain(color, before, after, lean, top), unit);
        Floats base = multiply_add(after, unit, floats(NUDGED_HALF));
        for (int c = 0; c < 3; c++) {
            colors[c] = truncate_floats(multiply_add(lean[c], slope, base));
            /* The other modes choose a gain that stays in range. */
            if (color == HISTEQ_COLOR_YUV)
                colors[c] = min_ints(max_ints(colors[c], ints(0)), white);
        }
        Ints recolored = pack_colors(colors);
        store_pixels(result + i * channels, channels,
                     channels == 4 ? with_alpha_of(packed, recolored) : recolored);
    }
    size_t offset = i * sample_size(format->level);
    histeq_recolor8_scalar(format, pixels + i * channels, (const char *)levels + offset,
                           (const char *)mapped + offset, result + i * channels, length - i);
}

static void brightness8(const PixelFormat *format, const void *pixels, void *levels,
                        size_t length) {
    SPECIALIZE_COLOR8(format, brightness_loop, format, pixels, levels, length);
}

static void recolor8(const PixelFormat *format, const void *pixels, const void *levels,
                     const void *mapped, void *result, size_t length) {
    SPECIALIZE_COLOR8(format, recolor_loop, format, pixels, levels, mapped, result, length);
}

void INSTALLER(color8)(Kernels *kernels) {
    kernels->brightness8 = brightness8;
    kernels->recolor8 = recolor8;
}
