/* Every SIMD kernel agrees with its plain C twin, at any length and alignment. */
#include "twins.h"

enum { SKIPPED = 77 };

static void check_instruction_set(const char *name, const Kernels *kernels) {
    const Kernels *const twins[2] = {histeq_kernels_for(SIMD_SCALAR), kernels};
    for (size_t length = 0; length < 1100; length += length < 200 ? 1 : 37) {
        check_point_kernels(twins, length);
        check_sample_kernels(twins, length);
        check_local_kernels(twins, length);
        check_transfer_kernels(twins, length);
    }
    check_every_brightness(twins);
    printf("%s agrees with plain C\n", name);
}

int main(void) {
#ifdef EMULATED_AVX512
    Kernels emulated = *histeq_kernels_for(SIMD_SCALAR);
    histeq_install_avx512(&emulated);
    emulated.lookup8 = histeq_lookup8_avx512;
    check_instruction_set("emulated avx512", &emulated);
    emulated = *histeq_kernels_for(SIMD_SCALAR);
    emulated.lookup8 = histeq_lookup8_avx512vbmi;
    check_instruction_set("emulated avx512 with VBMI", &emulated);
    return EXIT_SUCCESS;
#else
    int status = SKIPPED;
    for (int simd = SIMD_SCALAR + 1; simd < SIMD_COUNT; simd++)
        if (histeq_kernels_for((Simd)simd)) {
            check_instruction_set(histeq_simd_name((Simd)simd), histeq_kernels_for((Simd)simd));
            status = EXIT_SUCCESS;
        }
    return status;
#endif
}
