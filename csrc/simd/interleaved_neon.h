/* Sixteen 8-bit pixels as a vector for each channel, which NEON loads and stores in one step. */
#ifndef HISTEQ_INTERLEAVED_NEON_H
#define HISTEQ_INTERLEAVED_NEON_H

#include "vector_neon.h"

enum { PIXELS_AT_ONCE = sizeof(uint8x16_t) };

/* With three channels, the fourth vector is unspecified on loading and ignored on storing. */
ALWAYS_INLINE uint8x16x4_t load_channels(const uint8_t *from, size_t channels) {
    if (channels == 4)
        return vld4q_u8(from);
    const uint8x16x3_t three = vld3q_u8(from);
    uint8x16x4_t four;
    for (size_t c = 0; c < 4; c++)
        four.val[c] = three.val[c % 3];
    return four;
}

ALWAYS_INLINE void store_channels(uint8_t *to, size_t channels, uint8x16x4_t four) {
    if (channels == 4) {
        vst4q_u8(to, four);
        return;
    }
    uint8x16x3_t three;
    for (size_t c = 0; c < 3; c++)
        three.val[c] = four.val[c];
    vst3q_u8(to, three);
}

#endif
