#define ISA scalar
#include "kernels/families.h"

#define COUNT_WHERE(counts, Key, relation)                                                         \
    for (size_t start = 0; counts && start < length; start += TAP_BLOCK) {                         \
        const Key *centre = (const Key *)comparison->centres + start;                              \
        uint8_t found[TAP_BLOCK] = {0};                                                            \
        for (size_t t = 0; t < comparison->tap_count; t++) {                                       \
            const Key *tap = (const Key *)comparison->taps[t] + start;                             \
            for (size_t i = 0; i < TAP_BLOCK; i++)                                                 \
                found[i] = (uint8_t)(found[i] + (tap[i] relation centre[i]));                      \
        }                                                                                          \
        for (size_t i = 0; i < TAP_BLOCK; i++)                                                     \
            counts[start + i] = (comparison->adds ? counts[start + i] : 0) + found[i];             \
    }

static void compare(const Comparison *comparison, uint32_t *less, uint32_t *greater,
                    size_t length) {
    if (comparison->bits == 8) {
        COUNT_WHERE(less, int8_t, <)
        COUNT_WHERE(greater, int8_t, >)
    } else {
        COUNT_WHERE(less, int16_t, <)
        COUNT_WHERE(greater, int16_t, >)
    }
}

void INSTALLER(compare)(Kernels *kernels) {
    kernels->compared_at_once = 16; /* by the compiler, on any 64-bit processor */
    kernels->compare = compare;
}
