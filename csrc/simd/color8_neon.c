/* Brightness is found on whole channels, four times as many pixels a vector as when packed. */
#include "interleaved_neon.h"

#include "kernels/color8.h"
#include "kernels/kernels.h"

ALWAYS_INLINE uint8x16_t brightest(uint8x16x4_t apart) {
    return vmaxq_u8(vmaxq_u8(apart.val[0], apart.val[1]), apart.val[2]);
}

ALWAYS_INLINE uint8x16_t darkest(uint8x16x4_t apart) {
    return vminq_u8(vminq_u8(apart.val[0], apart.val[1]), apart.val[2]);
}

/* Of eight pixels. */
ALWAYS_INLINE uint8x8_t luma(LumaWeights weights, uint8x8_t first, uint8x8_t green,
                             uint8x8_t third) {
    const uint16x8_t a = vmovl_u8(first), b = vmovl_u8(green), c = vmovl_u8(third);
    uint32x4_t low = vmull_n_u16(vget_low_u16(a), (uint16_t)weights.first);
    uint32x4_t high = vmull_high_n_u16(a, (uint16_t)weights.first);
    low = vmlal_n_u16(low, vget_low_u16(b), (uint16_t)weights.green);
    high = vmlal_high_n_u16(high, b, (uint16_t)weights.green);
    low = vmlal_n_u16(low, vget_low_u16(c), (uint16_t)weights.third);
    high = vmlal_high_n_u16(high, c, (uint16_t)weights.third);
    return vmovn_u16(vrshrn_high_n_u32(vrshrn_n_u32(low, LUMA_BITS), high, LUMA_BITS));
}

ALWAYS_INLINE uint8x16_t narrow_brightness(histeq_color color, LumaWeights weights,
                                           uint8x16x4_t apart) {
    if (color == HISTEQ_COLOR_HSV)
        return brightest(apart);
    const uint8x16_t a = apart.val[0], b = apart.val[1], c = apart.val[2];
    return vcombine_u8(luma(weights, vget_low_u8(a), vget_low_u8(b), vget_low_u8(c)),
                       luma(weights, vget_high_u8(a), vget_high_u8(b), vget_high_u8(c)));
}

/* HSL adds two bytes, and HSI three. */
ALWAYS_INLINE void store_wide_brightness(histeq_color color, uint8x16x4_t apart, uint16_t *to) {
    const bool hsl = color == HISTEQ_COLOR_HSL;
    const uint8x16_t a = hsl ? brightest(apart) : apart.val[0],
                     b = hsl ? darkest(apart) : apart.val[1];
    uint16x8_t low = vaddl_u8(vget_low_u8(a), vget_low_u8(b)), high = vaddl_high_u8(a, b);
    if (!hsl) {
        low = vaddw_u8(low, vget_low_u8(apart.val[2]));
        high = vaddw_high_u8(high, apart.val[2]);
    }
    vst1q_u16(to, low);
    vst1q_u16(to + PIXELS_AT_ONCE / 2, high);
}

ALWAYS_INLINE void brightness_loop(histeq_color color, size_t divisions, size_t channels,
                                   const PixelFormat *format, const uint8_t *pixels, void *levels,
                                   size_t length) {
    const LumaWeights weights = fixed_luma_weights(format);
    size_t i = 0;
    for (; i + PIXELS_AT_ONCE <= length; i += PIXELS_AT_ONCE) {
        const uint8x16x4_t apart = load_channels(pixels + i * channels, channels);
        if (divisions == 1)
            vst1q_u8((uint8_t *)levels + i, narrow_brightness(color, weights, apart));
        else
            store_wide_brightness(color, apart, (uint16_t *)levels + i);
    }
    histeq_brightness8_scalar(format, pixels + i * channels,
                              (char *)levels + i * sample_size(format->level), length - i);
}

#include "color8_template.h"
