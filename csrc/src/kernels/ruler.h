/* A ruler tells how many knots lie at or before a float, if the knots are about evenly spaced. */
#ifndef HISTEQ_RULER_H
#define HISTEQ_RULER_H

#include "common.h"

/* Knot `k` lies within `slack` ticks of `(k + 1) << shift`. */
typedef struct {
    size_t size; /* of the floats, in whose precision it is read */
    double first, gain;
    int32_t last_tick, slack;
    int shift;
} Ruler;

#define DEFINE_TICK_OF(Real)                                                                       \
    ALWAYS_INLINE int32_t tick_of_##Real(const Ruler *ruler, Real x) {                             \
        const Real step = (Real)(1 << ruler->shift), last = (Real)ruler->last_tick;                \
        const Real tick = (x - (Real)ruler->first) * (Real)ruler->gain + step;                     \
        const Real within = MIN(tick, last);                                                       \
        return (int32_t)MAX(within, step / 2);                                                     \
    }
DEFINE_TICK_OF(float)
DEFINE_TICK_OF(double)

ALWAYS_INLINE int32_t tick_of(const Ruler *ruler, double x) {
    return ruler->size == sizeof(float) ? tick_of_float(ruler, (float)x) : tick_of_double(ruler, x);
}

/* The reading of a sample that lies too near a knot. */
enum { IN_DOUBT = -1 };

/* Returns whether any is in doubt. */
typedef bool RulerKernel(const Ruler *ruler, const void *samples, int32_t *readings, size_t length);

#endif
