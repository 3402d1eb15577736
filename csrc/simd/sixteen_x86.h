/* The operations of kernels/sixteen_scalar.h in 256-bit vectors, which sixteen narrow counts fill.
 */
#ifndef HISTEQ_SIXTEEN_X86_H
#define HISTEQ_SIXTEEN_X86_H

#include <immintrin.h>

#include "common.h"

typedef __m256i Sixteen16;

#define all16(count) _mm256_set1_epi16((short)(count))
#define load16(from) _mm256_loadu_si256((const __m256i *)(from))
#define load_narrow16 load16
#define store16(to, counts) _mm256_storeu_si256((__m256i *)(to), counts)
#define plus16 _mm256_add_epi16
#define minus16 _mm256_sub_epi16
#define lesser16 _mm256_min_epu16
#define masked16 _mm256_and_si256

/* Interleaving two vectors and adding the halves leaves each with half as many terms. */
#define FOLD(add, bits, a, b) add(_mm256_unpacklo_epi##bits(a, b), _mm256_unpackhi_epi##bits(a, b))

ALWAYS_INLINE void sum_four16(const Sixteen16 four[4], uint16_t sums[4]) {
    const __m256i first = FOLD(plus16, 16, four[0], four[1]);
    const __m256i second = FOLD(plus16, 16, four[2], four[3]);
    const __m256i all = FOLD(plus16, 32, first, second);
    const __m128i two =
        _mm_add_epi16(_mm256_castsi256_si128(all), _mm256_extracti128_si256(all, 1));
    _mm_storel_epi64((__m128i *)sums, _mm_add_epi16(two, _mm_unpackhi_epi64(two, two)));
}

typedef struct {
    __m256i low, high;
} Sixteen32;

ALWAYS_INLINE Sixteen32 all32(uint32_t count) {
    return (Sixteen32){_mm256_set1_epi32((int)count), _mm256_set1_epi32((int)count)};
}

ALWAYS_INLINE Sixteen32 load32(const uint32_t *from) {
    return (Sixteen32){load16(from), load16(from + 8)};
}

ALWAYS_INLINE Sixteen32 load_narrow32(const uint16_t *from) {
    return (Sixteen32){_mm256_cvtepu16_epi32(_mm_loadu_si128((const __m128i *)from)),
                       _mm256_cvtepu16_epi32(_mm_loadu_si128((const __m128i *)(from + 8)))};
}

ALWAYS_INLINE void store32(uint32_t *to, Sixteen32 counts) {
    store16(to, counts.low);
    store16(to + 8, counts.high);
}

#define DEFINE_ON_HALVES(name, operation)                                                          \
    ALWAYS_INLINE Sixteen32 name(Sixteen32 a, Sixteen32 b) {                                       \
        return (Sixteen32){operation(a.low, b.low), operation(a.high, b.high)};                    \
    }
DEFINE_ON_HALVES(plus32, _mm256_add_epi32)
DEFINE_ON_HALVES(minus32, _mm256_sub_epi32)
DEFINE_ON_HALVES(lesser32, _mm256_min_epu32)
DEFINE_ON_HALVES(masked32, _mm256_and_si256)

ALWAYS_INLINE void sum_four32(const Sixteen32 four[4], uint32_t sums[4]) {
    __m256i eight[4];
    for (size_t k = 0; k < 4; k++)
        eight[k] = _mm256_add_epi32(four[k].low, four[k].high);
    const __m256i first = FOLD(_mm256_add_epi32, 32, eight[0], eight[1]);
    const __m256i second = FOLD(_mm256_add_epi32, 32, eight[2], eight[3]);
    const __m256i all = FOLD(_mm256_add_epi32, 64, first, second);
    _mm_storeu_si128((__m128i *)sums,
                     _mm_add_epi32(_mm256_castsi256_si128(all), _mm256_extracti128_si256(all, 1)));
}

#endif
