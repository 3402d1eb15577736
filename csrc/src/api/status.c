#include "histeq.h"

const char *histeq_version(void) {
    return HISTEQ_VERSION;
}

int histeq_api_version(void) {
    return HISTEQ_API_VERSION;
}

const char *histeq_status_message(histeq_status status) {
    switch (status) {
    case HISTEQ_OK:
        return "success";
    case HISTEQ_ERROR_MEMORY:
        return "out of memory";
    case HISTEQ_ERROR_ARGUMENT:
        return "a pointer is null, or a value is outside its range";
    case HISTEQ_ERROR_IMAGE:
        return "an image needs 1 to 4 channels of 8 or 16 bits, aligned, in rows that do not "
               "overlap";
    case HISTEQ_ERROR_MISMATCH:
        return "the images differ in size, depth or channels";
    case HISTEQ_ERROR_OVERLAP:
        return "the target overlaps the source without being the same image";
    case HISTEQ_ERROR_TOO_LARGE:
        return "a size is beyond its limit";
    case HISTEQ_ERROR_FORMAT:
        return "the file is damaged, or is not a BMP file";
    case HISTEQ_ERROR_TRUNCATED:
        return "the file holds less than it claims";
    case HISTEQ_ERROR_UNSUPPORTED:
        return "this kind of file or image is not supported here";
    case HISTEQ_ERROR_UNDEFINED:
        return "some pixels point past the palette, or are skipped by the RLE data";
    }
    return "unknown status";
}
