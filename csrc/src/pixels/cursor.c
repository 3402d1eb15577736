#include "pixels/cursor.h"

#include <string.h>

/* Long enough to hide the cost of the calls, short enough for each step to find the last one's
 * output in the first- or second-level cache. */
enum { RUN_BYTES = 18 * 1024 };

size_t histeq_run_capacity(const Canvas *canvas) {
    size_t longest = RUN_BYTES / pixel_size(&canvas->format);
    return round_up(CLAMP(canvas->width, 1, longest), CACHE_LINE);
}

Cursor *histeq_open_cursors(const Canvas *canvas, int workers, size_t capacity, Arena *arena) {
    const PixelFormat *format = &canvas->format;
    capacity = round_up(capacity, CACHE_LINE);
    const size_t flag_bytes = capacity * format->planes;
    const size_t level_bytes = flag_bytes * sample_size(format->level);
    const size_t bytes = 2 * level_bytes + flag_bytes + capacity * canvas->scratch_per_pixel;

    Cursor *cursors = histeq_take(arena, (size_t)workers, sizeof *cursors);
    char *memory = histeq_take(arena, (size_t)workers, bytes);
    for (int worker = 0; memory && worker < workers; worker++, memory += bytes)
        cursors[worker] = (Cursor){
            .canvas = canvas,
            .kernels = histeq_kernels(),
            .worker = worker,
            .level_planes = memory,
            .mapped_planes = memory + level_bytes,
            .flag_planes = (uint8_t *)memory + 2 * level_bytes,
            .run = {.scratch = memory + 2 * level_bytes + flag_bytes, .capacity = capacity},
        };
    return cursors;
}

/* The flags of one plane, moved to where they can be changed. */
static uint8_t *own_flags(Cursor *cursor, size_t plane) {
    Run *run = &cursor->run;
    uint8_t *flags = cursor->flag_planes + plane * run->capacity;
    if (!run->measured[plane])
        memset(flags, 1, run->length);
    else if (run->measured[plane] != flags)
        memcpy(flags, run->measured[plane], run->length);
    run->measured[plane] = flags;
    return flags;
}

ALWAYS_INLINE void exclude_transparent(size_t channels, SampleType type, const void *pixels,
                                       uint8_t *restrict flags, size_t length) {
    WITH_SAMPLE(type, {
        const Sample *samples = pixels;
        for (size_t i = 0; i < length; i++)
            flags[i] &= samples[i * channels + channels - 1] > 0 ? 0xff : 0;
    });
}

static void exclude_unmeasurable(Cursor *cursor) {
    const PixelFormat *format = &cursor->canvas->format;
    const Run *run = &cursor->run;
    const size_t channels = format->channels;
    for (size_t plane = 0; channels > format->colors && plane < format->planes; plane++) {
        uint8_t *flags = own_flags(cursor, plane);
        if (channels == 2)
            exclude_transparent(2, format->sample, run->pixels, flags, run->length);
        else
            exclude_transparent(4, format->sample, run->pixels, flags, run->length);
    }
    if (format->sample != SAMPLE_F64 ||
        !cursor->kernels->any_missing(run->pixels, run->length * channels))
        return;
    for (size_t c = 0; c < format->colors; c++) {
        const double *samples = (const double *)run->pixels + c;
        uint8_t *flags = own_flags(cursor, format->planes > 1 ? c : 0);
        for (size_t i = 0; i < run->length; i++)
            flags[i] &= IS_NAN(samples[i * channels]) ? 0 : 0xff;
    }
}

BrightnessKernel *histeq_brightness_kernel(const Kernels *kernels, const PixelFormat *format) {
    if (format->color == HISTEQ_COLOR_LAB)
        return format->white == 255 ? kernels->lightness8 : kernels->brightness_wide;
    return format->sample == SAMPLE_U8 ? kernels->brightness8 : kernels->brightness_wide;
}

static RecolorKernel *recolor_kernel(const Kernels *kernels, const PixelFormat *format) {
    if (format->color == HISTEQ_COLOR_LAB)
        return format->white == 255 ? kernels->recolor_lab8 : kernels->recolor_wide;
    return format->sample == SAMPLE_U8 ? kernels->recolor8 : kernels->recolor_wide;
}

static void derive_levels(Cursor *cursor) {
    const PixelFormat *format = &cursor->canvas->format;
    const Run *run = &cursor->run;
    if (format->channels == 1) {
        cursor->levels[0] = run->pixels;
        cursor->mapped[0] = run->result;
        return;
    }
    for (size_t plane = 0; plane < format->planes; plane++) {
        size_t offset = plane * run->capacity * sample_size(format->level);
        cursor->levels[plane] = cursor->level_planes + offset;
        cursor->mapped[plane] = cursor->mapped_planes + offset;
    }
    if (format->color == HISTEQ_COLOR_CHANNELS)
        cursor->kernels->split(format, run->pixels, cursor->level_planes, run->capacity,
                               run->length);
    else
        histeq_brightness_kernel(cursor->kernels, format)(format, run->pixels, cursor->level_planes,
                                                          run->length);
}

void histeq_compose_run(Cursor *cursor) {
    const PixelFormat *format = &cursor->canvas->format;
    const Kernels *kernels = cursor->kernels;
    const Run *run = &cursor->run;
    if (format->channels == 1)
        return;
    if (format->color == HISTEQ_COLOR_CHANNELS)
        kernels->merge(format, run->pixels, cursor->mapped_planes, run->capacity, run->result,
                       run->length);
    else
        recolor_kernel(kernels, format)(format, run->pixels, cursor->level_planes,
                                        cursor->mapped_planes, run->result, run->length);
}

void histeq_read_run(Cursor *cursor, size_t row, size_t column, size_t length, unsigned wants) {
    Run *run = &cursor->run;
    run->row = row;
    run->column = column;
    run->length = length;
    run->wants = wants;
    for (size_t plane = 0; plane < MAX_CHANNELS; plane++)
        run->measured[plane] = run->changed[plane] = NULL;
    cursor->canvas->load(cursor->canvas, run);
    if (wants & WANT_MEASURED)
        exclude_unmeasurable(cursor);
    if (wants & WANT_LEVELS)
        derive_levels(cursor);
}

void histeq_expect_next_row(Cursor *cursor) {
    const uintptr_t pixels = (uintptr_t)cursor->run.pixels;
    const uintptr_t ahead = pixels + 2 * (pixels - cursor->previous_pixels);
    const size_t bytes = cursor->run.length * pixel_size(&cursor->canvas->format);
    for (size_t offset = 0; offset < bytes + CACHE_LINE; offset += CACHE_LINE)
        PREFETCH(ahead + offset);
    cursor->previous_pixels = pixels;
}

void histeq_store_run(Cursor *cursor) {
    if (cursor->canvas->store)
        cursor->canvas->store(cursor->canvas, &cursor->run);
}

void histeq_write_run(Cursor *cursor) {
    if ((cursor->run.wants & (WANT_LEVELS | WANT_OWN_RESULT)) == WANT_LEVELS)
        histeq_compose_run(cursor);
    histeq_store_run(cursor);
}
