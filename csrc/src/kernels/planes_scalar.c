#define ISA scalar
#include "kernels/families.h"

void histeq_split_scalar(const PixelFormat *format, const void *pixels, void *planes, size_t pitch,
                         size_t length) {
    const size_t channels = format->channels;
    WITH_SAMPLE(format->sample, {
        for (size_t c = 0; c < format->colors; c++) {
            const Sample *from = (const Sample *)pixels + c;
            Sample *to = (Sample *)planes + c * pitch;
            for (size_t i = 0; i < length; i++)
                to[i] = from[i * channels];
        }
    });
}

void histeq_merge_scalar(const PixelFormat *format, const void *pixels, const void *planes,
                         size_t pitch, void *result, size_t length) {
    const size_t channels = format->channels;
    WITH_SAMPLE(format->sample, {
        for (size_t c = 0; c < channels; c++) {
            bool is_alpha = c == format->colors;
            const Sample *from =
                is_alpha ? (const Sample *)pixels + c : (const Sample *)planes + c * pitch;
            const size_t step = is_alpha ? channels : 1;
            Sample *to = (Sample *)result + c;
            for (size_t i = 0; i < length; i++)
                to[i * channels] = from[i * step];
        }
    });
}

void INSTALLER(planes)(Kernels *kernels) {
    kernels->split = histeq_split_scalar;
    kernels->merge = histeq_merge_scalar;
}
