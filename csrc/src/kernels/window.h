/* The kernels of the sliding window. They work on keys: whole levels, or the bins of any others. */
#ifndef HISTEQ_WINDOW_KERNELS_H
#define HISTEQ_WINDOW_KERNELS_H

#include "kernels/format.h"
#include "kernels/tree.h"

/* What each window along a row holds. Counts are below 2^31. */
typedef struct {
    uint32_t *total; /* measured pixels */
    uint32_t *below; /* those with a lower key than the centre's */
    uint32_t *above; /* and a higher */

    /* For a clipped histogram, whose keys are below CLIP_GROUPS. A cap is seldom whole, so these
     * sum the bins capped at the whole numbers under it, [0], and over it, [1]. */
    double cap_share; /* the cap, as a share of `total`; 0 for none */
    bool needs_below; /* if not, `below` is 0 and `above` is all but the centre's bin */
    uint32_t *kept[2], *kept_below[2];
} Tally;

ALWAYS_INLINE int32_t whole_cap(double cap_share, uint32_t total) {
    return (int32_t)(cap_share * (int32_t)total);
}

/* One row of keys. `present` is 0xff where a pixel is measured and 0 elsewhere. */
typedef struct {
    uint16_t *keys;
    uint8_t *present;
} KeyRow;

/* A tap is a row of neighbours, one for each centre. All are signed, of 8 or 16 bits. */
enum { MOST_TAPS = 255, TAP_BLOCK = 128 };
typedef struct {
    unsigned bits;
    const void *centres;
    const void *taps[MOST_TAPS];
    size_t tap_count;
    bool adds; /* to the counts, rather than setting them */
} Comparison;

/* Counts the taps that are less than each centre, and those that are greater. Either result may be
 * null, but not both. `length` is a multiple of TAP_BLOCK. */
typedef void CompareKernel(const Comparison *comparison, uint32_t *less, uint32_t *greater,
                           size_t length);

/* Where the keys that enter and leave one row of a window lie, on its first step to the right. */
typedef struct {
    const uint32_t *entering, *leaving;
} Edge;

/* `tree` holds the first window. This slides it along, tallying each. */
typedef void TreeKernel(const Tree *tree, const Edge *edges, size_t edge_count,
                        const uint16_t *centres, const Tally *tally, size_t length);

typedef uint16_t Node[FANOUT];

/* A histogram of each column of a rectangular window's rows, which are at most 65535. */
typedef struct {
    size_t pitch; /* more than the number of columns */
    size_t span;  /* how many columns one window has */
    size_t area;

    /* Unclipped, each is a tree. counts[node * pitch + column][digit] counts the column's keys
     * under that node, up to and including that child. Clipped, there are no tiers: each column has
     * CLIP_GROUPS plain counts, and its total. */
    unsigned tiers;
    size_t nodes;
    Node *counts;
    uint16_t *totals;
} Columns;

enum { MAX_COLUMN_TIERS = 3, MAX_COLUMN_NODES = 1 + FANOUT + FANOUT * FANOUT };

/* Moves `length` columns down a row. */
typedef void DescendKernel(const Columns *columns, KeyRow entering, KeyRow leaving, size_t length);
/* Tallies the windows that start at each of the first `length` columns. */
typedef void ColumnKernel(const Columns *columns, const uint16_t *centres, const Tally *tally,
                          size_t length);

/* From tallies to new levels. `halves` is how many halves of the pixels that equal the centre count
 * as darker. `groups` is the clipped tally, or null. A window with nothing in it keeps its level.
 * Returns whether there was one. `mapped` must not overlap `levels`. */
typedef bool RankKernel(const PixelFormat *format, unsigned halves, size_t area, const Tally *ranks,
                        const Tally *groups, const uint16_t *centres, const void *levels,
                        void *mapped, size_t length);

#endif
