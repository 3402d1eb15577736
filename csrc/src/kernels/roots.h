/* Roots by Newton's method. Unlike the C library's, these can be vectorised, and they give the same
 * bits everywhere. Arguments must be positive and within the range of a float. */
#ifndef HISTEQ_ROOTS_H
#define HISTEQ_ROOTS_H

#include <string.h>

#include "common.h"

/* x to the power -1 / degree, within 4%: a float's bits are nearly its logarithm. */
ALWAYS_INLINE double guess_inverse_root(double x, int degree) {
    const float bits_of_one = 0x3f780000;
    float value = (float)x;
    int32_t bits;
    memcpy(&bits, &value, sizeof bits);
    bits = (int32_t)(bits_of_one + (bits_of_one - (float)bits) * (1.0f / (float)degree));
    memcpy(&value, &bits, sizeof value);
    return value;
}

ALWAYS_INLINE double cube_root(double x) {
    double r = guess_inverse_root(x, 3), third = x * (1.0 / 3);
    UNROLL
    for (int step = 0; step < 4; step++)
        r = r * (4.0 / 3) - (third * r) * r * (r * r);
    return x * r * r;
}

/* x to the power 2.4. */
ALWAYS_INLINE double power_12_5(double x) {
    double r = guess_inverse_root(x, 5), fifth = x * 0.2;
    UNROLL
    for (int step = 0; step < 4; step++)
        r = r * 1.2 - (fifth * (r * r)) * ((r * r) * (r * r));
    double root = x * r;
    return root * root * root;
}

#endif
