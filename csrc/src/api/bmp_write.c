/* The public BMP writer. */
#include "api/bmp_status.h"
#include "api/image.h"
#include "api/options.h"

typedef struct {
    histeq_bmp_layout layout;
    histeq_bmp_write_options options;
} Writer;

static histeq_status open_writer(Writer *writer, const histeq_image *source,
                                 const histeq_bmp_write_options *given) {
    const histeq_status status = histeq_check_image(source, 16);
    if (status != HISTEQ_OK)
        return status;
    histeq_bmp_write_options *options = &writer->options;
    if (!histeq_read_options(options, sizeof *options, given))
        return HISTEQ_ERROR_ARGUMENT;
    if (source->bits != 8 || source->channels == 2 || is_empty(source))
        return HISTEQ_ERROR_UNSUPPORTED;
    const size_t height = options->height ? options->height : source->height;
    if (!lies_within(source, options->first_row, height))
        return HISTEQ_ERROR_MISMATCH;

    static const uint32_t unknown_resolution[2] = {0, 0};
    uint8_t greys[256 * 3];
    for (size_t i = 0; i < sizeof greys; i++)
        greys[i] = (uint8_t)(i / 3);
    return public_status(histeq_bmp_plan(&writer->layout, source->width, height,
                                         8 * (unsigned)source->channels, greys, sizeof greys / 3,
                                         unknown_resolution, 0));
}

static size_t size_of_file(const Writer *writer) {
    return (size_t)(writer->layout.pixel_offset + writer->layout.pixel_size);
}

histeq_status histeq_bmp_size(const histeq_image *source, const histeq_bmp_write_options *options,
                              size_t *file_size) {
    if (!file_size)
        return HISTEQ_ERROR_ARGUMENT;
    Writer writer;
    const histeq_status status = open_writer(&writer, source, options);
    if (status == HISTEQ_OK)
        *file_size = size_of_file(&writer);
    return status;
}

histeq_status histeq_bmp_write(const histeq_image *source, const histeq_bmp_write_options *options,
                               void *file, size_t file_size) {
    Writer writer;
    const histeq_status status = open_writer(&writer, source, options);
    if (status != HISTEQ_OK)
        return status;
    if (!file || file_size < size_of_file(&writer))
        return HISTEQ_ERROR_ARGUMENT;
    if (histeq_overlaps_bytes(source, file, size_of_file(&writer)))
        return HISTEQ_ERROR_OVERLAP;

    const histeq_bmp_layout *layout = &writer.layout;
    const size_t first_row = writer.options.first_row;
    if (first_row == 0)
        histeq_bmp_encode_head(layout, file);
    uint8_t *strip = (uint8_t *)file + histeq_bmp_strip_offset(layout, first_row, source->height);
    histeq_bmp_encode_strip(layout, source->data, source->stride, source->height, strip);
    return HISTEQ_OK;
}
