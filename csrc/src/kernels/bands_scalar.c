#define ISA scalar
#include "kernels/bands.h"
#include "kernels/families.h"

static void descend_band(Band *band, BandRow entering, BandRow leaving) {
    Changes changes;
    find_changes(&changes, band, entering, leaving);
    for (size_t key = changes.first; key < changes.end; key++)
        for (size_t x = 0; x < BAND; x++) {
            const uint8_t between = (uint8_t)(key - changes.low[x]) < changes.width[x] ? 0xff : 0;
            band->below[key + 1][x] =
                (uint8_t)(band->below[key + 1][x] + (changes.step[x] & between));
        }
}

static void sum_band(const BandWindows *windows, uint32_t *sums, size_t length) {
    for (size_t i = 0; i < length; i++) {
        const uint8_t *first = windows->counts[0] + windows->offsets[i];
        const uint8_t *second = windows->counts[1] + windows->offsets[i];
        const uint8_t *inside = windows->inside - i;
        uint16_t sum = 0;
        for (size_t x = 0; x < BAND; x++)
            sum = (uint16_t)(sum + (first[x] & inside[x]) + (second[x] & inside[x]));
        sums[i] += sum;
    }
}

void INSTALLER(bands)(Kernels *kernels) {
    kernels->descend_band = descend_band;
    kernels->sum_band = sum_band;
}
