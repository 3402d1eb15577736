#include "kernels/blend.h"
#include "ops/clahe/padded.h"

enum { SKIMAGE_WHITE = 16383 };

static int64_t cut_off(int64_t *counts, size_t bins, int64_t cap) {
    int64_t excess = 0;
    for (size_t bin = 0; bin < bins; bin++) {
        excess += MAX(counts[bin] - cap, 0);
        counts[bin] = MIN(counts[bin], cap);
    }
    return excess;
}

/* One round, which may lift bins above the cap again. */
static void spread_as_opencv(int64_t *counts, size_t bins, int64_t excess) {
    const size_t rest = (size_t)(excess % (int64_t)bins);
    for (size_t bin = 0; bin < bins; bin++)
        counts[bin] += excess / (int64_t)bins;
    for (size_t i = 0; i < rest; i++)
        counts[i * (bins / rest)]++;
}

/* No bin passes the cap, and more may be handed out than was cut off. */
static void spread_as_skimage(int64_t *counts, size_t bins, int64_t cap, int64_t excess) {
    const int64_t each = excess / (int64_t)bins;
    int64_t open = 0;
    for (size_t bin = 0; bin < bins; bin++) {
        int64_t count = counts[bin] < cap - each ? counts[bin] + each : counts[bin];
        count = count >= cap - each ? cap : count;
        excess -= count - counts[bin];
        counts[bin] = count;
        open += count < cap;
    }
    for (size_t start = 0; excess > 0 && open; start = (start + 1) % bins) {
        const size_t step = (size_t)MAX(open / excess, 1);
        for (size_t bin = start; bin < bins; bin += step)
            if (counts[bin] < cap) {
                open -= ++counts[bin] == cap;
                excess--;
            }
    }
}

void histeq_equalize_as_peer(const PaddedRule *rule, int64_t area, int64_t *counts) {
    const size_t bins = rule->bins;
    const int64_t excess = rule->cap ? cut_off(counts, bins, rule->cap) : 0;
    int64_t running = 0;
    if (rule->peer == PEER_OPENCV) {
        spread_as_opencv(counts, bins, excess);
        const float gain = (float)(bins - 1) / (float)area;
        for (size_t bin = 0; bin < bins; bin++)
            counts[bin] = nearest_level((float)(running += counts[bin]) * gain);
        return;
    }
    if (excess)
        spread_as_skimage(counts, bins, rule->cap, excess);
    const double gain = (double)SKIMAGE_WHITE / (double)area;
    for (size_t bin = 0; bin < bins; bin++) {
        const double level = (double)(running += counts[bin]) * gain;
        counts[bin] = (int64_t)MIN(level, (double)SKIMAGE_WHITE);
    }
}
