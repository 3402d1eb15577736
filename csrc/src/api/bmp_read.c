/* The public BMP reader: the codec's steps, with the palette and undefined pixels resolved. */
#include <string.h>

#include "api/bmp_status.h"
#include "api/image.h"
#include "api/options.h"
#include "runtime/arena.h"

enum { DEFAULT_MAX_PIXELS = 1 << 30, PALETTE_ENTRIES = 256 };

typedef struct {
    const uint8_t *file;
    histeq_bmp_layout layout;
    histeq_bmp_read_options options;
    unsigned channels; /* once the palette is resolved */
    uint8_t *stored;   /* indices or colours: of the whole image for RLE, or else of one row */
    uint8_t *painted;  /* for RLE alone */
} Reader;

static bool has_runs(const histeq_bmp_layout *layout) {
    return layout->compression >= HISTEQ_BMP_RLE4 && layout->compression <= HISTEQ_BMP_RLE24;
}

static unsigned resolved_channels(const histeq_bmp_layout *layout) {
    for (unsigned index = 0; index < layout->palette_size; index++) {
        const uint8_t *color = layout->palette[index];
        if (color[0] != color[1] || color[0] != color[2])
            return 3;
    }
    return layout->channels;
}

static histeq_status open_reader(Reader *reader, const void *file, size_t file_size,
                                 const histeq_bmp_read_options *given) {
    *reader = (Reader){.file = file};
    histeq_bmp_read_options *options = &reader->options;
    if (!file || file_size > PTRDIFF_MAX || !histeq_read_options(options, sizeof *options, given) ||
        options->reserved || (unsigned)options->undefined > HISTEQ_UNDEFINED_ERROR)
        return HISTEQ_ERROR_ARGUMENT;

    histeq_bmp_layout *layout = &reader->layout;
    const histeq_bmp_status status =
        histeq_bmp_parse(layout, file, MIN(file_size, HISTEQ_BMP_HEAD_SIZE), file_size);
    if (status != HISTEQ_BMP_OK)
        return public_status(status);
    if (layout->compression >= HISTEQ_BMP_JPEG)
        return HISTEQ_ERROR_UNSUPPORTED;
    reader->channels = resolved_channels(layout);
    const size_t max_pixels = options->max_pixels ? options->max_pixels : DEFAULT_MAX_PIXELS;
    return layout->width * layout->height > max_pixels ? HISTEQ_ERROR_TOO_LARGE : HISTEQ_OK;
}

static void decode_rows(const Reader *reader, size_t first_row, size_t rows, uint8_t *pixels,
                        ptrdiff_t stride) {
    const uint64_t offset = histeq_bmp_strip_offset(&reader->layout, first_row, rows);
    histeq_bmp_decode_strip(&reader->layout, reader->file + offset, rows, pixels, stride);
}

static histeq_status take_stored(Reader *reader, Arena *arena) {
    const histeq_bmp_layout *layout = &reader->layout;
    const size_t pixels = layout->width * (has_runs(layout) ? layout->height : 1);
    reader->stored = histeq_take(arena, pixels, layout->channels);
    if (has_runs(layout))
        reader->painted = histeq_take(arena, pixels, 1);
    if (arena->failed)
        return HISTEQ_ERROR_MEMORY;
    if (!reader->painted)
        return HISTEQ_OK;
    histeq_bmp_progress progress = {0};
    return public_status(
        histeq_bmp_decode_runs(layout, &progress, reader->file + layout->pixel_offset,
                               (size_t)layout->pixel_size, reader->stored, reader->painted));
}

static const uint8_t *stored_row(const Reader *reader, size_t row) {
    if (reader->painted)
        return reader->stored + row * reader->layout.width * reader->layout.channels;
    decode_rows(reader, row, 1, reader->stored, 0);
    return reader->stored;
}

static bool is_skipped(const Reader *reader, size_t row, size_t column) {
    return reader->painted && !reader->painted[row * reader->layout.width + column];
}

static bool any_undefined(const Reader *reader, size_t rows) {
    const size_t first = reader->options.first_row, entries = reader->layout.palette_size;
    for (size_t row = first; row < first + rows; row++) {
        const uint8_t *stored = stored_row(reader, row);
        for (size_t x = 0; x < reader->layout.width; x++)
            if (is_skipped(reader, row, x) || (entries && stored[x] >= entries))
                return true;
    }
    return false;
}

static void resolve_rows(const Reader *reader, const histeq_image *target) {
    const histeq_bmp_layout *layout = &reader->layout;
    const unsigned channels = reader->channels;
    const int fill = reader->options.undefined == HISTEQ_UNDEFINED_WHITE ? 255 : 0;
    uint8_t table[PALETTE_ENTRIES * 3];
    memset(table, fill, sizeof table);
    for (unsigned index = 0; index < layout->palette_size; index++)
        memcpy(table + index * channels, layout->palette[index], channels);

    for (size_t y = 0; y < target->height; y++) {
        const size_t row = reader->options.first_row + y;
        uint8_t *pixels = address_of(target, y, 0);
        if (layout->palette_size)
            histeq_bmp_look_up(table, channels, stored_row(reader, row), pixels, layout->width);
        else
            memcpy(pixels, stored_row(reader, row), row_bytes(target));
        for (size_t x = 0; reader->painted && x < layout->width; x++)
            if (is_skipped(reader, row, x))
                memset(pixels + x * channels, fill, channels);
    }
}

static histeq_status read_rows(Reader *reader, const histeq_image *target) {
    if (!reader->layout.palette_size && !has_runs(&reader->layout)) {
        decode_rows(reader, reader->options.first_row, target->height, target->data,
                    target->stride);
        return HISTEQ_OK;
    }
    Arena arena = {0};
    histeq_status status = take_stored(reader, &arena);
    if (status == HISTEQ_OK && reader->options.undefined == HISTEQ_UNDEFINED_ERROR &&
        any_undefined(reader, target->height))
        status = HISTEQ_ERROR_UNDEFINED;
    if (status == HISTEQ_OK)
        resolve_rows(reader, target);
    histeq_release(&arena);
    return status;
}

histeq_status histeq_bmp_info(const void *file, size_t file_size,
                              const histeq_bmp_read_options *options, histeq_image *image) {
    if (!image)
        return HISTEQ_ERROR_ARGUMENT;
    Reader reader;
    const histeq_status status = open_reader(&reader, file, file_size, options);
    if (status == HISTEQ_OK)
        *image = (histeq_image){
            .width = reader.layout.width,
            .height = reader.layout.height,
            .stride = (ptrdiff_t)(reader.layout.width * reader.channels),
            .channels = (int)reader.channels,
            .bits = 8,
        };
    return status;
}

histeq_status histeq_bmp_read(const void *file, size_t file_size,
                              const histeq_bmp_read_options *options, const histeq_image *target) {
    Reader reader;
    histeq_status status = open_reader(&reader, file, file_size, options);
    if (status == HISTEQ_OK)
        status = histeq_check_image(target, 16);
    if (status != HISTEQ_OK)
        return status;
    if (target->width != reader.layout.width || target->bits != 8 ||
        (unsigned)target->channels != reader.channels ||
        !lies_within(target, reader.options.first_row, reader.layout.height))
        return HISTEQ_ERROR_MISMATCH;
    if (histeq_overlaps_bytes(target, file, file_size))
        return HISTEQ_ERROR_OVERLAP;
    return is_empty(target) ? HISTEQ_OK : read_rows(&reader, target);
}
