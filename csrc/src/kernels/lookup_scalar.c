#define ISA scalar
#include "kernels/families.h"

void histeq_lookup8_scalar(const uint8_t table[256], const uint8_t *levels, uint8_t *mapped,
                           size_t length) {
    UNROLL
    for (size_t i = 0; i < length; i++)
        mapped[i] = table[levels[i]];
}

/* Gathers are no faster than this on some processors, and far slower on others. */
void histeq_lookup16_scalar(const uint16_t *table, size_t entries, const uint16_t *levels,
                            uint16_t *mapped, size_t length) {
    (void)entries;
    UNROLL
    for (size_t i = 0; i < length; i++)
        mapped[i] = table[levels[i]];
}

void INSTALLER(lookup)(Kernels *kernels) {
    kernels->lookup8 = histeq_lookup8_scalar;
    kernels->lookup16 = histeq_lookup16_scalar;
}
