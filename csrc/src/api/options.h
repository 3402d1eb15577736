/* A caller's settings, checked and put in the form that the operations take. */
#ifndef HISTEQ_OPTIONS_H
#define HISTEQ_OPTIONS_H

#include "common.h"

/* Copies a caller's option struct, from this or any other version, into ours of `size` bytes. False
 * if its size is not credible, or it sets a field that this version does not know. */
bool histeq_read_options(void *options, size_t size, const void *given);

/* Turns infinity into 0, which stands for no limit. False if the limit is negative or NaN. */
bool histeq_read_clip_limit(double *clip_limit);

#endif
