/* The median of nine rows. Plain C, compiled once for each instruction set. */
#include "kernels/families.h"

ALWAYS_INLINE void put_in_order(float *low, float *high) {
    const float least_of_two = MIN(*low, *high);
    *high = MAX(*high, *low);
    *low = least_of_two;
}

ALWAYS_INLINE void sort_three(float *low, float *middle, float *high) {
    put_in_order(low, middle);
    put_in_order(middle, high);
    put_in_order(low, middle);
}

/* With the rows and then the columns of a square in order, its median is that of a diagonal. */
static void median(const float *const rows[MEDIAN_TAPS], float *restrict result, size_t length) {
    for (size_t i = 0; i < length; i++) {
        float v[MEDIAN_TAPS];
        const float centre = rows[MEDIAN_TAPS / 2][i];
        UNROLL
        for (size_t k = 0; k < MEDIAN_TAPS; k++)
            v[k] = IS_NAN(rows[k][i]) || IS_NAN(centre) ? centre : rows[k][i];
        UNROLL
        for (size_t k = 0; k < 3; k++)
            sort_three(&v[3 * k], &v[3 * k + 1], &v[3 * k + 2]);
        UNROLL
        for (size_t k = 0; k < 3; k++)
            sort_three(&v[k], &v[k + 3], &v[k + 6]);
        sort_three(&v[2], &v[4], &v[6]);
        result[i] = v[4];
    }
}

void INSTALLER(median)(Kernels *kernels) {
    kernels->median = median;
}
