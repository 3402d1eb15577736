#include "histeq.h"

const char *histeq_version(void) {
    return HISTEQ_VERSION;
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
    }
    return "unknown status";
}
