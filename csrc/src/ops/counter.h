/* One thread's tally of one plane. Counting is bound by how fast counters in memory can be
 * incremented, which SIMD does not help, so this is plain C on every processor. */
#ifndef HISTEQ_COUNTER_H
#define HISTEQ_COUNTER_H

#include "kernels/format.h"

/* The most levels that one counter can take. */
#define COUNTER_CAPACITY ((size_t)UINT32_MAX)

typedef struct {
    SampleType type;
    size_t bins;
    size_t copies, pitch; /* of the table */
    uint32_t *table;
    uint32_t *pairs; /* null unless 8-bit levels may be counted two at a time */
} Counter;

/* For integer levels below `bins`, or for doubles in `bins` bins. `expected` is about how many will
 * come. False if memory runs out; closing is safe even then. */
bool histeq_open_counter(Counter *counter, SampleType type, size_t bins, size_t expected);
void histeq_close_counter(Counter *counter);

/* Counts the levels at which `measured` is nonzero, or all if it is null. */
void histeq_count_levels(Counter *counter, const void *levels, const uint8_t *measured,
                         size_t length);

/* Adds the tally to `counts`, each level to its nearest bin, after which it can only be closed. */
void histeq_drain_counter(Counter *counter, uint64_t *counts, size_t bins);

#endif
