/* The little that the C tests need. */
#ifndef HISTEQ_CHECK_H
#define HISTEQ_CHECK_H

#include <stdio.h>
#include <stdlib.h>

#include "common.h"

#define CHECK(condition)                                                                           \
    do {                                                                                           \
        if (!(condition)) {                                                                        \
            fprintf(stderr, "%s:%d: failed: %s\n", __FILE__, __LINE__, #condition);                \
            exit(EXIT_FAILURE);                                                                    \
        }                                                                                          \
    } while (0)

/* The same numbers on every run and platform. */
static inline unsigned random_below(size_t limit) {
    static uint64_t state = 2001;
    state = state * 6364136223846793005u + 1442695040888963407u;
    return (unsigned)((state >> 33) % limit);
}

#endif
