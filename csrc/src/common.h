/* Small things that the whole core uses. */
#ifndef HISTEQ_COMMON_H
#define HISTEQ_COMMON_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "histeq.h"

/* ALWAYS_INLINE marks a loop whose callers pass constants, so that each gets its own copy. */
#if defined(_MSC_VER) && !defined(__clang__)
#define ALWAYS_INLINE static __forceinline
#define PREFETCH(address) ((void)0)
#define UNROLL
#define NO_UNROLL
#else
#define ALWAYS_INLINE static inline __attribute__((always_inline))
#define PREFETCH(address) __builtin_prefetch((const void *)(address))
#define UNROLL _Pragma("GCC unroll 32")
#define NO_UNROLL _Pragma("GCC unroll 1")
#endif

#define MIN(a, b) ((a) < (b) ? (a) : (b))
#define MAX(a, b) ((a) > (b) ? (a) : (b))
/* NaN passes through. */
#define CLAMP(x, low, high) ((x) < (low) ? (low) : (x) > (high) ? (high) : (x))
#define COUNT_OF(array) (sizeof(array) / sizeof *(array))

/* Added before truncating, this rounds halves up even when they were computed a little short. */
#define ROUNDING_HALF (0.5 + 1e-9)

enum { CACHE_LINE = 64 };

static inline size_t divide_up(size_t value, size_t divisor) {
    return value / divisor + (value % divisor != 0);
}

static inline size_t round_up(size_t value, size_t multiple) {
    return divide_up(value, multiple) * multiple;
}

#endif
