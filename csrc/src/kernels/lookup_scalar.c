#define ISA scalar
#include "kernels/families.h"

void histeq_lookup8_scalar(const uint8_t table[256], const uint8_t *levels, uint8_t *mapped,
                           size_t length) {
    UNROLL
    for (size_t i = 0; i < length; i++)
        mapped[i] = table[levels[i]];
}

void INSTALLER(lookup)(Kernels *kernels) {
    kernels->lookup8 = histeq_lookup8_scalar;
}
