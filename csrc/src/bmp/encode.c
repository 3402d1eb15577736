/* From pixels to a file: indices of 1 or 8 bits, 24-bit colour, or 32-bit colour with alpha, bottom
 * up. */
#include "format.h"

#include <string.h>

#include "kernels/kernels.h"

/* The oldest header is the most widely read, but only the newest declares alpha and a profile. */
static uint32_t info_size(const histeq_bmp_layout *layout) {
    return layout->channels == 4 || layout->profile_size != 0 ? INFO_V5 : INFO_V1;
}

histeq_bmp_status histeq_bmp_plan(histeq_bmp_layout *layout, size_t width, size_t height,
                                  unsigned bits, const uint8_t *palette, size_t palette_size,
                                  const uint32_t pixels_per_metre[2], size_t profile_size) {
    if (bits != 1 && bits != 8 && bits != 24 && bits != 32)
        return HISTEQ_BMP_BAD_DEPTH;
    const unsigned channels = (bits + 7) / 8;
    if (channels == 1 && (palette_size == 0 || palette_size > (size_t)1 << bits))
        return HISTEQ_BMP_NO_PALETTE;
    *layout = (histeq_bmp_layout){
        .width = width,
        .height = height,
        .compression = channels == 4 ? HISTEQ_BMP_BIT_FIELDS : HISTEQ_BMP_PLAIN,
        .channels = channels,
        .bits = bits,
        .palette_size = channels == 1 ? (unsigned)palette_size : 0,
        .pixels_per_metre = {pixels_per_metre[0], pixels_per_metre[1]},
        .profile_size = (uint32_t)profile_size,
    };
    const histeq_bmp_status status = histeq_bmp_measure_rows(layout);
    if (status != HISTEQ_BMP_OK)
        return status;

    if (channels == 1)
        memcpy(layout->palette, palette, 3 * palette_size);
    if (channels == 4)
        memcpy(layout->masks, (uint32_t[]){0xFF0000, 0xFF00, 0xFF, 0xFF000000},
               sizeof layout->masks);
    layout->pixel_offset =
        AT_INFO_HEADER + info_size(layout) + layout->palette_size * PALETTE_ENTRY_SIZE;
    layout->pixel_size = (uint64_t)height * layout->row_size;
    layout->profile_offset = layout->pixel_offset + layout->pixel_size;

    /* The header states the size of the file in 32 bits. */
    if (layout->profile_offset > UINT32_MAX || profile_size > UINT32_MAX - layout->profile_offset)
        return HISTEQ_BMP_TOO_LARGE;
    return HISTEQ_BMP_OK;
}

static void encode_v5_fields(const histeq_bmp_layout *layout, uint8_t *head) {
    for (size_t channel = 0; channel < 4; channel++)
        store32(head + AT_MASKS + 4 * channel, layout->masks[channel]);
    store32(head + AT_INTENT, INTENT_PERCEPTUAL);
    if (layout->profile_size == 0) {
        store32(head + AT_COLOR_SPACE, COLOR_SPACE_SRGB);
        return;
    }
    store32(head + AT_COLOR_SPACE, COLOR_SPACE_EMBEDDED);
    store32(head + AT_PROFILE_OFFSET, (uint32_t)(layout->profile_offset - AT_INFO_HEADER));
    store32(head + AT_PROFILE_SIZE, layout->profile_size);
}

void histeq_bmp_encode_head(const histeq_bmp_layout *layout, uint8_t head[HISTEQ_BMP_HEAD_SIZE]) {
    memset(head, 0, layout->pixel_offset);
    memcpy(head, "BM", 2);
    store32(head + AT_FILE_SIZE, (uint32_t)(layout->profile_offset + layout->profile_size));
    store32(head + AT_PIXEL_OFFSET, layout->pixel_offset);
    store32(head + AT_INFO_HEADER, info_size(layout));
    store32(head + AT_WIDTH, (uint32_t)layout->width);
    store32(head + AT_HEIGHT, (uint32_t)layout->height);
    store16(head + AT_PLANES, 1);
    store16(head + AT_BITS, layout->bits);
    store32(head + AT_COMPRESSION, layout->bits == 32 ? COMPRESSION_BIT_FIELDS : COMPRESSION_NONE);
    store32(head + AT_IMAGE_SIZE, (uint32_t)layout->pixel_size);
    store32(head + AT_RESOLUTION, layout->pixels_per_metre[0]);
    store32(head + AT_RESOLUTION + 4, layout->pixels_per_metre[1]);
    store32(head + AT_PALETTE_SIZE, layout->palette_size);
    if (info_size(layout) == INFO_V5)
        encode_v5_fields(layout, head);

    uint8_t *entry = head + AT_INFO_HEADER + info_size(layout);
    for (unsigned index = 0; index < layout->palette_size; index++, entry += PALETTE_ENTRY_SIZE)
        reverse_color(layout->palette[index], entry);
}

static void pack_bits(const uint8_t *indices, uint8_t *row, size_t width) {
    memset(row, 0, (width + 7) / 8);
    for (size_t x = 0; x < width; x++)
        row[x / 8] |= (uint8_t)((indices[x] & 1) << (7 - x % 8));
}

static void encode_row(const histeq_bmp_layout *layout, const uint8_t *pixels, uint8_t *row) {
    const size_t used = (size_t)(((uint64_t)layout->width * layout->bits + 7) / 8);
    if (layout->bits == 1)
        pack_bits(pixels, row, layout->width);
    else if (layout->bits == 8)
        memcpy(row, pixels, used);
    else
        histeq_kernels()->swap_red_and_blue(pixels, layout->channels, row, layout->channels,
                                            layout->width);
    memset(row + used, 0, layout->row_size - used);
}

void histeq_bmp_encode_strip(const histeq_bmp_layout *layout, const uint8_t *pixels,
                             ptrdiff_t stride, size_t rows, uint8_t *strip) {
    for (size_t y = 0; y < rows; y++)
        encode_row(layout, pixels + (ptrdiff_t)y * stride, strip + row_offset(layout, rows, y));
}
