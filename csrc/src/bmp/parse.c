/* From the head of a file, which may hold anything, to a layout that can be trusted. */
#include "format.h"

#include <string.h>

/* The most pixels that a byte can stand for. A run paints 255 with two bytes; Deflate, the densest
 * of the embedded codings, packs 1032 bytes of 8 pixels each into one. */
enum { RUN_DENSITY = 128, EMBEDDED_DENSITY = 1032 * 8 };
/* RLE can also skip any number of pixels at no cost, so a sparse image is allowed this many more.
 */
enum { SPARSE_PIXELS = 1 << 22 };

typedef struct {
    const uint8_t *bytes;
    size_t size;
    uint32_t info_size;
    size_t end; /* Of the headers, and of the masks that follow the oldest one. */
} file_head;

static bool is_windows(const file_head *head) {
    const uint32_t size = head->info_size;
    return size == INFO_V1 || size == INFO_V2 || size == INFO_V3 || size == INFO_V4 ||
           size == INFO_V5;
}

/* A field that the header stops short of is zero. */
static uint32_t field(const file_head *head, size_t at) {
    return at + 4 <= AT_INFO_HEADER + head->info_size ? load32(head->bytes + at) : 0;
}

static histeq_bmp_status parse_version(file_head *head) {
    if (head->size < 2 || memcmp(head->bytes, "BM", 2) != 0)
        return HISTEQ_BMP_BAD_SIGNATURE;
    if (head->size < AT_WIDTH)
        return HISTEQ_BMP_TRUNCATED_HEADER;

    const uint32_t size = head->info_size = load32(head->bytes + AT_INFO_HEADER);
    const bool is_os2 = size == INFO_CORE || (size >= INFO_OS2_SHORTEST && size <= INFO_OS2);
    if (!is_os2 && !is_windows(head))
        return HISTEQ_BMP_BAD_HEADER_SIZE;
    head->end = AT_INFO_HEADER + size;
    return head->size < head->end ? HISTEQ_BMP_TRUNCATED_HEADER : HISTEQ_BMP_OK;
}

static histeq_bmp_status parse_geometry(histeq_bmp_layout *layout, const file_head *head) {
    const bool core = head->info_size == INFO_CORE;
    if (load16(head->bytes + (core ? AT_CORE_PLANES : AT_PLANES)) != 1)
        return HISTEQ_BMP_BAD_PLANES;
    layout->bits = load16(head->bytes + (core ? AT_CORE_BITS : AT_BITS));

    /* The wide ones are signed. Unsigned arithmetic can negate even the lowest height. */
    const uint32_t width = core ? load16(head->bytes + AT_CORE_WIDTH) : field(head, AT_WIDTH);
    const uint32_t height = core ? load16(head->bytes + AT_CORE_HEIGHT) : field(head, AT_HEIGHT);
    if (width > INT32_MAX)
        return HISTEQ_BMP_BAD_DIMENSIONS;
    layout->width = width;
    layout->top_down = height > INT32_MAX;
    layout->height = layout->top_down ? ~height + 1 : height;
    return HISTEQ_BMP_OK;
}

static histeq_bmp_status set_compression(histeq_bmp_layout *layout,
                                         histeq_bmp_compression compression, bool depth_fits) {
    layout->compression = compression;
    return depth_fits ? HISTEQ_BMP_OK : HISTEQ_BMP_BAD_DEPTH;
}

