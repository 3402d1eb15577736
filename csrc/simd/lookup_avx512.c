#include "vector_avx512.h"

#include "kernels/families.h"

/* Each 16-bit lane of the table holds the entries of two levels, 128 apart. A permute reads two of
 * its four registers, and the next bit of the level picks the pair. */
ALWAYS_INLINE Ints entry_pairs(const Ints quarters[4], Ints levels) {
    return _mm512_mask_blend_epi16(_mm512_test_epi16_mask(levels, _mm512_set1_epi16(64)),
                                   _mm512_permutex2var_epi16(quarters[0], levels, quarters[1]),
                                   _mm512_permutex2var_epi16(quarters[2], levels, quarters[3]));
}

void histeq_lookup8_avx512(const uint8_t table[256], const uint8_t *levels, uint8_t *mapped,
                           size_t length) {
    Ints quarters[4];
    for (size_t q = 0; q < 4; q++) {
        const Ints low = _mm512_cvtepu8_epi16(_mm256_loadu_si256((const __m256i *)table + q));
        const Ints high = _mm512_cvtepu8_epi16(_mm256_loadu_si256((const __m256i *)table + 4 + q));
        quarters[q] = or_ints(low, _mm512_slli_epi16(high, 8));
    }

    const __mmask64 odd_bytes = 0xaaaaaaaaaaaaaaaa;
    size_t i = 0;
    for (; i + sizeof(Ints) <= length; i += sizeof(Ints)) {
        PREFETCH_AHEAD(levels + i);
        PREFETCH_AHEAD(mapped + i);
        const Ints level = load_ints(levels + i);
        const Ints even = entry_pairs(quarters, level);
        const Ints odd = entry_pairs(quarters, _mm512_srli_epi16(level, 8));
        const Ints low = _mm512_mask_blend_epi8(odd_bytes, even, _mm512_slli_epi16(odd, 8));
        const Ints high = _mm512_mask_blend_epi8(odd_bytes, _mm512_srli_epi16(even, 8), odd);
        store_ints(mapped + i, _mm512_mask_blend_epi8(_mm512_movepi8_mask(level), low, high));
    }
    histeq_lookup8_scalar(table, levels + i, mapped + i, length - i);
}

void INSTALLER(lookup)(Kernels *kernels) {
    kernels->lookup8 =
        histeq_processor_permutes_bytes() ? histeq_lookup8_avx512vbmi : histeq_lookup8_avx512;
}
