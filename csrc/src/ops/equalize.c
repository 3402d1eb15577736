/* Counts are doubles here, because clipping makes them fractions. Whole counts still round exactly
 * up to 2^36 pixels at 16 bits, and 2^44 at 8. */
#include "ops/equalize.h"

#include <math.h>

#include "kernels/format.h"

typedef struct {
    const uint64_t *counts;
    size_t bins;
    unsigned top;
    histeq_rule rule;
    double *table; /* holds each bin's weight until its level is written over it */
} Fit;

/* Sums how far the values lie above `floor`, in chains that a compiler can put in vectors. */
static double sum_above(double floor, const double *values, size_t count) {
    enum { CHAINS = 8 };
    double sums[CHAINS] = {0}, sum = 0;
    size_t i = 0;
    for (; i + CHAINS <= count; i += CHAINS) {
        NO_UNROLL
        for (size_t chain = 0; chain < CHAINS; chain++)
            sums[chain] += MAX(values[i + chain], floor) - floor;
    }
    for (; i < count; i++)
        sum += MAX(values[i], floor) - floor;
    for (size_t chain = 0; chain < CHAINS; chain++)
        sum += sums[chain];
    return sum;
}

ALWAYS_INLINE void clip_groups(double *counts, size_t bins, const double *sums, size_t groups,
                               double total, double limit) {
    /* A cap far below one pixel already gives the identity; a lower one could vanish. */
    const double cap = MAX(limit, 1e-30) * total / (double)groups;
    const double spread = sum_above(cap, sums, groups) / (double)bins;
    for (size_t bin = 0; bin < bins; bin++) {
        const double sum = sums[bin_of_level(bin, bins, groups)];
        const double capped = bins == groups ? cap : counts[bin] / sum * cap;
        counts[bin] = (sum > cap ? capped : counts[bin]) + spread;
    }
}

void histeq_clip_counts(double *counts, size_t bins, double total, double limit) {
    if (bins <= CLIP_GROUPS) {
        clip_groups(counts, bins, counts, bins, total, limit);
        return;
    }
    double sums[CLIP_GROUPS] = {0};
    for (size_t bin = 0; bin < bins; bin++)
        sums[bin_of_level(bin, bins, CLIP_GROUPS)] += counts[bin];
    clip_groups(counts, bins, sums, CLIP_GROUPS, total, limit);
}

static size_t first_occupied(const uint64_t *counts, size_t first, size_t end) {
    while (first < end && !counts[first])
        first++;
    return first;
}

static bool has_two_levels(const uint64_t *counts, size_t first, size_t end) {
    return first_occupied(counts, first_occupied(counts, first, end) + 1, end) < end;
}

static double level_of_centre(const Fit *fit, size_t bin) {
    return fit->top ? (double)bin_of_level(bin, fit->bins, (size_t)fit->top + 1)
                    : (double)bin / (double)(fit->bins - 1);
}

/* `span * part / whole`, rounded as the rule says. */
ALWAYS_INLINE double rounded_share(histeq_rule rule, double span, double part, double whole) {
    if (rule == HISTEQ_RULE_FULL && span == 255) /* as OpenCV does it, to the bit */
        return rintf((float)part * (float)(255.0f / (float)whole));
    double exact = part < whole ? span * part / whole : span;
    if (rule == HISTEQ_RULE_FULL)
        return rint(exact);
    return (int32_t)(rule == HISTEQ_RULE_CDF_FLOOR ? exact : exact + 0.5);
}

/* Spreads the bins from `first` up to `end` over the levels that they already span. */
static void equalize_range(const Fit *fit, size_t first, size_t end) {
    double *table = fit->table;
    if (!has_two_levels(fit->counts, first, end)) {
        for (size_t bin = first; bin < end; bin++)
            table[bin] = level_of_centre(fit, bin);
        return;
    }
    if (fit->rule == HISTEQ_RULE_FULL) {
        size_t lowest = first;
        while (table[lowest] == 0)
            lowest++;
        table[lowest] = 0;
    }
    double whole = 0;
    for (size_t bin = first; bin < end; bin++) {
        double below = whole;
        whole += table[bin];
        table[bin] = fit->rule == HISTEQ_RULE_BELOW ? below : whole;
    }
    const double low = level_of_centre(fit, first), span = level_of_centre(fit, end - 1) - low;
    for (size_t bin = first; bin < end; bin++)
        table[bin] = fit->top ? low + rounded_share(fit->rule, span, table[bin], whole)
                              : MIN(low + span * (table[bin] / whole), 1);
}

/* The first bin above the mean. */
static size_t split_at_mean(const double *weights, size_t bins) {
    double moment = 0;
    for (size_t bin = 0; bin < bins; bin++)
        moment += weights[bin] * (double)bin;
    size_t split = (size_t)(moment / sum_above(0, weights, bins)) + 1;
    return MIN(split, bins);
}

ptrdiff_t histeq_equalization_table(const uint64_t *counts, size_t bins, unsigned top,
                                    const histeq_equalize_options *options, double *table) {
    const Fit fit = {counts, bins, top, options->rule, table};
    const bool has_work = has_two_levels(counts, 0, bins);
    for (size_t bin = 0; bin < bins; bin++)
        table[bin] = (double)counts[bin];
    const size_t split = has_work && options->keep_brightness ? split_at_mean(table, bins) : bins;
    if (options->clip_limit > 0)
        histeq_clip_counts(table, bins, sum_above(0, table, bins), options->clip_limit);
    equalize_range(&fit, 0, split);
    equalize_range(&fit, split, bins);
    return has_work ? (ptrdiff_t)first_occupied(counts, 0, bins) : -1;
}
