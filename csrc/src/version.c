#include "histeq.h"

const char *histeq_version(void) {
    return HISTEQ_VERSION;
}
