/* Exact equalization in a sliding window. */
#ifndef HISTEQ_WINDOW_H
#define HISTEQ_WINDOW_H

#include "pixels/canvas.h"

typedef enum { RANK_MIDDLE, RANK_BELOW_FLOOR, RANK_CDF_FLOOR } RankRule;
typedef enum { BORDER_SHRINK, BORDER_REFLECT, BORDER_KEEP, BORDER_BLACK } Border;

/* All give the same result. The last two are for tests and tuning, and hold only where they apply.
 */
typedef enum { METHOD_AUTO, METHOD_TREE, METHOD_COMPARE, METHOD_COLUMNS } Method;

typedef struct {
    size_t height, width;     /* from 1 to INT32_MAX */
    const uint8_t *footprint; /* height rows of width flags, or null for the whole rectangle */
    RankRule rule;
    Border border;
    Method method;
    double clip_limit; /* 0 for none */
} WindowOptions;

/* No window may count more than INT32_MAX pixels, and the result must not overlap the image. */
histeq_status histeq_equalize_window(const Canvas *canvas, const WindowOptions *options);

#endif
