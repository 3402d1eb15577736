"""Finding the classes of a histogram, and giving pixels their class."""

import numpy as np

from libc.math cimport NAN
from libc.stdint cimport uint8_t, uint16_t, uint32_t

from histeq._core cimport capi
from histeq._core.canvas cimport Arrays, Canvas
from histeq._core.capi cimport SAMPLE_U8, SAMPLE_U16, SampleType
from histeq._core.tables cimport Table, table_of

# Scores that differ by less than their rounding are a tie, and the lower threshold wins it.
cdef double TIE = 1 + 4e-15


cdef struct Search:
    const double *weights  # running sums, from 0
    const double *moments
    const double *before  # the best score of the first so many levels, in one class fewer
    double *best
    uint32_t *splits  # where the last class of each best division begins


cdef void search(const Search *s, size_t first, size_t last, size_t lowest,
                 size_t highest) noexcept nogil:
    """Solve the ends from `first` to `last`, whose last class begins from `lowest` to `highest`.

    A later end never has an earlier best split, so solving the middle one bounds both halves.
    """
    cdef size_t end = (first + last) // 2, split, chosen = lowest
    cdef double score, moment, best = -1
    for split in range(lowest, min(highest + 1, end)):
        moment = s.moments[end] - s.moments[split]
        score = s.before[split] + moment * moment / max(s.weights[end] - s.weights[split], 1.0)
        if score > best * TIE:
            best, chosen = score, split
    s.best[end], s.splits[end] = best, <uint32_t>chosen
    if end > first:
        search(s, first, end - 1, lowest, chosen)
    if end < last:
        search(s, end + 1, last, chosen, highest)


def otsu(sums, size_t classes):
    """Return how many of the occupied levels lie below each class but the first.

    `sums` has two rows that start at 0: the running counts, and the running counts times levels.
    Otsu's criterion is one-dimensional k-means, which dynamic programming solves exactly.
    """
    cdef Table table = table_of(sums, sizeof(double), False)
    cdef size_t added, end, levels = table.length - 1
    if table.rows != 2 or not 2 <= classes <= levels:
        raise ValueError("there must be at least as many levels as classes")
    scores, splits = np.zeros((2, levels + 1)), np.zeros((classes, levels + 1), np.uint32)
    cdef double *rows = <double *>table_of(scores, sizeof(double), True).data
    cdef uint32_t *choices = <uint32_t *>table_of(splits, sizeof(uint32_t), True).data
    cdef Search s
    s.weights = <double *>table.data
    s.moments = s.weights + table.length
    with nogil:
        for added in range(classes):
            s.before = rows + added % 2 * table.length
            s.best = rows + (added + 1) % 2 * table.length
            s.splits = choices + added * table.length
            # The first class begins at 0, and the last need only be tried on all the levels.
            search(&s, levels if added == classes - 1 else added + 1, levels, added,
                   levels if added else 0)
    found, end = [], levels
    for added in range(classes - 1, 0, -1):
        end = choices[added * table.length + end]
        found.append(end)
    return found[::-1]


ctypedef fused level:
    uint8_t
    uint16_t
    double

ctypedef fused sample:
    uint8_t
    uint16_t
    double


cdef struct Classes:
    Table bounds  # the level at which each class but the first begins, for each plane or for all
    double step  # what a class adds to the result


cdef inline void add_classes(const level *levels, sample *result, size_t length, size_t pitch,
                             const double *bounds, size_t count, sample step) noexcept nogil:
    cdef size_t i, k
    cdef level bound
    for i in range(length):
        if level is double and sample is double:
            result[i * pitch] = 0 if levels[i] == levels[i] else NAN
        else:
            result[i * pitch] = 0
    for k in range(count):
        bound = <level>bounds[k]
        for i in range(length):
            result[i * pitch] += step * <sample>(levels[i] >= bound)


cdef void classify_plane(const level *levels, void *result, SampleType type, size_t plane,
                         const capi.Cursor *cursor, const Classes *classes) noexcept nogil:
    cdef size_t length = cursor.run.length, planes = cursor.canvas.format.planes
    cdef size_t count = classes.bounds.length
    cdef const double *bounds = (
        <const double *>classes.bounds.data + plane % classes.bounds.rows * count)
    # A bound above white would not fit a level, and no pixel reaches it.
    while count and bounds[count - 1] > capi.top_level(&cursor.canvas.format):
        count -= 1
    if type == SAMPLE_U8 and planes == 1:
        add_classes(levels, <uint8_t *>result, length, 1, bounds, count, <uint8_t>classes.step)
    elif type == SAMPLE_U8:
        add_classes(levels, <uint8_t *>result + plane, length, planes, bounds, count,
                    <uint8_t>classes.step)
    elif type == SAMPLE_U16:
        add_classes(levels, <uint16_t *>result + plane, length, planes, bounds, count,
                    <uint16_t>classes.step)
    else:
        add_classes(levels, <double *>result + plane, length, planes, bounds, count, classes.step)


cdef void visit(void *context, capi.Cursor *cursor) noexcept nogil:
    cdef const capi.PixelFormat *format = &cursor.canvas.format
    cdef SampleType type = (<const Arrays *>cursor.canvas).target_range.working
    cdef const Classes *classes = <Classes *>context
    cdef void *result = cursor.run.result
    cdef size_t p
    for p in range(format.planes):
        if format.level == SAMPLE_U8:
            classify_plane(<const uint8_t *>cursor.levels[p], result, type, p, cursor, classes)
        elif format.level == SAMPLE_U16:
            classify_plane(<const uint16_t *>cursor.levels[p], result, type, p, cursor, classes)
        else:
            classify_plane(<const double *>cursor.levels[p], result, type, p, cursor, classes)


def classify(Canvas canvas not None, bounds, double step):
    """Write each plane's class, times `step`, as a channel of the result.

    `bounds` are rising levels, not below 0. The result must not overlap the image.
    """
    cdef capi.CCanvas *pixels = canvas.open(False)
    if canvas.arrays.target.channels != pixels.format.planes:
        raise ValueError("the result must have a channel for each plane")
    cdef Classes classes = Classes(table_of(bounds, sizeof(double), False), step)
    canvas.sweep(capi.WANT_LEVELS | capi.WANT_RESULT | capi.WANT_OWN_RESULT, visit, &classes)
