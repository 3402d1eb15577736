#define ISA scalar
#include "kernels/families.h"

void histeq_swap_red_and_blue_scalar(const uint8_t *pixels, size_t channels, uint8_t *result,
                                     size_t result_channels, size_t length) {
    for (size_t i = 0; i < length; i++, pixels += channels, result += result_channels) {
        const uint8_t first = pixels[0], second = pixels[1], third = pixels[2];
        result[0] = third;
        result[1] = second;
        result[2] = first;
        if (result_channels == 4)
            result[3] = pixels[3];
    }
}

void INSTALLER(swap)(Kernels *kernels) {
    kernels->swap_red_and_blue = histeq_swap_red_and_blue_scalar;
}
