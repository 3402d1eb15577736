/* Roots, logarithms and exponentials. Unlike the C library's, these can be vectorised, and they
 * give the same bits everywhere. They serve positive numbers within the range of a float. */
#ifndef HISTEQ_ELEMENTARY_H
#define HISTEQ_ELEMENTARY_H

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

/* This and the next refine the guess by Newton's method. */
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

#define LN2 0.69314718055994530942

ALWAYS_INLINE double power_of_two(int32_t exponent) {
    const int32_t bits = (exponent + 127) * (1 << 23);
    float value;
    memcpy(&value, &bits, sizeof value);
    return value;
}

/* With a power of two taken out, x is (1 + s) / (1 - s), whose logarithm is a short series in s. */
ALWAYS_INLINE double logarithm(double x) {
    const float raised = (float)(x > 1e-30 ? x : 1e-30) * 1.4142135f;
    int32_t bits;
    memcpy(&bits, &raised, sizeof bits);
    const int32_t exponent = (bits >> 23) - 127;
    const double near_one = x * power_of_two(-exponent), s = (near_one - 1) / (near_one + 1);
    double series = 0;
    UNROLL
    for (int n = 19; n > 0; n -= 2)
        series = series * (s * s) + 2.0 / n;
    return exponent * LN2 + s * series;
}

/* Saturates at e to the power 80, either way. */
ALWAYS_INLINE double exponential(double x) {
    x = x > -80 ? MIN(x, 80) : -80;
    const int32_t exponent = (int32_t)(x * (1 / LN2) + 128.5) - 128;
    const double rest = x - exponent * LN2;
    double series = 1;
    UNROLL
    for (int n = 12; n > 0; n--)
        series = 1 + series * (rest * (1.0 / n));
    return series * power_of_two(exponent);
}

#endif
