/* From the head of a file, which may hold anything, to a layout that can be trusted. */
#include "format.h"

#include <string.h>

typedef struct {
    const uint8_t *bytes;
    size_t size;
    uint32_t info_size;
    size_t end; /* Of the headers, and of the masks that follow the oldest one. */
} file_head;

static histeq_bmp_status parse_version(file_head *head) {
    if (head->size < 2 || memcmp(head->bytes, "BM", 2) != 0)
        return HISTEQ_BMP_BAD_SIGNATURE;
    if (head->size < AT_WIDTH)
        return HISTEQ_BMP_TRUNCATED_HEADER;

    head->info_size = load32(head->bytes + AT_INFO_HEADER);
    switch (head->info_size) {
    case INFO_V1:
    case INFO_V2:
    case INFO_V3:
    case INFO_V4:
    case INFO_V5:
        head->end = AT_INFO_HEADER + head->info_size;
        return head->size < head->end ? HISTEQ_BMP_TRUNCATED_HEADER : HISTEQ_BMP_OK;
    default:
        /* OS/2 allows its header of 64 bytes to stop after any field. */
        return head->info_size >= 12 && head->info_size <= 64 ? HISTEQ_BMP_UNSUPPORTED_OS2
                                                              : HISTEQ_BMP_BAD_HEADER_SIZE;
    }
}

static histeq_bmp_status check_compression(uint32_t compression, unsigned bits) {
    switch (compression) {
    case COMPRESSION_NONE:
        return HISTEQ_BMP_OK;
    case COMPRESSION_BIT_FIELDS:
    case COMPRESSION_ALPHA_BIT_FIELDS:
        return bits == 16 || bits == 32 ? HISTEQ_BMP_OK : HISTEQ_BMP_BAD_BIT_FIELDS;
    case COMPRESSION_RLE4:
        return HISTEQ_BMP_UNSUPPORTED_RLE4;
    case COMPRESSION_RLE8:
        return HISTEQ_BMP_UNSUPPORTED_RLE8;
    case COMPRESSION_JPEG:
        return HISTEQ_BMP_UNSUPPORTED_JPEG;
    case COMPRESSION_PNG:
        return HISTEQ_BMP_UNSUPPORTED_PNG;
    case COMPRESSION_CMYK:
    case COMPRESSION_CMYK_RLE4:
    case COMPRESSION_CMYK_RLE8:
        return HISTEQ_BMP_UNSUPPORTED_CMYK;
    default:
        return HISTEQ_BMP_BAD_COMPRESSION;
    }
}

static histeq_bmp_status check_depth(unsigned bits) {
    switch (bits) {
    case 8:
    case 16:
    case 24:
    case 32:
        return HISTEQ_BMP_OK;
    case 1:
        return HISTEQ_BMP_UNSUPPORTED_1_BIT;
    case 2:
        return HISTEQ_BMP_UNSUPPORTED_2_BIT;
    case 4:
        return HISTEQ_BMP_UNSUPPORTED_4_BIT;
    case 64:
        return HISTEQ_BMP_UNSUPPORTED_64_BIT;
    default:
        return HISTEQ_BMP_BAD_DEPTH;
    }
}

/* Each mask must be one run of bits that lies inside the pixel and belongs to no other mask. */
static bool masks_are_sound(const uint32_t masks[4], unsigned bits) {
    uint32_t taken = bits == 16 ? 0xFFFF0000 : 0;
    for (int channel = 0; channel < 4; channel++) {
        const uint32_t mask = masks[channel];
        const uint32_t lowest_bit = mask & (~mask + 1);
        if (((mask + lowest_bit) & mask) != 0 || (mask & taken) != 0)
            return false;
        taken |= mask;
    }
    return (masks[0] | masks[1] | masks[2]) != 0;
}

static histeq_bmp_status parse_masks(histeq_bmp_layout *layout, file_head *head,
                                     uint32_t compression) {
    if (compression == COMPRESSION_NONE) {
        /* The spare bits are not alpha: most programs leave them zero. */
        static const uint32_t rgb555[] = {0x7C00, 0x3E0, 0x1F}, rgb888[] = {0xFF0000, 0xFF00, 0xFF};
        memcpy(layout->masks, layout->bits == 16 ? rgb555 : rgb888, sizeof rgb555);
        return HISTEQ_BMP_OK;
    }

    const bool alpha = compression == COMPRESSION_ALPHA_BIT_FIELDS || head->info_size >= INFO_V3;
    const size_t count = alpha ? 4 : 3;
    if (head->end < AT_MASKS + 4 * count)
        head->end = AT_MASKS + 4 * count;
    if (head->size < head->end)
        return HISTEQ_BMP_TRUNCATED_HEADER;
    for (size_t channel = 0; channel < count; channel++)
        layout->masks[channel] = load32(head->bytes + AT_MASKS + 4 * channel);
    return masks_are_sound(layout->masks, layout->bits) ? HISTEQ_BMP_OK : HISTEQ_BMP_BAD_BIT_FIELDS;
}

