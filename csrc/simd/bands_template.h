/* The kernels of bands_scalar.c. Include a vector header first. */
#include "kernels/bands.h"
#include "kernels/families.h"

enum { PARTS = BAND / sizeof(Ints) };

/* With their top bits flipped, unsigned bytes compare as signed ones. */
static void descend_band(Band *band, BandRow entering, BandRow leaving) {
    Changes changes;
    find_changes(&changes, band, entering, leaving);
    Ints past_low[PARTS], width[PARTS], step[PARTS];
    for (size_t p = 0, x = 0; p < PARTS; p++, x += sizeof(Ints)) {
        past_low[p] = subtract_bytes(each_byte(changes.first ^ 0x80), load_ints(changes.low + x));
        width[p] = add_bytes(load_ints(changes.width + x), each_byte(0x80));
        step[p] = load_ints(changes.step + x);
    }
    UNROLL_BY_4
    for (size_t key = changes.first; key < changes.end; key++)
        for (size_t p = 0; p < PARTS; p++) {
            uint8_t *counts = band->below[key + 1] + p * sizeof(Ints);
            store_ints(counts,
                       add_bytes_if_less(load_ints(counts), step[p], past_low[p], width[p]));
            past_low[p] = add_bytes(past_low[p], each_byte(1));
        }
}

ALWAYS_INLINE Ints sum_window(bool is_tall, const BandWindows *windows, size_t i) {
    Ints sum = ints(0);
    UNROLL
    for (size_t x = 0; x < BAND; x += sizeof(Ints)) {
        const Ints inside = load_ints(windows->inside - i + x);
        const Ints first = load_ints(windows->counts[0] + windows->offsets[i] + x);
        const Ints second = load_ints(windows->counts[1] + windows->offsets[i] + x);
        sum = add_ints(sum, is_tall ? add_ints(partial_sums(and_ints(first, inside)),
                                               partial_sums(and_ints(second, inside)))
                                    : partial_sums(and_ints(add_bytes(first, second), inside)));
    }
    return sum;
}

ALWAYS_INLINE void sum_windows(bool is_tall, BandWindows windows, uint32_t *sums, size_t length) {
    for (size_t i = 0; i < length; i += LANES) {
        Ints each[LANES];
        UNROLL
        for (size_t k = 0; k < LANES; k++)
            each[k] = sum_window(is_tall, &windows, i + k);
        store_ints(sums + i, add_ints(load_ints(sums + i), whole_sums(each)));
    }
}

static void sum_band(const BandWindows *windows, uint32_t *sums, size_t length) {
    if (windows->is_tall)
        sum_windows(true, *windows, sums, length);
    else
        sum_windows(false, *windows, sums, length);
}

void INSTALLER(bands)(Kernels *kernels) {
    kernels->descend_band = descend_band;
    kernels->sum_band = sum_band;
}
