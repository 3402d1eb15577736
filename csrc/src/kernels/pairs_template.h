/* Folding the counts of pairs of levels. Plain C, compiled once for each instruction set. */
#include <string.h>

#include "kernels/families.h"

static void sum_pairs(const uint16_t pairs[256 * 256], PairSums *restrict sums) {
    uint16_t columns[256] = {0};
    for (size_t row = 0; row < 256; row++, pairs += 256) {
        uint16_t sum = 0;
        for (size_t column = 0; column < 256; column++) {
            sum = (uint16_t)(sum + pairs[column]);
            columns[column] = (uint16_t)(columns[column] + pairs[column]);
        }
        sums->rows[row] = sum;
    }
    memcpy(sums->columns, columns, sizeof columns);
}

void INSTALLER(pairs)(Kernels *kernels) {
    kernels->sum_pairs = sum_pairs;
}
