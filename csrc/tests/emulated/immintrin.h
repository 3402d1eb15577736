/* Stands in for the compiler's header, so that the AVX-512 kernels can be tested on any processor.
 */
#define SIMDE_ENABLE_NATIVE_ALIASES
#include <simde/x86/avx512.h>

/* What SIMDe lacks. */
#ifndef _mm512_cvtepu8_epi32
#define _mm512_cvtepu8_epi32(bytes) _mm512_cvtepu16_epi32(_mm256_cvtepu8_epi16(bytes))
#endif

#ifndef _mm512_cvtps_pd
#define _mm512_cvtps_pd(floats)                                                                    \
    _mm512_insertf64x4(_mm512_castpd256_pd512(_mm256_cvtps_pd(_mm256_castps256_ps128(floats))),    \
                       _mm256_cvtps_pd(_mm256_extractf128_ps(floats, 1)), 1)
#endif

#ifndef _mm512_i32gather_epi32
#include <string.h>
static inline __m512i _mm512_i32gather_epi32(__m512i indices, const void *table, int scale) {
    int32_t lanes[16];
    _mm512_storeu_si512(lanes, indices);
    for (size_t lane = 0; lane < 16; lane++)
        memcpy(&lanes[lane], (const char *)table + lanes[lane] * scale, sizeof *lanes);
    return _mm512_loadu_si512(lanes);
}
#endif
