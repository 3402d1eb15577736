#include <string.h>

#include "ops/global.h"
#include "pixels/sweep.h"

typedef struct {
    const void *tables;
    size_t pitch;
} Mapping;

static void map_levels(const Cursor *cursor, const void *table, const void *levels, void *mapped,
                       size_t length) {
    const PixelFormat *format = &cursor->canvas->format;
    if (format->level == SAMPLE_U8)
        cursor->kernels->lookup8(table, levels, mapped, length);
    else if (format->level == SAMPLE_U16)
        cursor->kernels->lookup16(table, format->levels, levels, mapped, length);
    else
        cursor->kernels->interpolate(table, levels, mapped, length);
}

static void map_planes(void *context, Cursor *cursor) {
    const Mapping *mapping = context;
    const PixelFormat *format = &cursor->canvas->format;
    const size_t table_bytes = mapping->pitch * sample_size(format->level);
    for (size_t plane = 0; plane < format->planes; plane++)
        map_levels(cursor, (const char *)mapping->tables + plane * table_bytes,
                   cursor->levels[plane], cursor->mapped[plane], cursor->run.length);
}

/* Channels that share a table need not be taken apart. */
static void map_samples(void *context, Cursor *cursor) {
    const Run *run = &cursor->run;
    map_levels(cursor, ((const Mapping *)context)->tables, run->pixels, run->result,
               run->length * cursor->canvas->format.channels);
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

    const size_t table_bytes = pitch * sample_size(format->level);
    const bool tables_are_alike =
        !memcmp(tables, (const char *)tables + table_bytes, (format->planes - 1) * table_bytes);
    const Sweep sweep =
        tables_are_alike && format->planes == format->channels
            ? histeq_plan_sweep(canvas, WANT_RESULT, map_samples, &mapping)
            : histeq_plan_sweep(canvas, WANT_LEVELS | WANT_RESULT, map_planes, &mapping);
    return histeq_sweep(&sweep);
}
