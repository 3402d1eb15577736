/* Tallying one window's clipped histogram. Included once for each width of count, after a header of
 * sixteens, with `Count` as the type and `SIZED(name)` adding its bits to a name. */

#define TIMES_4(x) x, x, x, x
#define TIMES_256(x) TIMES_4(TIMES_4(TIMES_4(TIMES_4(x))))

/* If the window `moves`, one column is first added to the bins and another taken away. */
ALWAYS_INLINE void SIZED(tally_clipped)(Count *bins, bool moves, const uint16_t *entering,
                                        const uint16_t *leaving, uint32_t total, uint16_t centre,
                                        const Tally *tally, size_t x) {
    static const Count ones_then_zeros[2 * CLIP_GROUPS] = {TIMES_256((Count)-1)};
    const Count *is_below = ones_then_zeros + CLIP_GROUPS - centre;
    const uint32_t cap = (uint32_t)whole_cap(tally->cap_share, total);
    const SIZED(Sixteen) under = SIZED(all)(cap), over = SIZED(all)(cap + 1), none = SIZED(all)(0);

    SIZED(Sixteen) kept[4] = {none, none, none, none};
    NO_UNROLL
    for (size_t i = 0; i < CLIP_GROUPS; i += FANOUT) {
        SIZED(Sixteen) counts = SIZED(load)(bins + i);
        if (moves) {
            counts = SIZED(minus)(SIZED(plus)(counts, SIZED(load_narrow)(entering + i)),
                                  SIZED(load_narrow)(leaving + i));
            SIZED(store)(bins + i, counts);
        }
        const SIZED(Sixteen) less = SIZED(lesser)(counts, under),
                             more = SIZED(lesser)(counts, over);
        const SIZED(Sixteen) mask = SIZED(load)(is_below + i);
        kept[0] = SIZED(plus)(kept[0], less);
        kept[1] = SIZED(plus)(kept[1], more);
        kept[2] = SIZED(plus)(kept[2], SIZED(masked)(less, mask));
        kept[3] = SIZED(plus)(kept[3], SIZED(masked)(more, mask));
    }
    Count sums[4], below = 0;
    SIZED(sum_four)(kept, sums);
    if (tally->needs_below)
        for (size_t i = 0; i < CLIP_GROUPS; i++)
            below = (Count)(below + (bins[i] & is_below[i]));

    tally->total[x] = total;
    tally->below[x] = below;
    tally->above[x] = total - below - bins[centre];
    for (size_t side = 0; side < 2; side++) {
        tally->kept[side][x] = sums[side];
        tally->kept_below[side][x] = sums[2 + side];
    }
}
