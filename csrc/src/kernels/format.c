#include "kernels/format.h"

static SampleType type_for_span(uint64_t span) {
    return span == 0 || span > UINT16_MAX ? SAMPLE_F64 : span > UINT8_MAX ? SAMPLE_U16 : SAMPLE_U8;
}

PixelFormat histeq_pixel_format(uint64_t span, size_t channels, bool alpha, histeq_color color,
                                bool bgr) {
    PixelFormat format = {.sample = type_for_span(span), .channels = channels, .bgr = bgr};
    format.colors = alpha ? channels - 1 : channels;
    format.white = format.sample == SAMPLE_F64 ? 1 : (unsigned)span;
    format.color = format.colors == 3 ? color : HISTEQ_COLOR_CHANNELS;
    histeq_set_luma_weights(&format, HISTEQ_WEIGHTS_BT601);

    format.planes = format.color == HISTEQ_COLOR_CHANNELS ? format.colors : 1;
    format.divisions = format.color == HISTEQ_COLOR_HSL   ? 2
                       : format.color == HISTEQ_COLOR_HSI ? 3
                                                          : 1;
    unsigned top = format.white * format.divisions;
    format.level = format.sample;
    if (format.divisions > 1 && format.sample != SAMPLE_F64)
        format.level = top > UINT16_MAX ? SAMPLE_F64 : SAMPLE_U16;
    format.levels = format.level == SAMPLE_F64 ? MAX_LEVELS : top + 1;
    return format;
}

void histeq_set_luma_weights(PixelFormat *format, histeq_weights weights) {
    const bool bt709 = weights == HISTEQ_WEIGHTS_BT709;
    const double red = bt709 ? 0.2126 : 0.299, blue = bt709 ? 0.0722 : 0.114;
    format->weights[0] = format->bgr ? blue : red;
    format->weights[1] = 1 - red - blue;
    format->weights[2] = format->bgr ? red : blue;
}
