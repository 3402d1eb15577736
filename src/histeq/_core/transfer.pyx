"""Colour transfer."""

from libc.string cimport memset

from histeq._core cimport capi
from histeq._core.canvas cimport Canvas


def measure(Canvas canvas not None, int space):
    """Return the count, the three sums, and the lower triangle of the sums of products."""
    cdef capi.CCanvas *pixels = canvas.open(False)
    cdef capi.Moments moments
    memset(&moments, 0, sizeof(moments))
    cdef capi.histeq_status status
    with nogil:
        status = capi.histeq_measure_colors(pixels, <capi.ColorSpace>space, &moments)
    capi.check(status)
    return int(moments.count), moments.sums, moments.products


def move(Canvas canvas not None, int space, matrix, offset, double keep_detail):
    cdef capi.CCanvas *pixels = canvas.open(keep_detail > 0)
    cdef capi.Transfer transfer
    transfer.space = <capi.ColorSpace>space
    transfer.matrix = matrix
    transfer.offset = offset
    cdef capi.histeq_status status
    with nogil:
        if keep_detail > 0:
            status = capi.histeq_move_colors_keeping_detail(pixels, &transfer, keep_detail)
        else:
            status = capi.histeq_move_colors(pixels, &transfer)
    capi.check(status)
