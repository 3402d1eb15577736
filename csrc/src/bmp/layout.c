/* Where the rows of a file lie. */
#include "format.h"

histeq_bmp_status histeq_bmp_measure_rows(histeq_bmp_layout *layout) {
    if (layout->width == 0 || layout->height == 0)
        return HISTEQ_BMP_BAD_DIMENSIONS;
    if (layout->width > INT32_MAX || layout->height > INT32_MAX)
        return HISTEQ_BMP_TOO_LARGE;

    const uint64_t stored = ((uint64_t)layout->width * layout->bits + 31) / 32 * 4;
    const uint64_t decoded = (uint64_t)layout->width * 4;
    const uint64_t longest = (uint64_t)PTRDIFF_MAX / layout->height;
    if (stored > longest || decoded > longest)
        return HISTEQ_BMP_TOO_LARGE;
    layout->row_size = (size_t)stored;
    return HISTEQ_BMP_OK;
}

uint64_t histeq_bmp_strip_offset(const histeq_bmp_layout *layout, size_t first_row, size_t rows) {
    const size_t rows_before = layout->top_down ? first_row : layout->height - first_row - rows;
    return layout->pixel_offset + (uint64_t)rows_before * layout->row_size;
}
