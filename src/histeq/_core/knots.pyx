"""Counting and mapping float32 or float64 by where they lie, exactly, among any sorted knots."""

import numpy as np

from libc.math cimport isfinite
from libc.stdint cimport int32_t, uint64_t

from histeq._core cimport capi
from histeq._core.canvas cimport Arrays, Canvas
from histeq._core.tables cimport table_of

ctypedef fused real:
    float
    double

cdef enum:
    # So many that few cells hold a knot, and the branch that searches them is predictable.
    CELLS_PER_KNOT = 32
    MOST_CELLS = 4194304
    # Neighbours tend to share a bin. In separate rows of counts they need not wait for each other.
    LANES = 4
    # Samples whose cells are found at a time, in a loop that the compiler vectorises.
    BLOCK = 256


# Cells of equal width from the first knot to the last, which narrow down the search.
cdef struct Guide:
    const double *knots
    size_t length
    const size_t *before  # for each cell and one more, the number of knots in earlier cells
    double first
    double gain
    double last_cell


cdef struct Job:
    Guide guide
    uint64_t *counts
    const double *values
    const double *slopes


cdef inline int32_t cell_of(const Guide *guide, double x) noexcept nogil:
    """It never falls as `x` rises, which alone makes the search exact. NaN takes the last."""
    cdef double cell = (x - guide.first) * guide.gain
    cell = cell if cell < guide.last_cell else guide.last_cell
    return <int32_t>(cell if cell > 0 else 0)


cdef inline void find_cells(const Guide *guide, const real *samples, int32_t *cells,
                            size_t length) noexcept nogil:
    cdef size_t i
    for i in range(length):
        cells[i] = cell_of(guide, samples[i])


cdef inline size_t knots_up_to(const Guide *guide, double x, int32_t cell) noexcept nogil:
    """NaN lies beyond them all."""
    cdef size_t middle, low = guide.before[cell], high = guide.before[cell + 1]
    while low < high:
        middle = (low + high) // 2
        if x < guide.knots[middle]:
            high = middle
        else:
            low = middle + 1
    return low


cdef void count_samples(const Job *job, const real *samples, size_t length,
                        int worker) noexcept nogil:
    cdef Guide guide = job.guide
    cdef uint64_t *counts = job.counts + worker * (guide.length + 1) * LANES
    cdef int32_t[BLOCK] cells
    cdef size_t i, block
    while length:
        block = min(length, <size_t>BLOCK)
        find_cells(&guide, samples, cells, block)
        for i in range(block):
            counts[knots_up_to(&guide, samples[i], cells[i]) * LANES + i % LANES] += 1
        samples += block
        length -= block


cdef void map_samples(const Job *job, const real *samples, real *results,
                      size_t length) noexcept nogil:
    cdef Guide guide = job.guide
    cdef const double *values = job.values
    cdef const double *slopes = job.slopes
    cdef real first = <real>guide.first, last = <real>guide.knots[guide.length - 1]
    cdef real[BLOCK] clamped
    cdef int32_t[BLOCK] cells
    cdef size_t i, block, knot
    cdef real x
    while length:
        block = min(length, <size_t>BLOCK)
        for i in range(block):
            x = first if samples[i] < first else samples[i]
            clamped[i] = last if x > last else x
        find_cells(&guide, &clamped[0], cells, block)
        for i in range(block):
            knot = knots_up_to(&guide, clamped[i], cells[i]) - 1
            results[i] = <real>(values[knot] if slopes == NULL else
                                slopes[knot] * (clamped[i] - guide.knots[knot]) + values[knot])
        samples += block
        results += block
        length -= block


cdef void count_run(void *job, capi.Cursor *cursor) noexcept nogil:
    cdef const capi.Run *run = &cursor.run
    if (<const Arrays *>cursor.canvas).source.sample_size == sizeof(float):
        count_samples(<Job *>job, <const float *>run.pixels, run.length, cursor.worker)
    else:
        count_samples(<Job *>job, <const double *>run.pixels, run.length, cursor.worker)


cdef void map_run(void *job, capi.Cursor *cursor) noexcept nogil:
    cdef const capi.Run *run = &cursor.run
    if (<const Arrays *>cursor.canvas).source.sample_size == sizeof(float):
        map_samples(<Job *>job, <const float *>run.pixels, <float *>run.result, run.length)
    else:
        map_samples(<Job *>job, <const double *>run.pixels, <double *>run.result, run.length)


cdef int open_unconverted(Canvas canvas) except -1:
    """Have runs hold the floats as they are. Conversion would take infinity for NaN."""
    cdef Arrays *arrays = &canvas.arrays
    if (not arrays.source.loops.floating or arrays.source.sample_size > sizeof(double)
            or arrays.source.channels != 1):
        raise TypeError("expected one channel of floats, at most doubles")
    arrays.source_range.direct = arrays.target_range.direct = True
    canvas.open(False)
    return 0


cdef const double *doubles(array, size_t length) except NULL:
    if array.shape != (length,):
        raise ValueError("expected a number for each knot")
    return <const double *>table_of(array[None], sizeof(double), False).data


cdef class Knots:
    """One or more doubles in order, none of them NaN."""

    cdef Guide guide
    cdef tuple owners

    def __init__(self, places):
        cdef size_t k, cell = 0, length = len(places)
        if not length:
            raise ValueError("expected at least one knot")
        cdef const double *knots = doubles(places, length)
        cdef size_t cells = min(length * CELLS_PER_KNOT, <size_t>MOST_CELLS)
        starts = np.empty((1, cells + 1), np.uintp)
        cdef size_t *before = <size_t *>table_of(starts, sizeof(size_t), True).data
        self.owners = places, starts
        self.guide = Guide(
            knots, length, before, knots[0], cells / (knots[length - 1] - knots[0]), cells - 1)
        if not (isfinite(self.guide.gain) and self.guide.gain > 0):
            # All in one cell.
            self.guide.last_cell = 0
        with nogil:
            for k in range(length):
                while cell <= <size_t>cell_of(&self.guide, knots[k]):
                    before[cell] = k
                    cell += 1
            for k in range(cell, cells + 1):
                before[k] = length

    def count(self, Canvas canvas not None):
        """Count the samples before the first knot, and from each knot up to the next."""
        open_unconverted(canvas)
        cdef int workers = capi.histeq_get_threads()
        counts = np.zeros((workers, (self.guide.length + 1) * LANES), np.int64)
        cdef Job job = Job(
            self.guide, <uint64_t *>table_of(counts, sizeof(uint64_t), True).data, NULL, NULL)
        canvas.sweep(0, count_run, &job, workers)
        return counts.sum(axis=0).reshape(-1, LANES).sum(axis=1)

    def follow(self, Canvas canvas not None, values, slopes):
        """Give each sample the value of the knot before it, plus its slope times the distance.

        Samples beyond the end knots, which their dtype must hold exactly, are moved onto them.
        """
        open_unconverted(canvas)
        if canvas.arrays.target.sample_size != canvas.arrays.source.sample_size:
            raise TypeError("the result must have the precision of the image")
        cdef Job job = Job(self.guide, NULL, doubles(values, self.guide.length), NULL)
        if slopes is not None:
            job.slopes = doubles(slopes, self.guide.length)
        canvas.sweep(capi.WANT_RESULT, map_run, &job)
