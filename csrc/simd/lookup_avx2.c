#include "vector_avx2.h"

#include "kernels/families.h"

/* A shuffle looks up 16 entries, and gives 0 for a negative index. Taking 16 from the index at each
 * step leaves a level's own slice of the table and those before it. Each slice is stored XORed with
 * the one before, so XORing what they give leaves the level's own entry. The two halves of the
 * table share their indices, and the level's top bit then picks between them. */
static void lookup8(const uint8_t table[256], const uint8_t *levels, uint8_t *mapped,
                    size_t length) {
    Ints slices[16];
    for (int s = 0; s < 16; s++)
        slices[s] = _mm256_broadcastsi128_si256(_mm_loadu_si128((const __m128i *)table + s));
    for (int s = 15; s > 0; s--)
        if (s != 8)
            slices[s] = _mm256_xor_si256(slices[s], slices[s - 1]);

    size_t i = 0;
    for (; i + sizeof(Ints) <= length; i += sizeof(Ints)) {
        Ints level = _mm256_loadu_si256((const Ints *)(levels + i));
        Ints index = and_ints(level, _mm256_set1_epi8(0x7f));
        Ints low = _mm256_setzero_si256(), high = low;
        UNROLL
        for (int s = 0; s < 8; s++) {
            low = _mm256_xor_si256(low, _mm256_shuffle_epi8(slices[s], index));
            high = _mm256_xor_si256(high, _mm256_shuffle_epi8(slices[s + 8], index));
            index = _mm256_subs_epi8(index, _mm256_set1_epi8(16));
        }
        _mm256_storeu_si256((Ints *)(mapped + i), _mm256_blendv_epi8(low, high, level));
    }
    histeq_lookup8_scalar(table, levels + i, mapped + i, length - i);
}

void INSTALLER(lookup)(Kernels *kernels) {
    kernels->lookup8 = lookup8;
}
