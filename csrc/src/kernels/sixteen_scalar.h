/* Sixteen counts as one value: a node of a tree, or a sixteenth of a histogram. Names end in the
 * bits of a count. Sums wrap, so a difference may be taken in any order. */
#ifndef HISTEQ_SIXTEEN_SCALAR_H
#define HISTEQ_SIXTEEN_SCALAR_H

#include "common.h"

#define ISA scalar

/* Left as a loop, each is vectorised. Unrolled first, it is slower and slow to compile. */
#define DEFINE_LANEWISE(bits, name, parameters, lane)                                              \
    ALWAYS_INLINE Sixteen##bits name##bits parameters {                                            \
        Sixteen##bits result;                                                                      \
        NO_UNROLL                                                                                  \
        for (size_t i = 0; i < 16; i++)                                                            \
            result.at[i] = (uint##bits##_t)(lane);                                                 \
        return result;                                                                             \
    }

#define DEFINE_SIXTEEN(bits)                                                                       \
    typedef struct {                                                                               \
        uint##bits##_t at[16];                                                                     \
    } Sixteen##bits;                                                                               \
    DEFINE_LANEWISE(bits, all, (uint32_t count), count)                                            \
    DEFINE_LANEWISE(bits, load, (const uint##bits##_t *from), from[i])                             \
    DEFINE_LANEWISE(bits, load_narrow, (const uint16_t *from), from[i])                            \
    DEFINE_LANEWISE(bits, plus, (Sixteen##bits a, Sixteen##bits b), a.at[i] + b.at[i])             \
    DEFINE_LANEWISE(bits, minus, (Sixteen##bits a, Sixteen##bits b), a.at[i] - b.at[i])            \
    DEFINE_LANEWISE(bits, lesser, (Sixteen##bits a, Sixteen##bits b), MIN(a.at[i], b.at[i]))       \
    DEFINE_LANEWISE(bits, masked, (Sixteen##bits a, Sixteen##bits b), a.at[i] & b.at[i])           \
    ALWAYS_INLINE void store##bits(uint##bits##_t *to, Sixteen##bits counts) {                     \
        for (size_t i = 0; i < 16; i++)                                                            \
            to[i] = counts.at[i];                                                                  \
    }                                                                                              \
    /* The sum of each of four. */                                                                 \
    ALWAYS_INLINE void sum_four##bits(const Sixteen##bits four[4], uint##bits##_t sums[4]) {       \
        for (size_t k = 0; k < 4; k++) {                                                           \
            sums[k] = 0;                                                                           \
            for (size_t i = 0; i < 16; i++)                                                        \
                sums[k] = (uint##bits##_t)(sums[k] + four[k].at[i]);                               \
        }                                                                                          \
    }

DEFINE_SIXTEEN(16)
DEFINE_SIXTEEN(32)

#endif
