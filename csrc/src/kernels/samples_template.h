/* The commonest steps between a caller's array and packed samples. Plain C, compiled once for each
 * instruction set. */
#include "kernels/families.h"

ALWAYS_INLINE void gather_with(ptrdiff_t step, SampleType type, const void *from,
                               void *restrict packed, size_t length) {
    WITH_SAMPLE(type, {
        for (ptrdiff_t i = 0; i < (ptrdiff_t)length; i++)
            ((Sample *)packed)[i] = ((const Sample *)from)[i * step];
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

void INSTALLER(samples)(Kernels *kernels) {
    kernels->gather = gather;
    kernels->mix = mix;
}
