/* Helpers for 8-bit pixels, written in the operations of the vector header included before. */
#ifndef HISTEQ_SIMD_PIXELS_H
#define HISTEQ_SIMD_PIXELS_H

/* Three vectors of values up to 255, as packed pixels with an empty fourth byte. */
ALWAYS_INLINE Ints pack_colors(const Ints colors[3]) {
    return or_ints(or_ints(colors[0], shift_left(colors[1], 8)), shift_left(colors[2], 16));
}

ALWAYS_INLINE Ints with_alpha_of(Ints pixels, Ints colors) {
    return or_ints(colors, and_ints(pixels, ints(~0xffffff)));
}

#endif
