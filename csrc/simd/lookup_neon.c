#include "vector_neon.h"

#include "kernels/families.h"

enum { QUARTER = sizeof(uint8x16x4_t) };

/* The table fills sixteen registers, and one instruction reads four. It gives 0 for an index beyond
 * them, so each level gets something from its own quarter alone. */
static void lookup8(const uint8_t table[256], const uint8_t *levels, uint8_t *mapped,
                    size_t length) {
    /* GCC keeps these in registers only if they are not an array. */
    const uint8x16x4_t first = vld1q_u8_x4(table), second = vld1q_u8_x4(table + QUARTER),
                       third = vld1q_u8_x4(table + 2 * QUARTER),
                       fourth = vld1q_u8_x4(table + 3 * QUARTER);
    size_t i = 0;
    for (; i + sizeof(uint8x16_t) <= length; i += sizeof(uint8x16_t)) {
        const uint8x16_t level = vld1q_u8(levels + i);
#define LOOK_UP(quarter, q) vqtbl4q_u8(quarter, vsubq_u8(level, vdupq_n_u8(q *QUARTER)))
        vst1q_u8(mapped + i, vorrq_u8(vorrq_u8(LOOK_UP(first, 0), LOOK_UP(second, 1)),
                                      vorrq_u8(LOOK_UP(third, 2), LOOK_UP(fourth, 3))));
    }
    histeq_lookup8_scalar(table, levels + i, mapped + i, length - i);
}

void INSTALLER(lookup)(Kernels *kernels) {
    kernels->lookup8 = lookup8;
}
