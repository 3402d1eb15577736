#include "api/options.h"

#include <float.h>
#include <string.h>

/* No version's struct will come near this, so a greater size was never set. */
enum { LARGEST_OPTIONS = 4096 };

bool histeq_read_options(void *options, size_t size, const void *given) {
    memset(options, 0, size);
    if (!given)
        return true;
    const size_t given_size = *(const size_t *)given;
    if (given_size < sizeof(size_t) || given_size > LARGEST_OPTIONS)
        return false;
    for (size_t i = size; i < given_size; i++)
        if (((const char *)given)[i])
            return false;
    memcpy(options, given, MIN(size, given_size));
    return true;
}

bool histeq_read_clip_limit(double *clip_limit) {
    if (*clip_limit > DBL_MAX)
        *clip_limit = 0;
    return *clip_limit >= 0;
}
