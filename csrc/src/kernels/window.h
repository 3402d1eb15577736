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
    bool is_ranked;  /* if so, `below` has twice the centre's rank under the rule, and `above` is
                        unused */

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

ALWAYS_INLINE uint16_t *plain_column(const Columns *columns, size_t x) {
    return (uint16_t *)columns->counts + x * CLIP_GROUPS;
}

/* Whether the windows are clipped, and all that is needed of their bins fits bytes. */
static inline bool has_low_caps(const Columns *columns, const Tally *tally) {
    return !columns->tiers && !tally->needs_below && columns->area <= INT16_MAX &&
           whole_cap(tally->cap_share, (uint32_t)columns->area) < UINT8_MAX;
}

/* Moves `length` columns down a row. */
typedef void DescendKernel(const Columns *columns, KeyRow entering, KeyRow leaving, size_t length);
/* Tallies the windows that start at each of the first `length` columns. */
typedef void ColumnKernel(const Columns *columns, const uint16_t *centres, const Tally *tally,
                          size_t length);

/* The histograms of a few neighbouring columns, of at most 255 keys of 8 bits. They lie across the
 * vectors, so all move down a row together, and a window's count is the sum of a run of bytes. */
enum { BAND = 64, BAND_KEYS = 256, TALLEST_BAND = 255, BAND_BLOCK = 16 };
typedef struct {
    _Alignas(CACHE_LINE) uint8_t below[BAND_KEYS + 1][BAND]; /* the keys that are less than each */
} Band;

/* A row of keys, with the greatest where `present` is 0. */
typedef struct {
    uint8_t *keys, *present;
} BandRow;

/* The windows that overlap a band. */
typedef struct {
    const uint16_t *offsets;  /* of each centre's counts, in bytes from `counts` */
    const uint8_t *counts[2]; /* the two are added: for the middle rank, below and not above */
    const uint8_t *inside;    /* 0xff for the columns in the first window. It moves right. */
    bool is_tall;             /* the sum of two counts may not fit a byte */
} BandWindows;

typedef void DescendBandKernel(Band *band, BandRow entering, BandRow leaving);

/* Adds the band's share to each window's sum. `length` is a multiple of BAND_BLOCK. */
typedef void SumBandKernel(const BandWindows *windows, uint32_t *sums, size_t length);

/* From tallies to new levels. `halves` is how many halves of the pixels that equal the centre count
 * as darker. `groups` is the clipped tally, or null. A window with nothing in it keeps its level.
 * Returns whether there was one. `mapped` must not overlap `levels`. */
typedef bool RankKernel(const PixelFormat *format, unsigned halves, size_t area, const Tally *ranks,
                        const Tally *groups, const uint16_t *centres, const void *levels,
                        void *mapped, size_t length);

#endif
