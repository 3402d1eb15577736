"""The sliding window."""

from libc.stdint cimport uint8_t

from histeq._core cimport capi
from histeq._core.canvas cimport Canvas
from histeq._core.tables cimport Table, table_of

MAX_COUNT = capi.MAX_WINDOW_COUNT


def longest_reflected_side(size_t extent):
    return capi.longest_reflected_side(extent)


def equalize(Canvas canvas not None, size_t height, size_t width, footprint, int rule, int border,
             int method, double clip_limit):
    """`footprint` is a boolean array of the window's size, or None for all of it."""
    if canvas.turn():
        height, width = width, height
        footprint = None if footprint is None else footprint.T.copy()
    cdef capi.WindowOptions options = capi.WindowOptions(
        height, width, NULL, <capi.histeq_rank>rule, <capi.histeq_border>border,
        <capi.Method>method, clip_limit)
    cdef Table flags
    if footprint is not None:
        flags = table_of(footprint, sizeof(uint8_t), False)
        if flags.rows != height or flags.length != width:
            raise ValueError("the footprint must have the size of the window")
        options.footprint = <const uint8_t *>flags.data
    cdef capi.CCanvas *pixels = canvas.open(True)
    cdef capi.histeq_status status
    with nogil:
        status = capi.histeq_equalize_window(pixels, &options)
    capi.check(status)
