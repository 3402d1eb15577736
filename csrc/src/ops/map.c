#include <string.h>

#include "ops/global.h"
#include "pixels/sweep.h"

typedef struct {
    const void *tables;
    size_t pitch;
} Mapping;

static void map_run(void *context, Cursor *cursor) {
    const Mapping *mapping = context;
    const PixelFormat *format = &cursor->canvas->format;
    const size_t length = cursor->run.length;
    for (size_t plane = 0; plane < format->planes; plane++) {
        const void *table =
            (const char *)mapping->tables + plane * mapping->pitch * sample_size(format->level);
        const void *levels = cursor->levels[plane];
        void *mapped = cursor->mapped[plane];
        if (format->level == SAMPLE_U8)
            cursor->kernels->lookup8(table, levels, mapped, length);
        else if (format->level == SAMPLE_U16)
            cursor->kernels->lookup16(table, format->levels, levels, mapped, length);
        else
            cursor->kernels->interpolate(table, levels, mapped, length);
    }
}

histeq_status histeq_map_canvas(const Canvas *canvas, const void *tables, size_t pitch) {
    const PixelFormat *format = &canvas->format;
    Mapping mapping = {tables, pitch};

    /* The 8-bit kernels load 256 entries, however few levels there are. */
    uint8_t padded[MAX_CHANNELS][256];
    if (format->level == SAMPLE_U8 && format->levels < 256) {
        memset(padded, 0, sizeof padded);
        for (size_t plane = 0; plane < format->planes; plane++)
            memcpy(padded[plane], (const uint8_t *)tables + plane * pitch, format->levels);
        mapping = (Mapping){padded, 256};
    }

    Sweep sweep = histeq_plan_sweep(canvas, WANT_LEVELS | WANT_RESULT, map_run, &mapping);
    return histeq_sweep(&sweep);
}
