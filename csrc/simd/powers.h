/* Logarithms and powers of floats. Include a vector header first. The polynomials are least-squares
 * fits at Chebyshev points: the logarithm is within 4e-7, and the power within 2e-7 of itself. */
#ifndef HISTEQ_SIMD_POWERS_H
#define HISTEQ_SIMD_POWERS_H

/* `constant + x * (terms[0] + x * (terms[1] + ...))` */
ALWAYS_INLINE Floats polynomial(Floats constant, const float *terms, size_t count, Floats x) {
    Floats sum = floats(terms[count - 1]);
    UNROLL
    for (size_t k = count - 1; k > 0; k--)
        sum = multiply_add(sum, x, floats(terms[k - 1]));
    return multiply_add(sum, x, constant);
}

/* Of a positive, normal number. */
ALWAYS_INLINE Floats log2_floats(Floats x) {
    static const float terms[] = {1.44270101f,  -0.721368393f, 0.480402376f, -0.359203948f,
                                  0.298260398f, -0.270926707f, 0.165175347f};
    /* Counting from the root of a half leaves a fraction on either side of 1. */
    const int root_half = 0x3f3504f3, one = 0x3f800000;
    const Ints bits = add_ints(bits_of(x), ints(one - root_half));
    const Floats exponent = to_floats(add_ints(shift_right(bits, 23), ints(-127)));
    const Floats fraction = from_bits(add_ints(and_ints(bits, ints(0x7fffff)), ints(root_half)));
    return polynomial(exponent, terms, COUNT_OF(terms), subtract(fraction, floats(1)));
}

/* Of a number from -125 to 125. */
ALWAYS_INLINE Floats exp2_floats(Floats x) {
    static const float terms[] = {0.693146856f, 0.24022238f, 0.0555089295f, 0.00967169794f,
                                  0.00132186725f};
    const Ints whole = round_floats(x);
    const Floats rest = subtract(x, to_floats(whole));
    const Floats power = polynomial(floats(1), terms, COUNT_OF(terms), rest);
    return from_bits(add_ints(bits_of(power), shift_left(whole, 23)));
}

#endif
