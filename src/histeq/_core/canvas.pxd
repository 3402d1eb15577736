from histeq._core.capi cimport CCanvas, Run, Visitor
from histeq._core.operand cimport Operand
from histeq._core.samples cimport Range


# Where each buffer starts in a run's scratch memory, in bytes for each pixel of its capacity.
cdef struct Buffers:
    size_t raw
    size_t working
    size_t working_result
    size_t raw_result
    size_t fetched  # a mask, weights or the hidden flags, one after another
    size_t visible
    size_t measured
    size_t weights


cdef struct Arrays:
    CCanvas canvas  # first, so that its address is ours
    Operand source
    Operand target
    Operand mask
    Operand hidden
    Operand strength
    double share  # the strength, if that is one number
    Range source_range
    Range target_range
    bint overlays  # the result is the same image changed, not a new one derived from it
    bint writes_in_place  # the core's result needs no further work
    Buffers buffers


cdef const char *raw_samples(const Arrays *arrays, const Run *run) noexcept nogil


cdef class Canvas:
    cdef Arrays arrays
    cdef list owners
    cdef int add(self, Operand *operand, array, int axes, bint writable) except -1
    cdef int operands(self, Operand **found) noexcept
    cdef bint turn(self) noexcept
    cdef int sweep(self, unsigned wants, Visitor visit, void *context, int most_workers=*) except -1
    cdef CCanvas *open(self, bint keep_axes) noexcept
