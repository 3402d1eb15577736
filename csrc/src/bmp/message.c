/* The words for each status. */
#include "bmp.h"

const char *histeq_bmp_message(histeq_bmp_status status) {
    switch (status) {
    case HISTEQ_BMP_OK:
        return "no error";
    case HISTEQ_BMP_BAD_SIGNATURE:
        return "not a BMP file";
    case HISTEQ_BMP_BAD_HEADER_SIZE:
        return "damaged BMP: no header has the stated size";
    case HISTEQ_BMP_BAD_DIMENSIONS:
        return "damaged BMP: the width or the height is not positive";
    case HISTEQ_BMP_BAD_PLANES:
        return "damaged BMP: the number of planes is not 1";
    case HISTEQ_BMP_BAD_DEPTH:
        return "damaged BMP: impossible number of bits per pixel for its compression";
    case HISTEQ_BMP_BAD_COMPRESSION:
        return "damaged BMP: unknown compression";
    case HISTEQ_BMP_BAD_BIT_FIELDS:
        return "damaged BMP: the bit fields are empty, split, overlapping or unfit for the depth";
    case HISTEQ_BMP_BAD_PIXEL_OFFSET:
        return "damaged BMP: the pixels begin inside the header";
    case HISTEQ_BMP_BAD_RUN:
        return "damaged BMP: an RLE run or jump leaves its row";
    case HISTEQ_BMP_NO_PALETTE:
        return "damaged BMP: the palette is missing";
    case HISTEQ_BMP_TRUNCATED_HEADER:
        return "truncated BMP: the file ends inside its header or palette";
    case HISTEQ_BMP_TRUNCATED_PIXELS:
        return "truncated BMP: the header claims more pixels than the file holds";
    case HISTEQ_BMP_TRUNCATED_PROFILE:
        return "truncated BMP: the file ends before its ICC profile does";
    case HISTEQ_BMP_UNSUPPORTED_HUFFMAN:
        return "BMP files with Huffman 1D compression are not supported";
    case HISTEQ_BMP_UNSUPPORTED_CMYK:
        return "CMYK BMP files are not supported";
    case HISTEQ_BMP_TOO_LARGE:
        return "the image is too large for BMP";
    }
    return "unknown status";
}