static histeq_bmp_status parse_compression(histeq_bmp_layout *layout, const file_head *head) {
    const uint32_t code = field(head, AT_COMPRESSION);
    const unsigned bits = layout->bits;

    /* An OS/2 header can have the size of a Windows one, so the depth tells their codes apart. */
    if (head->info_size <= INFO_OS2 && code == COMPRESSION_HUFFMAN && bits == 1)
        return HISTEQ_BMP_UNSUPPORTED_HUFFMAN;
    if (head->info_size <= INFO_OS2 && code == COMPRESSION_RLE24 && bits == 24)
        return set_compression(layout, HISTEQ_BMP_RLE24, true);

    switch (code) {
    case COMPRESSION_NONE:
        return set_compression(layout, HISTEQ_BMP_PLAIN,
                               bits == 1 || bits == 2 || bits == 4 || bits == 8 || bits == 16 ||
                                   bits == 24 || bits == 32 || bits == 64);
    case COMPRESSION_RLE4:
        return set_compression(layout, HISTEQ_BMP_RLE4, bits == 4);
    case COMPRESSION_RLE8:
        return set_compression(layout, HISTEQ_BMP_RLE8, bits == 8);
    case COMPRESSION_BIT_FIELDS:
    case COMPRESSION_ALPHA_BIT_FIELDS:
        if (!is_windows(head))
            return HISTEQ_BMP_BAD_COMPRESSION;
        return set_compression(layout, HISTEQ_BMP_BIT_FIELDS, bits == 16 || bits == 32);
    case COMPRESSION_JPEG:
    case COMPRESSION_PNG:
        layout->bits = 0; /* Only the embedded file knows. */
        return set_compression(layout, code == COMPRESSION_PNG ? HISTEQ_BMP_PNG : HISTEQ_BMP_JPEG,
                               true);
    case COMPRESSION_CMYK:
    case COMPRESSION_CMYK_RLE4:
    case COMPRESSION_CMYK_RLE8:
        return HISTEQ_BMP_UNSUPPORTED_CMYK;
    default:
        return HISTEQ_BMP_BAD_COMPRESSION;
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

static unsigned widest_mask(const uint32_t masks[4]) {
    unsigned widest = 0;
    for (int channel = 0; channel < 4; channel++) {
        unsigned width = 0;
        for (uint32_t rest = masks[channel]; rest != 0; rest &= rest - 1)
            width++;
        widest = width > widest ? width : widest;
    }
    return widest;
}

static histeq_bmp_status parse_masks(histeq_bmp_layout *layout, file_head *head) {
    if (layout->compression == HISTEQ_BMP_PLAIN) {
        /* The spare bits are not alpha: most programs leave them zero. */
        static const uint32_t rgb555[] = {0x7C00, 0x3E0, 0x1F}, rgb888[] = {0xFF0000, 0xFF00, 0xFF};
        memcpy(layout->masks, layout->bits == 16 ? rgb555 : rgb888, sizeof rgb555);
        return HISTEQ_BMP_OK;
    }

    const bool alpha =
        field(head, AT_COMPRESSION) == COMPRESSION_ALPHA_BIT_FIELDS || head->info_size >= INFO_V3;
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
    const size_t entry_size =
        head->info_size == INFO_CORE ? CORE_PALETTE_ENTRY_SIZE : PALETTE_ENTRY_SIZE;
    /* Real files stop the palette early without saying so; the pixels show where it ends. */
    const size_t room = (layout->pixel_offset - head->end) / entry_size;
    const size_t reachable = (size_t)1 << layout->bits;
    size_t count = field(head, AT_PALETTE_SIZE);
    if (count == 0 || count > reachable)
        count = reachable;
    if (count > room)
        count = room;
    if (count == 0)
        return HISTEQ_BMP_NO_PALETTE;
    if (head->size < head->end + count * entry_size)
        return HISTEQ_BMP_TRUNCATED_HEADER;

    layout->palette_size = (unsigned)count;
    for (size_t index = 0; index < count; index++)
        reverse_color(head->bytes + head->end + index * entry_size, layout->palette[index]);
    return HISTEQ_BMP_OK;
}

static histeq_bmp_status parse_colors(histeq_bmp_layout *layout, file_head *head) {
    const bool masked = layout->bits == 16 || layout->bits == 32;
    const histeq_bmp_status status = masked ? parse_masks(layout, head) : HISTEQ_BMP_OK;
    if (status != HISTEQ_BMP_OK)
        return status;

    layout->pixel_offset = load32(head->bytes + AT_PIXEL_OFFSET);
    if (layout->pixel_offset < head->end)
        return HISTEQ_BMP_BAD_PIXEL_OFFSET;
    if (layout->bits >= 1 && layout->bits <= 8) {
        layout->channels = 1;
        return parse_palette(layout, head);
    }
    layout->channels = layout->masks[3] != 0 || layout->bits == 64 ? 4 : 3;
    layout->sample_bits = masked ? widest_mask(layout->masks) : layout->bits / layout->channels;
    return HISTEQ_BMP_OK;
}

/* The sizes that the header states are often wrong, so only the real one counts. */
static histeq_bmp_status locate_pixels(histeq_bmp_layout *layout, uint64_t file_size) {
    if (layout->pixel_offset >= file_size)
        return HISTEQ_BMP_TRUNCATED_PIXELS;
    const uint64_t available = file_size - layout->pixel_offset;
    const uint64_t pixels = (uint64_t)layout->width * layout->height;

    uint64_t needed;
    layout->pixel_size = available;
    if (layout->compression <= HISTEQ_BMP_BIT_FIELDS)
        needed = layout->pixel_size = (uint64_t)layout->height * layout->row_size;
    else if (layout->compression <= HISTEQ_BMP_RLE24)
        needed = pixels > SPARSE_PIXELS ? (pixels - SPARSE_PIXELS) / RUN_DENSITY : 0;
    else
        needed = pixels / EMBEDDED_DENSITY;
    return needed > available ? HISTEQ_BMP_TRUNCATED_PIXELS : HISTEQ_BMP_OK;
}

static histeq_bmp_status parse_metadata(histeq_bmp_layout *layout, const file_head *head,
                                        uint64_t file_size) {
    for (size_t axis = 0; axis < 2; axis++) {
        const uint32_t resolution = field(head, AT_RESOLUTION + 4 * axis);
        layout->pixels_per_metre[axis] = resolution > INT32_MAX ? 0 : resolution;
    }
    if (field(head, AT_COLOR_SPACE) != COLOR_SPACE_EMBEDDED || field(head, AT_PROFILE_SIZE) == 0)
        return HISTEQ_BMP_OK;
    layout->profile_offset = AT_INFO_HEADER + (uint64_t)field(head, AT_PROFILE_OFFSET);
    layout->profile_size = field(head, AT_PROFILE_SIZE);
    return layout->profile_offset + layout->profile_size > file_size ? HISTEQ_BMP_TRUNCATED_PROFILE
                                                                     : HISTEQ_BMP_OK;
}

histeq_bmp_status histeq_bmp_parse(histeq_bmp_layout *layout, const uint8_t *head, size_t head_size,
                                   uint64_t file_size) {
    file_head parsed = {.bytes = head, .size = head_size};
    memset(layout, 0, sizeof *layout);

    histeq_bmp_status status = parse_version(&parsed);
    if (status == HISTEQ_BMP_OK)
        status = parse_geometry(layout, &parsed);
    if (status == HISTEQ_BMP_OK)
        status = parse_compression(layout, &parsed);
    if (status == HISTEQ_BMP_OK)
        status = parse_colors(layout, &parsed);
    if (status == HISTEQ_BMP_OK)
        status = histeq_bmp_measure_rows(layout);
    if (status == HISTEQ_BMP_OK)
        status = locate_pixels(layout, file_size);
    if (status == HISTEQ_BMP_OK)
        status = parse_metadata(layout, &parsed, file_size);
    return status;
}
