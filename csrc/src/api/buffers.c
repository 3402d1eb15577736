#include "api/buffers.h"

#include <string.h>

bool histeq_read_options(void *options, size_t size, const void *given) {
    memset(options, 0, size);
    if (!given)
        return true;
    const size_t given_size = *(const size_t *)given;
    for (size_t i = size; i < given_size; i++)
        if (((const char *)given)[i])
            return false;
    memcpy(options, given, MIN(size, given_size));
    return given_size >= sizeof(size_t);
}

static size_t pixel_bytes(const histeq_image *image) {
    return (size_t)(image->channels * image->bits / 8);
}

static size_t row_pitch(const histeq_image *image) {
    return image->stride < 0 ? 0 - (size_t)image->stride : (size_t)image->stride;
}

static bool is_empty(const histeq_image *image) {
    return image->width == 0 || image->height == 0;
}

static histeq_status check_image(const histeq_image *image) {
    if (!image)
        return HISTEQ_ERROR_ARGUMENT;
    if (image->channels < 1 || image->channels > MAX_CHANNELS ||
        (image->bits != 8 && image->bits != 16))
        return HISTEQ_ERROR_IMAGE;
    if (is_empty(image))
        return HISTEQ_OK;
    const size_t pitch = row_pitch(image);
    const bool aligned = ((uintptr_t)image->data | pitch) % (size_t)(image->bits / 8) == 0;
    const bool fits =
        image->width <= pitch / pixel_bytes(image) && image->height <= (size_t)PTRDIFF_MAX / pitch;
    return image->data && aligned && fits ? HISTEQ_OK : HISTEQ_ERROR_IMAGE;
}

static char *address_of(const histeq_image *image, size_t row, size_t column) {
    return (char *)image->data + (ptrdiff_t)row * image->stride + column * pixel_bytes(image);
}

static uintptr_t row_from_lowest(const histeq_image *image, size_t index) {
    return (uintptr_t)address_of(image, image->stride < 0 ? image->height - 1 - index : index, 0);
}

/* Row by row, so that two regions side by side in one larger image are allowed. */
static bool overlap(const histeq_image *a, const histeq_image *b) {
    const size_t row_bytes = a->width * pixel_bytes(a);
    for (size_t i = 0, j = 0; i < a->height && j < b->height;) {
        uintptr_t row_a = row_from_lowest(a, i), row_b = row_from_lowest(b, j);
        if (row_a + row_bytes <= row_b)
            i++;
        else if (row_b + row_bytes <= row_a)
            j++;
        else
            return true;
    }
    return false;
}

static void load(const Canvas *canvas, Run *run) {
    const Buffers *buffers = (const Buffers *)canvas;
    const histeq_pixel_options *options = &buffers->options;
    run->pixels = address_of(&buffers->source, run->row, run->column);
    if (run->wants & WANT_RESULT)
        run->result = address_of(&buffers->target, run->row, run->column);
    for (size_t plane = 0; options->mask && plane < canvas->format.planes; plane++)
        run->measured[plane] =
            options->mask + (ptrdiff_t)run->row * options->mask_stride + run->column;
}

histeq_status histeq_open_source(Buffers *buffers, const histeq_image *source,
                                 const histeq_pixel_options *options) {
    histeq_status status = check_image(source);
    if (status != HISTEQ_OK)
        return status;
    histeq_pixel_options *own = &buffers->options;
    if (!histeq_read_options(own, sizeof *own, options) || own->reserved ||
        (unsigned)own->color > HISTEQ_COLOR_CHANNELS)
        return HISTEQ_ERROR_ARGUMENT;

    const bool alpha = source->channels % 2 == 0 && !own->no_alpha;
    buffers->source = *source;
    buffers->canvas = (Canvas){
        .width = source->width,
        .height = source->height,
        .format = histeq_pixel_format((1u << source->bits) - 1, (size_t)source->channels, alpha,
                                      own->color, own->bgr),
        .load = load,
    };
    return HISTEQ_OK;
}

histeq_status histeq_open_pair(Buffers *buffers, const histeq_image *source,
                               const histeq_image *target, const histeq_pixel_options *options) {
    histeq_status status = histeq_open_source(buffers, source, options);
    if (status == HISTEQ_OK)
        status = check_image(target);
    if (status != HISTEQ_OK)
        return status;
    if (source->width != target->width || source->height != target->height ||
        source->channels != target->channels || source->bits != target->bits)
        return HISTEQ_ERROR_MISMATCH;
    const bool same = source->data == target->data && source->stride == target->stride;
    if (!same && !is_empty(source) && overlap(source, target))
        return HISTEQ_ERROR_OVERLAP;
    buffers->target = *target;
    return HISTEQ_OK;
}
