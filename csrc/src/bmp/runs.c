/* From RLE4, RLE8 and RLE24 to pixels.
 *
 * A command is a count and a value to repeat, or a zero and an escape. Any escape but the three
 * below is a count of literal pixels, which are padded to an even number of bytes. */
#include "format.h"

#include <string.h>

enum { END_OF_ROW, END_OF_IMAGE, JUMP };

/* The size of a command, from its first two bytes. */
static size_t command_size(const uint8_t *command, unsigned bits) {
    if (command[0] != 0)
        return bits == 24 ? 4 : 2;
    if (command[1] <= JUMP)
        return command[1] == JUMP ? 4 : 2;
    return 2 + ((size_t)command[1] * bits + 15) / 16 * 2;
}

static void paint(unsigned bits, const uint8_t *values, bool repeats, uint8_t *pixels,
                  size_t count) {
    if (bits == 4)
        for (size_t x = 0; x < count; x++)
            pixels[x] = load_index(values, 4, repeats ? x % 2 : x);
    else if (bits == 24)
        for (size_t x = 0; x < count; x++)
            reverse_color(values + (repeats ? 0 : 3 * x), pixels + 3 * x);
    else if (repeats)
        memset(pixels, values[0], count);
    else
        memcpy(pixels, values, count);
}

/* Some encoders compress the padding of a row along with its pixels, so that much is let pass. */
static bool advance(const histeq_bmp_layout *layout, histeq_bmp_progress *progress, size_t count) {
    progress->x += count;
    return (uint64_t)progress->x * layout->bits <= (uint64_t)layout->row_size * 8;
}

static bool obey(const histeq_bmp_layout *layout, histeq_bmp_progress *progress,
                 const uint8_t *command, uint8_t *pixels, uint8_t *painted) {
    const bool repeats = command[0] != 0;
    if (repeats || command[1] > JUMP) {
        const size_t count = command[repeats ? 0 : 1];
        if (progress->x < layout->width) {
            const size_t room = layout->width - progress->x, visible = count < room ? count : room;
            const size_t y = layout->top_down ? progress->row : layout->height - 1 - progress->row;
            const size_t first = y * layout->width + progress->x;
            paint(layout->bits, command + (repeats ? 1 : 2), repeats,
                  pixels + first * layout->channels, visible);
            memset(painted + first, 1, visible);
        }
        return advance(layout, progress, count);
    }
    if (command[1] == JUMP) {
        const size_t row = progress->row + command[3];
        progress->row = row < layout->height ? row : layout->height;
        return advance(layout, progress, command[2]);
    }
    progress->x = 0;
    progress->row = command[1] == END_OF_ROW ? progress->row + 1 : layout->height;
    return true;
}

histeq_bmp_status histeq_bmp_decode_runs(const histeq_bmp_layout *layout,
                                         histeq_bmp_progress *progress, const uint8_t *bytes,
                                         size_t size, uint8_t *pixels, uint8_t *painted) {
    const bool is_last = progress->consumed + size >= layout->pixel_size;
    while (progress->row < layout->height) {
        const size_t length = size < 2 ? 2 : command_size(bytes, layout->bits);
        if (length > size)
            return is_last ? HISTEQ_BMP_TRUNCATED_PIXELS : HISTEQ_BMP_OK;
        if (!obey(layout, progress, bytes, pixels, painted))
            return HISTEQ_BMP_BAD_RUN;
        bytes += length;
        size -= length;
        progress->consumed += length;
        /* The mark that ends the image is often left out. */
        if (progress->row == layout->height - 1 && progress->x >= layout->width)
            progress->row = layout->height;
    }
    return HISTEQ_BMP_OK;
}