static histeq_bmp_status parse_palette(histeq_bmp_layout *layout, const file_head *head) {
    /* Real files stop the palette early without saying so; the pixels show where it ends. */
    const size_t room = (layout->pixel_offset - head->end) / PALETTE_ENTRY_SIZE;
    size_t count = load32(head->bytes + AT_PALETTE_SIZE);
    if (count == 0 || count > 256)
        count = 256;
    if (count > room)
        count = room;
    if (count == 0)
        return HISTEQ_BMP_NO_PALETTE;
    if (head->size < head->end + count * PALETTE_ENTRY_SIZE)
        return HISTEQ_BMP_TRUNCATED_HEADER;

    layout->palette_size = (unsigned)count;
    layout->channels = 1;
    for (size_t index = 0; index < count; index++) {
        uint8_t *color = layout->palette[index];
        swap_red_and_blue(head->bytes + head->end + index * PALETTE_ENTRY_SIZE, 0, color, 3, 1);
        if (color[0] != color[1] || color[1] != color[2])
            layout->channels = 3;
    }
    return HISTEQ_BMP_OK;
}

static histeq_bmp_status parse_pixel_format(histeq_bmp_layout *layout, file_head *head) {
    const uint32_t compression = load32(head->bytes + AT_COMPRESSION);
    layout->bits = load16(head->bytes + AT_BITS);
    layout->pixel_offset = load32(head->bytes + AT_PIXEL_OFFSET);
    if (load16(head->bytes + AT_PLANES) != 1)
        return HISTEQ_BMP_BAD_PLANES;

    histeq_bmp_status status = check_compression(compression, layout->bits);
    if (status == HISTEQ_BMP_OK)
        status = check_depth(layout->bits);
    if (status == HISTEQ_BMP_OK && (layout->bits == 16 || layout->bits == 32))
        status = parse_masks(layout, head, compression);
    if (status != HISTEQ_BMP_OK)
        return status;

    if (layout->pixel_offset < head->end)
        return HISTEQ_BMP_BAD_PIXEL_OFFSET;
    if (layout->bits == 8)
        return parse_palette(layout, head);
    layout->channels = layout->masks[3] != 0 ? 4 : 3;
    return HISTEQ_BMP_OK;
}

static histeq_bmp_status parse_dimensions(histeq_bmp_layout *layout, const file_head *head) {
    /* Both are signed. Unsigned arithmetic can negate even the lowest height. */
    const uint32_t width = load32(head->bytes + AT_WIDTH);
    const uint32_t height = load32(head->bytes + AT_HEIGHT);
    if (width > INT32_MAX)
        return HISTEQ_BMP_BAD_DIMENSIONS;
    layout->width = width;
    layout->top_down = height > INT32_MAX;
    layout->height = layout->top_down ? ~height + 1 : height;
    return histeq_bmp_measure_rows(layout);
}

static void parse_metadata(histeq_bmp_layout *layout, const file_head *head) {
    for (size_t axis = 0; axis < 2; axis++) {
        const uint32_t resolution = load32(head->bytes + AT_RESOLUTION + 4 * axis);
        layout->pixels_per_metre[axis] = resolution > INT32_MAX ? 0 : resolution;
    }
    if (head->info_size == INFO_V5 &&
        load32(head->bytes + AT_COLOR_SPACE) == COLOR_SPACE_EMBEDDED) {
        layout->profile_offset = AT_INFO_HEADER + (uint64_t)load32(head->bytes + AT_PROFILE_OFFSET);
        layout->profile_size = load32(head->bytes + AT_PROFILE_SIZE);
    }
}

histeq_bmp_status histeq_bmp_parse(histeq_bmp_layout *layout, const uint8_t *head, size_t head_size,
                                   uint64_t file_size) {
    file_head parsed = {.bytes = head, .size = head_size};
    memset(layout, 0, sizeof *layout);

    histeq_bmp_status status = parse_version(&parsed);
    if (status == HISTEQ_BMP_OK)
        status = parse_pixel_format(layout, &parsed);
    if (status == HISTEQ_BMP_OK)
        status = parse_dimensions(layout, &parsed);
    if (status != HISTEQ_BMP_OK)
        return status;
    parse_metadata(layout, &parsed);

    /* The sizes that the header states are often wrong, so only the real one counts. */
    if (layout->pixel_offset + (uint64_t)layout->height * layout->row_size > file_size)
        return HISTEQ_BMP_TRUNCATED_PIXELS;
    if (layout->profile_size != 0 && layout->profile_offset + layout->profile_size > file_size)
        return HISTEQ_BMP_TRUNCATED_PROFILE;
    return HISTEQ_BMP_OK;
}
