/* Tone curves for each pixel of a float image. Plain C, compiled once for each instruction set. */
#include <math.h>

#include "kernels/elementary.h"
#include "kernels/families.h"

/* Below this, adding or subtracting 1 would lose more digits than a short series does. */
#define SMALL 1e-4

/* Long work is done in short loops over a batch, of which the processor overlaps many turns. */
enum { BATCH = 256 };

ALWAYS_INLINE double log_of_one_plus(double x) {
    return x < SMALL ? x * (1 - x * (0.5 - x * (1.0 / 3))) : logarithm_of(1 + x, true);
}

ALWAYS_INLINE double exp_less_one(double x) {
    return x < SMALL ? x * (1 + x * (0.5 + x * (1.0 / 6))) : exponential_of(x, true) - 1;
}

ALWAYS_INLINE double squared(double x) {
    return x * x;
}

/* Black and white stay exactly as they are, and so does NaN. */
#define BEND(...)                                                                                  \
    for (size_t i = 0; i < length; i++) {                                                          \
        const double x = levels[i], y = __VA_ARGS__;                                               \
        levels[i] = ((x > 0) & (x < 1)) ? MIN(y, 1) : fabs(x);                                     \
    }

/* The logarithm cannot take these. Their results are made negative, so that BEND passes them. */
static void raise_tiny_levels(double exponent, double *levels, size_t length) {
    double found = 0;
    for (size_t i = 0; i < length; i++)
        found = ((levels[i] > 0) & (levels[i] < 1e-30)) ? 1 : found;
    for (size_t i = 0; found > 0 && i < length; i++)
        if (levels[i] < 1e-30)
            levels[i] = -pow(levels[i], exponent);
}

static bool bend(Bend kind, double number, double *levels, size_t length) {
    if (number < 1e-30 || number > 1e30)
        return false;
    const double full = log_of_one_plus(number);
    if (kind == BEND_LOG) {
        const double unit = 1 / full;
        BEND(log_of_one_plus(number * x) * unit);
    } else if (kind == BEND_EXP) {
        const double unit = 1 / number;
        BEND(exp_less_one(x * full) * unit);
    } else {
        raise_tiny_levels(number, levels, length);
        /* In two halves, since the exponential does not reach the smallest floats. */
        for (size_t left = length; left; left -= length, levels += length) {
            double logarithms[BATCH];
            length = MIN(left, BATCH);
            for (size_t i = 0; i < length; i++)
                logarithms[i] = logarithm_of(levels[i], true) * (number / 2);
            BEND(squared(exponential_of(logarithms[i], true)));
        }
    }
    return true;
}

static void interpolate(const double *table, const double *levels, double *mapped, size_t length) {
    for (size_t left = length; left; left -= length, levels += length, mapped += length) {
        int32_t below[BATCH];
        double fractions[BATCH];
        length = MIN(left, BATCH);
        for (size_t i = 0; i < length; i++) {
            /* NaN reads the first entries, and its fraction stays NaN. */
            const double position = levels[i] * (MAX_LEVELS - 1), clamped = MAX(position, 0);
            below[i] = (int32_t)MIN(clamped, MAX_LEVELS - 2);
            fractions[i] = position - below[i];
        }
        for (size_t i = 0; i < length; i++) {
            const double *entry = table + below[i];
            mapped[i] = entry[0] + fractions[i] * (entry[1] - entry[0]);
        }
    }
}

void INSTALLER(curves)(Kernels *kernels) {
    kernels->interpolate = interpolate;
    kernels->bend = bend;
}
