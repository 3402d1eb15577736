#define ISA scalar
#include "kernels/families.h"

void histeq_install_scalar(Kernels *kernels) {
    install_families(kernels);
}
