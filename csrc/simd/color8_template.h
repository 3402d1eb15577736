/* The colour step of color8_scalar.c, in floats. Include a vector header first, and define
 * `brightness_loop`. */
#include "kernels/color8.h"
#include "kernels/families.h"
#include "pixels.h"

/* An exact result is a fraction whose denominator is at most 3 * 765, so it is either a half or at
 * least 2.2e-4 from one. Floats err by less than 0.8e-4 here. A nudge between the two therefore
 * rounds exactly as the integers do. */
#define NUDGED_HALF (0.5f + 1.07e-4f)

ALWAYS_INLINE Floats load_levels(size_t divisions, const void *levels, size_t i) {
    return to_floats(divisions == 1 ? load_u8((const uint8_t *)levels + i)
                                    : load_u16((const uint16_t *)levels + i));
}

/* All are in levels; `lean` is each channel less `before`. */
ALWAYS_INLINE Floats gain(histeq_color color, Floats before, Floats after, const Floats lean[3],
                          Floats white) {
    const Floats one = floats(1);
    if (color == HISTEQ_COLOR_YUV)
        return one;
    if (color == HISTEQ_COLOR_HSL)
        return divide(minimum(after, subtract(white, after)),
                      maximum(minimum(before, subtract(white, before)), one));
    /* Only luma rounds a pixel that has colour down to level 0. */
    Floats over = color == HISTEQ_COLOR_LUMA ? select_if_less(before, one, one, after) : after;
    Floats ratio = divide(over, maximum(before, one));
    if (color == HISTEQ_COLOR_HSV)
        return ratio;
    /* These floors make the headroom huge where nothing rises, and otherwise leave it be. */
    Floats room = maximum(subtract(white, after), floats(0x1p-30f));
    Floats rise = maximum(maximum(lean[0], lean[1]), maximum(lean[2], floats(0x1p-60f)));
    return minimum(ratio, divide(room, rise));
}

/* A vector of pixels, ready for `base + lean * slope`. */
typedef struct {
    Floats lean[3], slope, base;
} Relighting;

ALWAYS_INLINE Relighting prepare(histeq_color color, size_t divisions, Floats top, Ints pixels,
                                 Floats before, Floats after) {
    const Floats scale = floats((float)divisions), unit = floats(1.0f / (float)divisions);
    Relighting r;
    for (int c = 0; c < 3; c++)
        r.lean[c] = multiply_subtract(to_floats(byte_of(pixels, c)), scale, before);
    r.slope = multiply(gain(color, before, after, r.lean, top), unit);
    r.base = multiply_add(after, unit, floats(NUDGED_HALF));
    return r;
}

ALWAYS_INLINE Ints relight(histeq_color color, const Relighting *r, Ints white) {
    Ints colors[3];
    for (int c = 0; c < 3; c++) {
        colors[c] = truncate_floats(multiply_add(r->lean[c], r->slope, r->base));
        /* The other modes choose a gain that stays in range. */
        if (color == HISTEQ_COLOR_YUV)
            colors[c] = min_ints(max_ints(colors[c], ints(0)), white);
    }
    return pack_colors(colors);
}

/* Each vector is finished a turn after it is prepared, which hides the wait for its division. */
ALWAYS_INLINE void recolor_loop(histeq_color color, size_t divisions, size_t channels,
                                const PixelFormat *format, const uint8_t *pixels,
                                const void *levels, const void *mapped, uint8_t *result,
                                size_t length) {
    const Floats top = floats((float)top_level(format));
    const Ints white = ints((int)format->white);
    const size_t whole = length - length % LANES;
#define PREPARE(at)                                                                                \
    prepare(color, divisions, top, load_pixels(pixels + (at) * channels, channels),                \
            load_levels(divisions, levels, at), load_levels(divisions, mapped, at))
    if (whole) {
        Relighting next = PREPARE(0);
        for (size_t at = 0; at < whole; at += LANES) {
            /* The next run is likely to follow this one in memory. */
            PREFETCH((uintptr_t)pixels + (at + length) * channels);
            PREFETCH_AHEAD(result + at * channels);
            const Relighting current = next;
            next = PREPARE(MIN(at + LANES, whole - LANES));
            Ints recolored = relight(color, &current, white);
            if (channels == 4)
                recolored = with_alpha_of(load_pixels(pixels + 4 * at, 4), recolored);
            store_pixels(result + at * channels, channels, recolored);
        }
    }
    size_t offset = whole * sample_size(format->level);
    histeq_recolor8_scalar(format, pixels + whole * channels, (const char *)levels + offset,
                           (const char *)mapped + offset, result + whole * channels,
                           length - whole);
}

static void brightness8(const PixelFormat *format, const void *pixels, void *levels,
                        size_t length) {
    SPECIALIZE_COLOR8(format, brightness_loop, format, pixels, levels, length);
}

static void recolor8(const PixelFormat *format, const void *pixels, const void *levels,
                     const void *mapped, void *result, size_t length) {
    SPECIALIZE_COLOR8(format, recolor_loop, format, pixels, levels, mapped, result, length);
}

void INSTALLER(color8)(Kernels *kernels) {
    kernels->brightness8 = brightness8;
    kernels->recolor8 = recolor8;
}
