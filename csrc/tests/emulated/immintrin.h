/* Stands in for the compiler's header, so that the AVX-512 kernels can be tested on any processor.
 */
#define SIMDE_ENABLE_NATIVE_ALIASES
#include <simde/x86/avx512.h>

/* What SIMDe lacks. */
#ifndef _mm512_cvtepu8_epi32
#define _mm512_cvtepu8_epi32(bytes) _mm512_cvtepu16_epi32(_mm256_cvtepu8_epi16(bytes))
#endif
