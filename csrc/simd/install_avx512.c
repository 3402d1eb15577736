#define ISA avx512
#include "kernels/families.h"

void histeq_install_avx512(Kernels *kernels) {
    install_families(kernels);
}
