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

/* Lifted above zero, so that truncating rounds down. */
ALWAYS_INLINE uint8_t mixed(uint8_t before, uint8_t after, float weight) {
    return (uint8_t)(before + (int32_t)((float)(after - before) * weight + 256.5f));
}

static void mix8(const uint8_t *restrict before, uint8_t *restrict after,
                 const float *restrict weights, bool is_one_weight, size_t length) {
    if (is_one_weight)
        for (size_t i = 0; i < length; i++)
            after[i] = mixed(before[i], after[i], weights[0]);
    else
        for (size_t i = 0; i < length; i++)
            after[i] = mixed(before[i], after[i], weights[i]);
}

void INSTALLER(samples)(Kernels *kernels) {
    kernels->gather = gather;
    kernels->mix8 = mix8;
}
