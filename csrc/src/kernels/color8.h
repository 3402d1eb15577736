/* What the 8-bit colour kernels of every instruction set share. */
#ifndef HISTEQ_COLOR8_H
#define HISTEQ_COLOR8_H

#include "kernels/format.h"

enum { LUMA_BITS = 15 };

typedef struct {
    int first, green, third;
} LumaWeights;

/* Blue takes up the rounding, so that white stays white. For BT.601 this gives OpenCV's weights:
 * 9798, 19235 and 3735. */
static inline LumaWeights fixed_luma_weights(const PixelFormat *format) {
    const int one = 1 << LUMA_BITS;
    int red = (int)(format->weights[format->bgr ? 2 : 0] * one + 0.5);
    int green = (int)(format->weights[1] * one + 0.5);
    int blue = one - red - green;
    return format->bgr ? (LumaWeights){blue, green, red} : (LumaWeights){red, green, blue};
}

/* Calls `loop(color, divisions, channels, ...)` with constants for the first three. */
#define SPECIALIZE_COLOR8(format, loop, ...)                                                       \
    do {                                                                                           \
        if ((format)->channels == 3)                                                               \
            SPECIALIZE_MODE(format, loop, 3, __VA_ARGS__)                                          \
        else                                                                                       \
            SPECIALIZE_MODE(format, loop, 4, __VA_ARGS__)                                          \
    } while (0)

#define SPECIALIZE_MODE(format, loop, ...)                                                         \
    switch ((format)->color) {                                                                     \
    case HISTEQ_COLOR_YUV:                                                                         \
        loop(HISTEQ_COLOR_YUV, 1, __VA_ARGS__);                                                    \
        break;                                                                                     \
    case HISTEQ_COLOR_HSL:                                                                         \
        loop(HISTEQ_COLOR_HSL, 2, __VA_ARGS__);                                                    \
        break;                                                                                     \
    case HISTEQ_COLOR_HSV:                                                                         \
        loop(HISTEQ_COLOR_HSV, 1, __VA_ARGS__);                                                    \
        break;                                                                                     \
    case HISTEQ_COLOR_HSI:                                                                         \
        loop(HISTEQ_COLOR_HSI, 3, __VA_ARGS__);                                                    \
        break;                                                                                     \
    default:                                                                                       \
        loop(HISTEQ_COLOR_LUMA, 1, __VA_ARGS__);                                                   \
    }

#endif
