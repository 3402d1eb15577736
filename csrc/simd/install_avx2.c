#define ISA avx2
#include "kernels/families.h"

void histeq_install_avx2(Kernels *kernels) {
    install_families(kernels);
}
