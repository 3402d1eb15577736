#include "vector_avx2.h"

#include "kernels/families.h"

/* As many vectors as there are registers for share each load of a slice. */
enum { AT_ONCE = 3 };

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
    for (; i + AT_ONCE * sizeof(Ints) <= length; i += AT_ONCE * sizeof(Ints)) {
        for (size_t line = 0; line < AT_ONCE * sizeof(Ints); line += CACHE_LINE) {
            PREFETCH_AHEAD(levels + i + line);
            PREFETCH_AHEAD(mapped + i + line);
        }
        const Ints *from = (const Ints *)(levels + i);
        Ints index[AT_ONCE], low[AT_ONCE], high[AT_ONCE];
        for (int k = 0; k < AT_ONCE; k++) {
            index[k] = and_ints(_mm256_loadu_si256(from + k), _mm256_set1_epi8(0x7f));
            low[k] = _mm256_shuffle_epi8(slices[0], index[k]);
            high[k] = _mm256_shuffle_epi8(slices[8], index[k]);
        }
        /* Unrolled, compilers regroup the XORs and run out of registers. */
        NO_UNROLL
        for (int s = 1; s < 8; s++)
            for (int k = 0; k < AT_ONCE; k++) {
                index[k] = _mm256_sub_epi8(index[k], _mm256_set1_epi8(16));
                low[k] = _mm256_xor_si256(low[k], _mm256_shuffle_epi8(slices[s], index[k]));
                high[k] = _mm256_xor_si256(high[k], _mm256_shuffle_epi8(slices[s + 8], index[k]));
            }
        for (int k = 0; k < AT_ONCE; k++)
            _mm256_storeu_si256((Ints *)(mapped + i) + k,
                                _mm256_blendv_epi8(low[k], high[k], _mm256_loadu_si256(from + k)));
    }
    histeq_lookup8_scalar(table, levels + i, mapped + i, length - i);
}

void INSTALLER(lookup)(Kernels *kernels) {
    kernels->lookup8 = lookup8;
}
