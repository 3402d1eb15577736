/* The part of columns_template.h that sums columns in the type `Count`. Included once for each. */
#include "kernels/clipping.h"

#define Sum SIZED(Sixteen)

ALWAYS_INLINE Sum SIZED(slide_sum)(Sum sum, const Node *counts, ptrdiff_t span, ptrdiff_t x) {
    return SIZED(plus)(
        sum, SIZED(minus)(SIZED(load_narrow)(counts[x + span]), SIZED(load_narrow)(counts[x])));
}

/* A node's sum for the window at `to`, given that for the window at `from`. */
ALWAYS_INLINE Sum SIZED(catch_up)(const Count *known, const Node *counts, ptrdiff_t span,
                                  ptrdiff_t from, ptrdiff_t to) {
    Sum sum = SIZED(all)(0);
    if (2 * (to - from) > span) {
        UNROLL_BY_4
        for (ptrdiff_t x = to; x < to + span; x++)
            sum = SIZED(plus)(sum, SIZED(load_narrow)(counts[x]));
        return sum;
    }
    sum = SIZED(load)(known);
    for (ptrdiff_t x = from; x < to; x++)
        sum = SIZED(slide_sum)(sum, counts, span, x);
    return sum;
}

/* A pixel needs one node of each tier, so only those are brought up to date. In the upper two tiers
 * neighbours mostly need the same few, and these are summed for a whole stretch without a branch.
 */
ALWAYS_INLINE void SIZED(tally_trees)(Columns columns, unsigned tiers, const uint16_t *centres,
                                      Tally tally, size_t length) {
    _Alignas(CACHE_LINE) Count latest[MAX_COLUMN_NODES][FANOUT];
    _Alignas(CACHE_LINE) Count sums[1 + FANOUT][STRETCH][FANOUT];
    ptrdiff_t latest_at[MAX_COLUMN_NODES];
    const ptrdiff_t span = (ptrdiff_t)columns.span;
    const Node *counts = (const Node *)columns.counts;
    for (size_t node = 0; node < columns.nodes; node++)
        latest_at[node] = -span;

    for (ptrdiff_t start = 0; start < (ptrdiff_t)length; start += STRETCH) {
        const ptrdiff_t count = MIN((ptrdiff_t)length - start, STRETCH);
        uint32_t needed = 1;
        for (ptrdiff_t i = 0; i < count; i++)
            needed |= 2u << prefix_of(centres[start + i], 0, tiers);
        for (; needed; needed &= needed - 1) {
            const size_t node = lowest_bit(needed);
            const Node *own = counts + node * columns.pitch;
            Sum sum = SIZED(catch_up)(latest[node], own, span, latest_at[node], start);
            UNROLL_BY_4
            for (ptrdiff_t i = 0; i < count; i++) {
                SIZED(store)(sums[node][i], sum);
                sum = SIZED(slide_sum)(sum, own + start, span, i);
            }
            SIZED(store)(latest[node], sum);
            latest_at[node] = start + count;
        }

        for (ptrdiff_t i = 0, x = start; i < count; i++, x++) {
            const uint32_t key = centres[x], first = prefix_of(key, 0, tiers);
            const Count *root = sums[0][i], *parent = sums[1 + first][i];
            uint32_t below = (uint32_t)(root[first] - parent[FANOUT - 1]);
            if (tiers == 3) {
                const size_t node = node_of(key, 2, tiers);
                const Node *own = counts + node * columns.pitch;
                SIZED(store)(latest[node],
                             SIZED(catch_up)(latest[node], own, span, latest_at[node], x));
                latest_at[node] = x;
                below += (uint32_t)(parent[prefix_of(key, 1, tiers) % FANOUT] -
                                    latest[node][FANOUT - 1]);
                parent = latest[node];
            }
            const uint32_t digit = key % FANOUT, has_elder = digit != 0;
            tally.total[x] = root[FANOUT - 1];
            tally.below[x] = below + parent[digit - has_elder] * has_elder;
            tally.above[x] = root[FANOUT - 1] - below - parent[digit];
        }
    }
}

/* Clipping needs every bin of every window. */
static void SIZED(tally_plain)(Columns columns, const uint16_t *centres, Tally tally,
                               size_t length) {
    static const uint16_t empty[CLIP_GROUPS] = {0};
    _Alignas(CACHE_LINE) Count bins[CLIP_GROUPS] = {0};
    uint32_t total = 0;
    for (size_t x = 0; x + 1 < columns.span; x++) {
        for (size_t i = 0; i < CLIP_GROUPS; i++)
            bins[i] = (Count)(bins[i] + plain_column(&columns, x)[i]);
        total += columns.totals[x];
    }
    for (size_t x = 0, last = columns.span - 1; x < length; x++, last++) {
        total += columns.totals[last];
        SIZED(tally_clipped)(bins, true, plain_column(&columns, last),
                             x ? plain_column(&columns, x - 1) : empty, total, centres[x], &tally,
                             x);
        total -= columns.totals[x];
    }
}

static void SIZED(tally_columns)(const Columns *columns, const uint16_t *centres,
                                 const Tally *tally, size_t length) {
    if (columns->tiers == 2)
        SIZED(tally_trees)(*columns, 2, centres, *tally, length);
    else if (columns->tiers == 3)
        SIZED(tally_trees)(*columns, 3, centres, *tally, length);
    else
        SIZED(tally_plain)(*columns, centres, *tally, length);
}

#undef Sum
#undef Count
#undef SIZED
