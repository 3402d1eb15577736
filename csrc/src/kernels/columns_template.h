/* Rectangular windows at a cost that does not grow with them: a window's histogram is the sum of
 * its columns' histograms, after Perreault and Hebert's median filter (2007). Include a header of
 * sixteens first. */
#include "kernels/families.h"

/* What a key adds to a node: one from its digit on. The second half, for absent keys, is empty. */
#define FROM(d)                                                                                    \
    {0 >= d, 1 >= d, 2 >= d,  3 >= d,  4 >= d,  5 >= d,  6 >= d,  7 >= d,                          \
     8 >= d, 9 >= d, 10 >= d, 11 >= d, 12 >= d, 13 >= d, 14 >= d, 15 >= d}
static const _Alignas(CACHE_LINE) uint16_t ones_from[2 * FANOUT][FANOUT] = {
    FROM(0), FROM(1), FROM(2),  FROM(3),  FROM(4),  FROM(5),  FROM(6),  FROM(7),
    FROM(8), FROM(9), FROM(10), FROM(11), FROM(12), FROM(13), FROM(14), FROM(15),
};

enum { STRETCH = 32, BATCH = 256 };

/* The root is node 0, and the other tiers follow it in order. */
ALWAYS_INLINE uint32_t node_of(uint32_t key, unsigned tier, unsigned tiers) {
    return tier ? (tier > 1 ? 1u + FANOUT : 1u) + (prefix_of(key, tier, tiers) >> DIGIT_BITS) : 0;
}

/* Where in the columns and in `ones_from` each key of a batch is counted. Working these out is most
 * of the instructions, and by itself it is vectorised. */
typedef struct {
    uint32_t nodes[MAX_COLUMN_TIERS][BATCH], ones[MAX_COLUMN_TIERS][BATCH];
} Places;

ALWAYS_INLINE void find_places(Places *restrict places, unsigned tiers, uint32_t pitch,
                               const uint16_t *restrict keys, const uint8_t *restrict present,
                               size_t length) {
    for (size_t i = 0; i < length; i++) {
        const uint32_t absent = ~present[i] & FANOUT;
        UNROLL
        for (unsigned tier = 0; tier < tiers; tier++) {
            if (tier > 0)
                places->nodes[tier][i] = node_of(keys[i], tier, tiers) * pitch * FANOUT;
            places->ones[tier][i] = (prefix_of(keys[i], tier, tiers) % FANOUT + absent) * FANOUT;
        }
    }
}

ALWAYS_INLINE void descend_trees(Columns columns, unsigned tiers, KeyRow entering, KeyRow leaving,
                                 size_t length) {
    const uint16_t *ones = (const uint16_t *)ones_from;
    for (size_t start = 0; start < length; start += BATCH) {
        const size_t count = MIN(length - start, BATCH);
        const uint32_t pitch = (uint32_t)columns.pitch;
        Places in, out;
        find_places(&in, tiers, pitch, entering.keys + start, entering.present + start, count);
        find_places(&out, tiers, pitch, leaving.keys + start, leaving.present + start, count);
        uint16_t *root = (uint16_t *)(columns.counts + start);
        for (size_t i = 0; i < count; i++, root += FANOUT) {
            store16(root, minus16(plus16(load16(root), load16(ones + in.ones[0][i])),
                                  load16(ones + out.ones[0][i])));
            UNROLL
            for (unsigned tier = 1; tier < tiers; tier++) {
                uint16_t *gaining = root + in.nodes[tier][i], *losing = root + out.nodes[tier][i];
                store16(gaining, plus16(load16(gaining), load16(ones + in.ones[tier][i])));
                store16(losing, minus16(load16(losing), load16(ones + out.ones[tier][i])));
            }
        }
    }
}

static void descend_plain(Columns columns, KeyRow entering, KeyRow leaving, size_t length) {
    for (size_t x = 0; x < length; x++) {
        const int gain = entering.present[x] & 1, loss = leaving.present[x] & 1;
        uint16_t *bins = plain_column(&columns, x);
        bins[entering.keys[x]] = (uint16_t)(bins[entering.keys[x]] + gain);
        bins[leaving.keys[x]] = (uint16_t)(bins[leaving.keys[x]] - loss);
        columns.totals[x] = (uint16_t)(columns.totals[x] + gain - loss);
    }
}

static void descend_columns(const Columns *columns, KeyRow entering, KeyRow leaving,
                            size_t length) {
    if (columns->tiers == 2)
        descend_trees(*columns, 2, entering, leaving, length);
    else if (columns->tiers == 3)
        descend_trees(*columns, 3, entering, leaving, length);
    else
        descend_plain(*columns, entering, leaving, length);
}

/* Sums are half as wide, and so twice as fast, where the window is small enough. */
#define Count uint16_t
#define SIZED(name) name##16
#include "kernels/column_sums.h"
#define Count uint32_t
#define SIZED(name) name##32
#include "kernels/column_sums.h"

static void tally_columns(const Columns *columns, const uint16_t *centres, const Tally *tally,
                          size_t length) {
    (columns->area < UINT16_MAX ? tally_columns16 : tally_columns32)(columns, centres, tally,
                                                                     length);
}

void INSTALLER(columns)(Kernels *kernels) {
    kernels->descend_columns = descend_columns;
    kernels->tally_columns = tally_columns;
}
