/* The codec's many reasons, as the few that a caller can act on. */
#ifndef HISTEQ_BMP_STATUS_H
#define HISTEQ_BMP_STATUS_H

#include "bmp/bmp.h"
#include "histeq.h"

static inline histeq_status public_status(histeq_bmp_status status) {
    switch (status) {
    case HISTEQ_BMP_OK:
        return HISTEQ_OK;
    case HISTEQ_BMP_TRUNCATED_HEADER:
    case HISTEQ_BMP_TRUNCATED_PIXELS:
    case HISTEQ_BMP_TRUNCATED_PROFILE:
        return HISTEQ_ERROR_TRUNCATED;
    case HISTEQ_BMP_UNSUPPORTED_HUFFMAN:
    case HISTEQ_BMP_UNSUPPORTED_CMYK:
        return HISTEQ_ERROR_UNSUPPORTED;
    case HISTEQ_BMP_TOO_LARGE:
        return HISTEQ_ERROR_TOO_LARGE;
    default:
        return HISTEQ_ERROR_FORMAT;
    }
}

#endif
