#include "api/image.h"

#include <string.h>

#include "kernels/format.h"

static size_t row_pitch(const histeq_image *image) {
    return image->stride < 0 ? 0 - (size_t)image->stride : (size_t)image->stride;
}

static bool fits_in_memory(const histeq_image *image) {
    const size_t pitch = row_pitch(image);
    if (image->width > pitch / pixel_bytes(image) || image->height > (size_t)PTRDIFF_MAX / pitch)
        return false;
    const uintptr_t first = (uintptr_t)image->data;
    return (image->height - 1) * pitch < (image->stride < 0 ? first : UINTPTR_MAX - first);
}

histeq_status histeq_check_image(const histeq_image *image, int most_bits) {
    if (!image)
        return HISTEQ_ERROR_ARGUMENT;
    if (image->channels < 1 || image->channels > MAX_CHANNELS ||
        (image->bits != 8 && image->bits != 16 && image->bits != most_bits))
        return HISTEQ_ERROR_IMAGE;
    if (is_empty(image))
        return HISTEQ_OK;
    const bool aligned =
        ((uintptr_t)image->data | row_pitch(image)) % (size_t)(image->bits / 8) == 0;
    return image->data && aligned && fits_in_memory(image) ? HISTEQ_OK : HISTEQ_ERROR_IMAGE;
}

static uintptr_t row_from_lowest(const histeq_image *image, size_t index) {
    return (uintptr_t)address_of(image, image->stride < 0 ? image->height - 1 - index : index, 0);
}

/* How many rows of `image`, from the one at `row` up, end at or before `address`. */
static size_t rows_before(const histeq_image *image, uintptr_t row, uintptr_t address) {
    const uintptr_t end = row + row_bytes(image);
    return end <= address ? (address - end) / MAX(row_pitch(image), 1) + 1 : 0;
}

/* By rows, so that two regions side by side in one larger image are allowed. */
bool histeq_images_overlap(const histeq_image *a, const histeq_image *b) {
    if (is_empty(a) || is_empty(b))
        return false;
    for (size_t i = 0, j = 0; i < a->height && j < b->height;) {
        const uintptr_t row_a = row_from_lowest(a, i), row_b = row_from_lowest(b, j);
        const size_t past_a = rows_before(a, row_a, row_b), past_b = rows_before(b, row_b, row_a);
        if (past_a == 0 && past_b == 0)
            return true;
        i += MIN(past_a, a->height - i);
        j += MIN(past_b, b->height - j);
    }
    return false;
}

bool histeq_overlaps_bytes(const histeq_image *image, const void *bytes, size_t size) {
    return histeq_images_overlap(image, &(histeq_image){(void *)bytes, size, 1, 0, 1, 8});
}

void histeq_copy_image(const histeq_image *source, const histeq_image *target) {
    if (is_empty(source) || coincide(source, target))
        return;
    for (size_t row = 0; row < source->height; row++)
        memcpy(address_of(target, row, 0), address_of(source, row, 0), row_bytes(source));
}
