/* The colour step, in double precision. This is plain C that is compiled
 * once for each instruction set, and gives the same bits on all of them. */
#include <float.h>

#include "kernels/block.h"
#include "kernels/families.h"

static void linearize(Block *block, const PixelFormat *format) {
    const double unit = 1.0 / format->white;
    TRANSFORM(block, scaled(t, unit));
    TRANSFORM_EACH(block, to_linear);
}

/* Runs `brightness[i] = expression` for each triple `t`. */
#define MEASURE(...)                                                                               \
    for (size_t i = 0; i < block->length; i++) {                                                   \
        Triple t = block_get(block, i);                                                            \
        brightness[i] = (__VA_ARGS__) + nan_if_missing(t);                                         \
    }

static void measure_block(Block *block, const PixelFormat *format, double *restrict brightness) {
    const double top = top_level(format), unit = top / (format->white * format->divisions);
    const double *w = format->weights;
    const Triple weights = format->bgr ? (Triple){w[2], w[1], w[0]} : (Triple){w[0], w[1], w[2]};
    switch (format->color) {
    case HISTEQ_COLOR_HSL:
        MEASURE((greatest(t) + least(t)) * unit);
        break;
    case HISTEQ_COLOR_HSV:
        MEASURE(greatest(t));
        break;
    case HISTEQ_COLOR_HSI:
        MEASURE((t.x + t.y + t.z) * unit);
        break;
    case HISTEQ_COLOR_LAB:
        linearize(block, format);
        MEASURE(within_unit(lightness_of_linear(t)) * top);
        break;
    default:
        /* Relative to green, so that the luma of a grey is that grey exactly. */
        MEASURE(t.y + weights.x * (t.x - t.y) + weights.z * (t.z - t.y));
    }
}

static void brightness_wide(const PixelFormat *format, const void *pixels, void *levels,
                            size_t length) {
    Block block;
    double brightness[BLOCK];
    for (size_t start = 0; start < length; start += BLOCK) {
        block_load(&block, format, pixels, start, length);
        measure_block(&block, format, brightness);
        const SampleType type = format->level;
        WITH_SAMPLE(type, {
            for (size_t i = 0; i < block.length; i++)
                ((Sample *)levels)[start + i] = NARROW(type, brightness[i]);
        });
    }
}

/* Levels, in the unit of the samples. */
static void load_levels(const PixelFormat *format, const void *levels, size_t start,
                        double *restrict values, size_t length) {
    const double unit = (double)format->white / top_level(format);
    WITH_SAMPLE(format->level, {
        for (size_t i = 0; i < length; i++)
            values[i] = ((const Sample *)levels)[start + i] * unit;
    });
}

ALWAYS_INLINE double gain_within_gamut(Triple t, double before, double after, double white) {
    /* Rounding can leave a grey's brightest channel a hair above its brightness. */
    double rise = greatest(t) - before > before * (8 * DBL_EPSILON) ? greatest(t) - before : 0;
    double ratio = ratio_or(after, before, 1), headroom = ratio_or(white - after, rise, ratio);
    return MIN(ratio, headroom);
}

ALWAYS_INLINE double hsl_gain(double before, double after, double white) {
    return ratio_or(MIN(after, white - after), MIN(before, white - before), 1);
}

/* Subnormal brightness could make the gain infinite, and then the product undefined. */
#define RELIGHT(...)                                                                               \
    TRANSFORM(block,                                                                               \
              shifted(scaled(shifted(t, -before[i]), at_most(__VA_ARGS__, DBL_MAX)), after[i]))

ALWAYS_INLINE double at_most(double x, double limit) {
    return x > limit ? limit : x;
}

static void relight_block(Block *restrict block, const PixelFormat *format,
                          const double *restrict before, const double *restrict after) {
    const double white = format->white;
    switch (format->color) {
    case HISTEQ_COLOR_YUV:
        RELIGHT(1);
        break;
    case HISTEQ_COLOR_HSL:
        RELIGHT(hsl_gain(before[i], after[i], white));
        break;
    case HISTEQ_COLOR_HSV:
        RELIGHT(ratio_or(after[i], before[i], 1));
        break;
    case HISTEQ_COLOR_LAB: {
        const double unit = 1 / (1.16 * white);
        linearize(block, format);
        TRANSFORM(block, times(xyz_matrix(), t));
        TRANSFORM_EACH(block, lab_compress);
        TRANSFORM(block, compressed_to_linear(shifted(t, (after[i] - before[i]) * unit)));
        TRANSFORM_EACH(block, from_linear);
        TRANSFORM(block, scaled(t, white));
        break;
    }
    default:
        RELIGHT(gain_within_gamut(t, before[i], after[i], white));
    }
    TRANSFORM(block, (Triple){CLAMP(t.x, 0, white), CLAMP(t.y, 0, white), CLAMP(t.z, 0, white)});
}

static void recolor_wide(const PixelFormat *format, const void *pixels, const void *levels,
                         const void *mapped, void *result, size_t length) {
    Block block;
    double before[BLOCK], after[BLOCK];
    for (size_t start = 0; start < length; start += BLOCK) {
        block_load(&block, format, pixels, start, length);
        load_levels(format, levels, start, before, block.length);
        load_levels(format, mapped, start, after, block.length);
        relight_block(&block, format, before, after);
        block_store(&block, format, result, start);
    }
    copy_alpha(format, pixels, result, length);
}

void INSTALLER(color_wide)(Kernels *kernels) {
    kernels->brightness_wide = brightness_wide;
    kernels->recolor_wide = recolor_wide;
}
