/* Compares a block of centres with each neighbour at once. Include a vector header first. */
#include "kernels/families.h"

/* With more, the counts no longer stay in AVX2's registers. */
enum { VECTORS = 2, BLOCK_BYTES = VECTORS * sizeof(Ints) };

ALWAYS_INLINE Ints count_less(unsigned bits, Ints counts, Ints a, Ints b) {
    return bits == 8 ? count_bytes_less(counts, a, b) : count_halves_less(counts, a, b);
}

ALWAYS_INLINE void widen(unsigned bits, bool adds, const Ints found[VECTORS], uint32_t *counts) {
    union {
        uint8_t bytes[BLOCK_BYTES];
        uint16_t halves[BLOCK_BYTES / 2];
    } narrow;
    for (size_t k = 0; k < VECTORS; k++)
        store_ints(narrow.bytes + k * sizeof(Ints), found[k]);
    for (size_t i = 0; i < BLOCK_BYTES * 8 / bits; i += LANES) {
        const Ints wide = bits == 8 ? load_u8(narrow.bytes + i) : load_u16(narrow.halves + i);
        store_ints(counts + i, adds ? add_ints(load_ints(counts + i), wide) : wide);
    }
}

ALWAYS_INLINE void compare_row(unsigned bits, bool wants_less, bool wants_greater,
                               const Comparison *comparison, uint32_t *less, uint32_t *greater,
                               size_t length) {
    const bool adds = comparison->adds;
    for (size_t i = 0; i < length; i += BLOCK_BYTES * 8 / bits) {
        const size_t offset = i * bits / 8;
        Ints centre[VECTORS], under[VECTORS], over[VECTORS];
        for (size_t k = 0; k < VECTORS; k++) {
            centre[k] = load_ints((const char *)comparison->centres + offset + k * sizeof(Ints));
            under[k] = over[k] = ints(0);
        }
        UNROLL_BY_4
        for (size_t t = 0; t < comparison->tap_count; t++)
            for (size_t k = 0; k < VECTORS; k++) {
                const Ints tap =
                    load_once((const char *)comparison->taps[t] + offset + k * sizeof(Ints));
                if (wants_less)
                    under[k] = count_less(bits, under[k], tap, centre[k]);
                if (wants_greater)
                    over[k] = count_less(bits, over[k], centre[k], tap);
            }
        if (wants_less)
            widen(bits, adds, under, less + i);
        if (wants_greater)
            widen(bits, adds, over, greater + i);
    }
}

#define SPECIALIZE(bits, ...)                                                                      \
    (!greater ? compare_row(bits, true, false, __VA_ARGS__)                                        \
     : !less  ? compare_row(bits, false, true, __VA_ARGS__)                                        \
              : compare_row(bits, true, true, __VA_ARGS__))

static void compare(const Comparison *comparison, uint32_t *less, uint32_t *greater,
                    size_t length) {
    if (comparison->bits == 8)
        SPECIALIZE(8, comparison, less, greater, length);
    else
        SPECIALIZE(16, comparison, less, greater, length);
}

void INSTALLER(compare)(Kernels *kernels) {
    kernels->compare = compare;
    kernels->compared_at_once = sizeof(Ints);
}
