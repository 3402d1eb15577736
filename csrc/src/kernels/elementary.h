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

/* `terms[0] + terms[1] * x + ...`, in two halves that need not wait for each other. */
ALWAYS_INLINE double series(const double *terms, size_t count, double x) {
    double halves[2] = {terms[count - 1], terms[count - 2]};
    UNROLL
    for (size_t k = 2; k < count; k++)
        halves[k % 2] = halves[k % 2] * (x * x) + terms[count - 1 - k];
    return halves[(count - 1) % 2] + halves[count % 2] * x;
}

/* With a power of two taken out, x is (1 + s) / (1 - s), whose logarithm is a short series in s.
 * If it is `rough`, this and the next have 12 digits. */
ALWAYS_INLINE double logarithm_of(double x, bool rough) {
    static const double terms[] = {2.0,      2.0 / 3,  2.0 / 5,  2.0 / 7,  2.0 / 9,
                                   2.0 / 11, 2.0 / 13, 2.0 / 15, 2.0 / 17, 2.0 / 19};
    const float raised = (float)(x > 1e-30 ? x : 1e-30) * 1.4142135f;
    int32_t bits;
    memcpy(&bits, &raised, sizeof bits);
    const int32_t exponent = (bits >> 23) - 127;
    const double near_one = x * power_of_two(-exponent), s = (near_one - 1) / (near_one + 1);
    return exponent * LN2 + s * series(terms, rough ? 7 : COUNT_OF(terms), s * s);
}

/* Saturates at e to the power 80, either way. */
ALWAYS_INLINE double exponential_of(double x, bool rough) {
    static const double terms[] = {1,
                                   1,
                                   1.0 / 2,
                                   1.0 / 6,
                                   1.0 / 24,
                                   1.0 / 120,
                                   1.0 / 720,
                                   1.0 / 5040,
                                   1.0 / 40320,
                                   1.0 / 362880,
                                   1.0 / 3628800,
                                   1.0 / 39916800,
                                   1.0 / 479001600};
    x = x > -80 ? MIN(x, 80) : -80;
    const int32_t exponent = (int32_t)(x * (1 / LN2) + 128.5) - 128;
    return series(terms, rough ? 11 : COUNT_OF(terms), x - exponent * LN2) * power_of_two(exponent);
}

#define logarithm(x) logarithm_of(x, false)
#define exponential(x) exponential_of(x, false)

#endif
