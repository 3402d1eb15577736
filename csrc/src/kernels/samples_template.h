/* The commonest steps between a caller's array and packed samples. Plain C, compiled once for each
 * instruction set. */
#include "kernels/families.h"

ALWAYS_INLINE void gather_with(ptrdiff_t step, SampleType type, const void *from,
                               void *restrict packed, size_t length) {
    enum { BATCH = 512 };
    WITH_SAMPLE(type, {
        const Sample *samples = from;
        for (ptrdiff_t start = 0; start < (ptrdiff_t)length; start += BATCH) {
            for (ptrdiff_t i = 0; i < BATCH * step; i += (ptrdiff_t)(CACHE_LINE / sizeof(Sample)))
                PREFETCH_AHEAD((uintptr_t)(samples + start * step) + (size_t)i * sizeof(Sample));
            const ptrdiff_t end = MIN(start + BATCH, (ptrdiff_t)length);
            for (ptrdiff_t i = start; i < end; i++)
                ((Sample *)packed)[i] = samples[i * step];
        }
    });
}

ALWAYS_INLINE bool gather_type(SampleType type, const void *from, ptrdiff_t step, void *packed,
                               size_t length) {
    if (step == -1)
        gather_with(-1, type, from, packed, length);
    else if (step == 2)
        gather_with(2, type, from, packed, length);
    else if (step == 3)
        gather_with(3, type, from, packed, length);
    else if (step == 4)
        gather_with(4, type, from, packed, length);
    else
        return false;
    return true;
}

static bool gather(SampleType type, const void *from, ptrdiff_t step, void *packed, size_t length) {
    return type == SAMPLE_U8 ? gather_type(SAMPLE_U8, from, step, packed, length)
                             : gather_type(SAMPLE_U16, from, step, packed, length);
}

ALWAYS_INLINE void mix_with(size_t step, SampleType type, const void *restrict before,
                            void *restrict after, const double *restrict weights, size_t length) {
    WITH_SAMPLE(type, {
        for (size_t i = 0; i < length; i++) {
            const int32_t old = (int32_t)((const Sample *)before)[i];
            /* Lifted above zero, so that truncating rounds down. */
            const double lifted =
                ((int32_t)((Sample *)after)[i] - old) * weights[i * step] + 65536.5;
            ((Sample *)after)[i] = (Sample)(old + (int32_t)lifted);
        }
    });
}

#define SPECIALIZE_MIX(type)                                                                       \
    (is_one_weight ? mix_with(0, type, before, after, weights, length)                             \
                   : mix_with(1, type, before, after, weights, length))

static void mix(SampleType type, const void *before, void *after, const double *weights,
                bool is_one_weight, size_t length) {
    if (type == SAMPLE_U8)
        SPECIALIZE_MIX(SAMPLE_U8);
    else
        SPECIALIZE_MIX(SAMPLE_U16);
}

/* Runs the statements with `Real` naming the float of `size` bytes. */
#define WITH_REAL(size, ...)                                                                       \
    if ((size) == sizeof(float)) {                                                                 \
        typedef float Real;                                                                        \
        __VA_ARGS__                                                                                \
    } else {                                                                                       \
        typedef double Real;                                                                       \
        __VA_ARGS__                                                                                \
    }

static void decode_floats(const FloatRange *range, const void *values, size_t size, double *levels,
                          size_t length) {
    const FloatRange r = *range;
    const double low = r.low * r.shrink;
    WITH_REAL(size, {
        for (size_t i = 0; i < length; i++) {
            const double x = ((const Real *)values)[i], share = (x * r.shrink - low) * r.gain;
            /* The difference is 0, or NaN unless the value is finite. */
            levels[i] = (r.bounded ? CLAMP(share, 0, 1) : x) + (x - x);
        }
    })
}

static void encode_floats(const FloatRange *range, const double *levels, void *values, size_t size,
                          size_t length) {
    const FloatRange r = *range;
    const double low = r.low * r.shrink, span = r.high * r.shrink - low;
    const double grow = r.bounded ? 1 / r.shrink : 0;
    WITH_REAL(size, {
        for (size_t i = 0; i < length; i++) {
            const double share = levels[i], x = (low + share * span) * grow;
            ((Real *)values)[i] = (Real)(!r.bounded                      ? share
                                         : ((x > r.high) | (share >= 1)) ? r.high
                                                                         : x);
        }
    })
}

static bool any_missing(const double *levels, size_t length) {
    /* A double, because compilers vectorise this form and not an OR of comparisons. */
    double found = 0;
    for (size_t i = 0; i < length; i++)
        found = IS_NAN(levels[i]) ? 1 : found;
    return found > 0;
}

void INSTALLER(samples)(Kernels *kernels) {
    kernels->decode_floats = decode_floats;
    kernels->encode_floats = encode_floats;
    kernels->any_missing = any_missing;
    kernels->gather = gather;
    kernels->mix = mix;
}
