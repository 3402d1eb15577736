/* Converting between colour spaces, and measuring and moving colours within one, in double
 * precision. Plain C, compiled once for each instruction set. */
#include "kernels/block.h"
#include "kernels/families.h"

static void block_to_rgb(Block *block, ColorSpace source) {
    switch (source) {
    case SPACE_RGB:
        return;
    case SPACE_HSL:
        TRANSFORM(block, hsl_to_rgb(t));
        break;
    case SPACE_HSV:
        TRANSFORM(block, hsv_to_rgb(t));
        break;
    case SPACE_HSI:
        TRANSFORM(block, hsi_to_rgb(t));
        break;
    case SPACE_YUV:
        TRANSFORM(block, yuv_to_rgb(t));
        break;
    case SPACE_LAB:
        TRANSFORM(block, lab_to_linear(t));
        TRANSFORM_EACH(block, from_linear);
        break;
    case SPACE_LALPHABETA:
        TRANSFORM(block, times(inverted(opponent_matrix()), t));
        TRANSFORM_EACH(block, exponential);
        TRANSFORM(block, lms_to_rgb(t));
        break;
    }
    TRANSFORM_EACH(block, within_unit);
}

static void block_from_rgb(Block *block, ColorSpace target) {
    switch (target) {
    case SPACE_RGB:
        break;
    case SPACE_HSL:
        TRANSFORM(block, rgb_to_hsl(t));
        break;
    case SPACE_HSV:
        TRANSFORM(block, rgb_to_hsv(t));
        break;
    case SPACE_HSI:
        TRANSFORM(block, rgb_to_hsi(t));
        break;
    case SPACE_YUV:
        TRANSFORM(block, rgb_to_yuv(t));
        break;
    case SPACE_LAB:
        TRANSFORM_EACH(block, to_linear);
        TRANSFORM(block, linear_to_lab(t));
        break;
    case SPACE_LALPHABETA:
        TRANSFORM(block, rgb_to_lms(t));
        TRANSFORM_EACH(block, logarithm);
        TRANSFORM(block, times(opponent_matrix(), t));
        break;
    }
}

/* Loads samples as shares of white, and notes the missing ones, which conversions may not keep. */
static void load_shares(Block *block, double *restrict missing, const PixelFormat *format,
                        const void *pixels, size_t start, size_t length) {
    const double white = format->white;
    block_load(block, format, pixels, start, length);
    for (size_t i = 0; i < block->length; i++)
        missing[i] = nan_if_missing(block_get(block, i));
    TRANSFORM(block, (Triple){t.x / white, t.y / white, t.z / white});
}

static void convert(const PixelFormat *format, const void *pixels, ColorSpace source,
                    ColorSpace target, double *result, size_t length) {
    PixelFormat from = *format, to = *format;
    from.bgr = format->bgr && source == SPACE_RGB;
    to.bgr = format->bgr && target == SPACE_RGB;
    to.sample = SAMPLE_F64;
    Block block;
    double missing[BLOCK];
    for (size_t start = 0; start < length; start += BLOCK) {
        load_shares(&block, missing, &from, pixels, start, length);
        if (source != target) {
            block_to_rgb(&block, source);
            block_from_rgb(&block, target);
        }
        TRANSFORM(&block, shifted(t, missing[i]));
        block_store(&block, &to, result, start);
    }
}

static void measure_colors(const PixelFormat *format, const void *pixels, const uint8_t *measured,
                           ColorSpace space, Moments *moments, size_t length) {
    Block block;
    double missing[BLOCK];
    for (size_t start = 0; start < length; start += BLOCK) {
        load_shares(&block, missing, format, pixels, start, length);
        block_from_rgb(&block, space);
        Moments sums = {0};
        for (size_t i = 0; i < block.length; i++) {
            if (measured && !measured[start + i])
                continue;
            const double color[3] = {block.x[i], block.y[i], block.z[i]};
            sums.count++;
            for (size_t a = 0; a < 3; a++) {
                sums.sums[a] += color[a];
                for (size_t b = 0; b <= a; b++)
                    sums.products[a][b] += color[a] * color[b];
            }
        }
        add_moments(moments, &sums);
    }
}

static void move_colors(const PixelFormat *format, const void *pixels, const Transfer *transfer,
                        void *result, size_t length) {
    const Matrix matrix = matrix_of(transfer->matrix);
    const Triple offset = triple_of(transfer->offset);
    const double white = format->white;
    Block block;
    double missing[BLOCK];
    for (size_t start = 0; start < length; start += BLOCK) {
        load_shares(&block, missing, format, pixels, start, length);
        block_from_rgb(&block, transfer->space);
        TRANSFORM(&block, plus(times(matrix, t), offset));
        block_to_rgb(&block, transfer->space);
        TRANSFORM(&block, shifted(scaled(EACH(within_unit, t), white), missing[i]));
        block_store(&block, format, result, start);
    }
    copy_alpha(format, pixels, result, length);
}

void INSTALLER(convert)(Kernels *kernels) {
    kernels->convert = convert;
    kernels->measure_colors = measure_colors;
    kernels->move_colors = move_colors;
}
