/* What the band kernels of every instruction set share. */
#ifndef HISTEQ_BANDS_H
#define HISTEQ_BANDS_H

#include "kernels/window.h"

/* When one key replaces another, only the counts between the two change, each by one. */
typedef struct {
    uint8_t low[BAND], width[BAND], step[BAND];
    size_t first, end; /* the keys that take in all of them */
} Changes;

/* Also moves the counts of all keys, which alone tell the greatest key from none. */
ALWAYS_INLINE void find_changes(Changes *restrict changes, Band *restrict band, BandRow entering,
                                BandRow leaving) {
    uint8_t lowest = UINT8_MAX, highest = 0;
    NO_UNROLL
    for (size_t x = 0; x < BAND; x++) {
        const uint8_t in = entering.keys[x], out = leaving.keys[x];
        const uint8_t low = MIN(in, out), high = MAX(in, out);
        changes->low[x] = low;
        changes->width[x] = (uint8_t)(high - low);
        changes->step[x] = (uint8_t)(-(in != low) | 1);
        /* Absent keys stay the same, and so widen nothing. */
        const uint8_t to = (uint8_t)(high & -(in != out));
        lowest = MIN(lowest, low);
        highest = MAX(highest, to);
    }
    changes->first = lowest;
    changes->end = highest;
    uint8_t *totals = band->below[BAND_KEYS];
    for (size_t x = 0; x < BAND; x++)
        totals[x] = (uint8_t)(totals[x] - entering.present[x] + leaving.present[x]);
}

#endif
