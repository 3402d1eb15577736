/* A libFuzzer target for the BMP codec. Every buffer has exactly the promised size, so that a
 * sanitizer sees any overrun. Whatever decodes must also survive being written and read again. */
#include <string.h>

#include "bmp/bmp.h"
#include "check.h"
#include "fuzz.h"

/* Larger images reach no other code, and would only slow the search. */
enum { MAX_PIXELS = 1 << 16 };

static uint8_t *allocate(size_t size) {
    uint8_t *bytes = calloc(size ? size : 1, 1);
    CHECK(bytes);
    return bytes;
}

static uint8_t *copy_of(const uint8_t *bytes, size_t size) {
    return memcpy(allocate(size), bytes, size);
}

static histeq_bmp_status parse(histeq_bmp_layout *layout, const uint8_t *file, size_t size) {
    const size_t head_size = size < HISTEQ_BMP_HEAD_SIZE ? size : HISTEQ_BMP_HEAD_SIZE;
    uint8_t *head = copy_of(file, head_size);
    const histeq_bmp_status status = histeq_bmp_parse(layout, head, head_size, size);
    free(head);
    return status;
}

static void decode_strips(const histeq_bmp_layout *layout, const uint8_t *file, size_t step,
                          uint8_t *pixels) {
    const size_t stride = layout->width * layout->channels;
    for (size_t first = 0; first < layout->height; first += step) {
        const size_t rows = step < layout->height - first ? step : layout->height - first;
        uint8_t *strip =
            copy_of(file + histeq_bmp_strip_offset(layout, first, rows), rows * layout->row_size);
        histeq_bmp_decode_strip(layout, strip, rows, pixels + first * stride, (ptrdiff_t)stride);
        free(strip);
    }
}

static void decode_runs(const histeq_bmp_layout *layout, const uint8_t *file, uint8_t *pixels) {
    uint8_t *painted = allocate(layout->width * layout->height);
    histeq_bmp_progress progress = {0};
    histeq_bmp_status status = HISTEQ_BMP_OK;
    while (status == HISTEQ_BMP_OK && progress.row < layout->height) {
        const uint64_t before = progress.consumed, left = layout->pixel_size - before;
        const size_t size = left < HISTEQ_BMP_RUN_SIZE ? (size_t)left : HISTEQ_BMP_RUN_SIZE;
        uint8_t *bytes = copy_of(file + layout->pixel_offset + before, size);
        status = histeq_bmp_decode_runs(layout, &progress, bytes, size, pixels, painted);
        CHECK(status != HISTEQ_BMP_OK || progress.consumed > before);
        CHECK(progress.consumed <= layout->pixel_size);
        free(bytes);
    }
    free(painted);
}

static void look_up(const histeq_bmp_layout *layout, const uint8_t *indices, unsigned channels) {
    const size_t count = layout->width * layout->height;
    uint8_t *table = copy_of((const uint8_t *)layout->palette, 256 * channels);
    uint8_t *pixels = allocate(count * channels);
    histeq_bmp_look_up(table, channels, indices, pixels, count);
    CHECK(pixels[(count - 1) * channels] == table[indices[count - 1] * channels]);
    free(pixels);
    free(table);
}

static void check_round_trip(const histeq_bmp_layout *source, const uint8_t *pixels) {
    const unsigned bits = source->bits == 1 ? 1 : 8 * source->channels;
    histeq_bmp_layout planned, parsed;
    CHECK(histeq_bmp_plan(&planned, source->width, source->height, bits,
                          (const uint8_t *)source->palette, source->palette_size,
                          source->pixels_per_metre, source->profile_size) == HISTEQ_BMP_OK);
    const size_t size = (size_t)planned.profile_offset + planned.profile_size;
    const size_t stride = source->width * source->channels;
    uint8_t head[HISTEQ_BMP_HEAD_SIZE], *file = allocate(size),
                                        *again = allocate(stride * source->height);
    histeq_bmp_encode_head(&planned, head);
    memcpy(file, head, planned.pixel_offset);
    histeq_bmp_encode_strip(&planned, pixels, (ptrdiff_t)stride, source->height,
                            file + planned.pixel_offset);

    CHECK(parse(&parsed, file, size) == HISTEQ_BMP_OK);
    CHECK(parsed.channels == source->channels && parsed.profile_size == source->profile_size);
    CHECK(memcmp(parsed.palette, source->palette, sizeof parsed.palette) == 0);
    decode_strips(&parsed, file, parsed.height, again);
    CHECK(memcmp(again, pixels, stride * source->height) == 0);
    free(again);
    free(file);
}

static void read_publicly(const uint8_t *file, size_t size) {
    histeq_bmp_read_options options = {.size = sizeof options, .max_pixels = MAX_PIXELS};
    histeq_image image;
    if (histeq_bmp_info(file, size, &options, &image) != HISTEQ_OK)
        return;
    /* The stated size of the file is ignored, so it is free to choose the options. */
    options.undefined = (histeq_undefined)(file[3] % 3);
    options.first_row = file[4] % image.height;
    image.height -= options.first_row;
    image.data = allocate(image.height * (size_t)image.stride);
    const histeq_status status = histeq_bmp_read(file, size, &options, &image);
    CHECK(status == HISTEQ_OK || status == HISTEQ_ERROR_FORMAT ||
          status == HISTEQ_ERROR_TRUNCATED || status == HISTEQ_ERROR_UNDEFINED);
    free(image.data);
}

int LLVMFuzzerTestOneInput(const uint8_t *file, size_t size) {
    read_publicly(file, size);
    histeq_bmp_layout layout;
    const histeq_bmp_status status = parse(&layout, file, size);
    CHECK(*histeq_bmp_message(status));
    if (status != HISTEQ_BMP_OK)
        return 0;
    CHECK(layout.pixel_offset + layout.pixel_size <= size);
    CHECK(layout.profile_offset + layout.profile_size <= size);
    if (layout.compression >= HISTEQ_BMP_JPEG || layout.width * layout.height > MAX_PIXELS)
        return 0;

    uint8_t *pixels = allocate(layout.width * layout.height * layout.channels);
    if (layout.compression >= HISTEQ_BMP_RLE4)
        decode_runs(&layout, file, pixels);
    else /* The stated size of the file is ignored, so it is free to choose that of the strips. */
        decode_strips(&layout, file, 1u + file[2], pixels);
    if (layout.channels == 1) {
        look_up(&layout, pixels, 1);
        look_up(&layout, pixels, 3);
    }
    check_round_trip(&layout, pixels);
    free(pixels);
    return 0;
}
