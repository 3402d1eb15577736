/* The operations of kernels/sixteen_scalar.h in NEON: two vectors of narrow counts, or four of
 * wide.
 */
#ifndef HISTEQ_SIXTEEN_NEON_H
#define HISTEQ_SIXTEEN_NEON_H

#include <arm_neon.h>

#include "common.h"

#define ISA neon

typedef struct {
    uint16x8_t parts[2];
} Sixteen16;

typedef struct {
    uint32x4_t parts[4];
} Sixteen32;

#define PER_PART(bits) (128 / bits)

#define DEFINE_PARTWISE(bits, name, parameters, part)                                              \
    ALWAYS_INLINE Sixteen##bits name##bits parameters {                                            \
        Sixteen##bits result;                                                                      \
        UNROLL                                                                                     \
        for (size_t p = 0; p < COUNT_OF(result.parts); p++)                                        \
            result.parts[p] = part;                                                                \
        return result;                                                                             \
    }

#define DEFINE_ON_TWO(bits, name, instruction)                                                     \
    DEFINE_PARTWISE(bits, name, (Sixteen##bits a, Sixteen##bits b),                                \
                    instruction##_u##bits(a.parts[p], b.parts[p]))

#define DEFINE_SIXTEEN(bits)                                                                       \
    DEFINE_PARTWISE(bits, all, (uint32_t count), vdupq_n_u##bits((uint##bits##_t)count))           \
    DEFINE_PARTWISE(bits, load, (const uint##bits##_t *from),                                      \
                    vld1q_u##bits(from + p * PER_PART(bits)))                                      \
    DEFINE_ON_TWO(bits, plus, vaddq)                                                               \
    DEFINE_ON_TWO(bits, minus, vsubq)                                                              \
    DEFINE_ON_TWO(bits, lesser, vminq)                                                             \
    DEFINE_ON_TWO(bits, masked, vandq)                                                             \
    ALWAYS_INLINE void store##bits(uint##bits##_t *to, Sixteen##bits counts) {                     \
        UNROLL                                                                                     \
        for (size_t p = 0; p < COUNT_OF(counts.parts); p++)                                        \
            vst1q_u##bits(to + p * PER_PART(bits), counts.parts[p]);                               \
    }                                                                                              \
    ALWAYS_INLINE uint##bits##_t sum##bits(Sixteen##bits counts) {                                 \
        UNROLL                                                                                     \
        for (size_t p = 1; p < COUNT_OF(counts.parts); p++)                                        \
            counts.parts[0] = vaddq_u##bits(counts.parts[0], counts.parts[p]);                     \
        return vaddvq_u##bits(counts.parts[0]);                                                    \
    }                                                                                              \
    ALWAYS_INLINE void sum_four##bits(const Sixteen##bits four[4], uint##bits##_t sums[4]) {       \
        UNROLL                                                                                     \
        for (size_t k = 0; k < 4; k++)                                                             \
            sums[k] = sum##bits(four[k]);                                                          \
    }

DEFINE_SIXTEEN(16)
DEFINE_SIXTEEN(32)

#define load_narrow16 load16
DEFINE_PARTWISE(32, load_narrow, (const uint16_t *from),
                vmovl_u16(vld1_u16(from + p * PER_PART(32))))

#endif
