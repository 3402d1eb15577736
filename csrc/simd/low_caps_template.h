/* Tallying clipped windows whose cap fits a byte. Narrowing the bins then loses nothing, and halves
 * the work on them. Include a vector header first. */
#include <string.h>

#include "kernels/families.h"

enum { PARTS = CLIP_GROUPS / sizeof(Ints), SUMS = 4 };

typedef union {
    Ints vectors[2 * PARTS];
    uint16_t at[CLIP_GROUPS];
} Bins;

/* Adds a column to one vector of the bins, and takes another away for the next window. */
ALWAYS_INLINE Ints slide_bins(Ints *bins, size_t v, const uint16_t *last, const uint16_t *first) {
    const size_t at = v * sizeof(Ints) / sizeof *last;
    const Ints counts = add_halves(bins[v], load_ints(last + at));
    bins[v] = subtract_halves(counts, load_ints(first + at));
    return counts;
}

/* With a tiny cap, even the sums of all the vectors fit bytes. */
ALWAYS_INLINE Ints add_to(bool is_tiny, Ints sum, Ints bytes) {
    return is_tiny ? add_bytes(sum, bytes) : add_ints(sum, partial_sums(bytes));
}

ALWAYS_INLINE Ints add_to_if_less(bool is_tiny, Ints sum, Ints bytes, Ints a, Ints b) {
    return is_tiny ? add_bytes_if_less(sum, bytes, a, b)
                   : add_to(false, sum, add_bytes_if_less(ints(0), bytes, a, b));
}

/* The key of each narrowed bin, with its top bit flipped so that it compares as a signed byte. */
ALWAYS_INLINE void number_bins(Ints keys[PARTS]) {
    Bins numbers;
    for (size_t key = 0; key < CLIP_GROUPS; key++)
        numbers.at[key] = (uint16_t)(key ^ 0x80);
    for (size_t p = 0; p < PARTS; p++)
        keys[p] = narrow_halves(numbers.vectors[2 * p], numbers.vectors[2 * p + 1]);
}

ALWAYS_INLINE void tally_windows(bool is_tiny, Columns columns, const uint16_t *centres,
                                 Tally tally, size_t length) {
    Ints keys[PARTS], partial[SUMS][LANES] = {0};
    number_bins(keys);
    Bins bins = {0};
    uint32_t total = 0;
    for (size_t x = 0; x + 1 < columns.span; x++) {
        for (size_t key = 0; key < CLIP_GROUPS; key++)
            bins.at[key] = (uint16_t)(bins.at[key] + plain_column(&columns, x)[key]);
        total += columns.totals[x];
    }

    uint32_t *const rows[SUMS] = {tally.kept[0], tally.kept[1], tally.kept_below[0],
                                  tally.kept_below[1]};
    for (size_t start = 0; start < length; start += LANES) {
        const size_t count = MIN(length - start, LANES);
        for (size_t i = 0, x = start; i < count; i++, x++) {
            const uint16_t *first = plain_column(&columns, x);
            const uint16_t *last = plain_column(&columns, x + columns.span - 1);
            total += columns.totals[x + columns.span - 1];
            tally.total[x] = total;
            tally.below[x] = 0;
            tally.above[x] = total - bins.at[centres[x]] - last[centres[x]];
            const Ints under = each_byte(whole_cap(tally.cap_share, total));
            const Ints caps[2] = {under, add_bytes(under, each_byte(1))};
            const Ints centre = each_byte(centres[x] ^ 0x80);
            total -= columns.totals[x];

            Ints sums[SUMS] = {ints(0), ints(0), ints(0), ints(0)};
            UNROLL
            for (size_t p = 0; p < PARTS; p++) {
                const Ints counts = narrow_halves(slide_bins(bins.vectors, 2 * p, last, first),
                                                  slide_bins(bins.vectors, 2 * p + 1, last, first));
                for (size_t side = 0; side < 2; side++) {
                    const Ints kept = min_bytes(counts, caps[side]);
                    sums[side] = add_to(is_tiny, sums[side], kept);
                    sums[2 + side] = add_to_if_less(is_tiny, sums[2 + side], kept, keys[p], centre);
                }
            }
            for (size_t s = 0; s < SUMS; s++)
                partial[s][i] = is_tiny ? partial_sums(sums[s]) : sums[s];
        }
        for (size_t s = 0; s < SUMS; s++) {
            const Ints whole = whole_sums(partial[s]);
            if (count == LANES)
                store_ints(rows[s] + start, whole);
            else
                memcpy(rows[s] + start, &whole, count * sizeof **rows);
        }
    }
}

static void tally_low_caps(const Columns *columns, const uint16_t *centres, const Tally *tally,
                           size_t length) {
    if (whole_cap(tally->cap_share, (uint32_t)columns->area) < UINT8_MAX / PARTS)
        tally_windows(true, *columns, centres, *tally, length);
    else
        tally_windows(false, *columns, centres, *tally, length);
}

void INSTALLER(low_caps)(Kernels *kernels) {
    kernels->tally_low_caps = tally_low_caps;
}
