"""Whole operations in one call to the public C interface, for the arrays that it can describe.

On a thumbnail, chaining the steps from Python would take several times as long as the work.
"""

import numpy as np

from cpython.buffer cimport PyBUF_STRIDES, PyBuffer_Release, PyObject_GetBuffer
from libc.stdint cimport uint8_t, uint16_t

from histeq._core cimport capi
from histeq._core.capi cimport histeq_image
from histeq._core.tables cimport Table, table_of

cdef enum:
    BYTE_LEVELS = 256

cdef object ARRAY = np.ndarray, EMPTY_LIKE = np.empty_like
cdef object UINT8 = np.dtype(np.uint8), UINT16 = np.dtype(np.uint16)


cdef bint describe(histeq_image *image, array) except -1:
    """Describe an aligned grey or colour image in C order. Return False for any other array."""
    cdef Py_buffer view
    PyObject_GetBuffer(array, &view, PyBUF_STRIDES)
    cdef Py_ssize_t channels = view.shape[2] if view.ndim == 3 else 1
    cdef bint is_plain = (
        view.ndim in (2, 3) and view.len > 0 and channels <= capi.MAX_CHANNELS
        and <size_t>view.buf % view.itemsize == 0
        and view.strides[view.ndim - 1] == view.itemsize
        and view.strides[1] == channels * view.itemsize
        and view.strides[0] == view.shape[1] * view.strides[1]
    )
    if is_plain:
        image[0] = histeq_image(view.buf, view.shape[1], view.shape[0], view.strides[0],
                                <int>channels, <int>(8 * view.itemsize))
    PyBuffer_Release(&view)
    return is_plain


cdef object open_pair(histeq_image *source, histeq_image *target, image, tuple dtypes):
    """Return a new result for a plain image of one of `dtypes`, and None for any other."""
    if type(image) is not ARRAY or image.dtype not in dtypes or not describe(source, image):
        return None
    result = EMPTY_LIKE(image)
    return result if describe(target, result) else None


def equalize(image, int rule, double clip_limit, bint keep_brightness):
    """Return the equalized image, or None if it is not a plain one."""
    cdef histeq_image source, target
    result = open_pair(&source, &target, image, (UINT8, UINT16))
    if result is None:
        return None
    cdef capi.histeq_equalize_options options = capi.histeq_equalize_options(
        sizeof(options), clip_limit, <capi.histeq_rule>rule, keep_brightness)
    cdef capi.histeq_status status
    with nogil:
        status = capi.histeq_equalize(&source, &target, NULL, &options)
    capi.check(status)
    return result


def lookup(image, rows, int color):
    """Do the same for rows of 8-bit levels. Rows that do not suit the image are not plain."""
    cdef histeq_image source, target
    result = open_pair(&source, &target, image, (UINT8,))
    if result is None:
        return None
    cdef capi.histeq_pixel_options options = capi.histeq_pixel_options(
        sizeof(options), NULL, 0, <capi.histeq_color>color, False, False, 0)
    cdef size_t plane, level, planes, levels
    capi.check(capi.histeq_levels(&source, &options, &planes, &levels))
    cdef Table table = table_of(rows, sizeof(uint8_t), False)
    if not levels == table.length == BYTE_LEVELS or table.rows not in (1, planes):
        return None
    cdef uint16_t[capi.MAX_CHANNELS][BYTE_LEVELS] words
    cdef const uint8_t *row
    for plane in range(planes):
        row = <const uint8_t *>table.data + plane % table.rows * BYTE_LEVELS
        for level in range(BYTE_LEVELS):
            words[plane][level] = row[level]
    cdef capi.histeq_status status
    with nogil:
        status = capi.histeq_lookup(&source, &target, &options, words[0], planes * levels)
    capi.check(status)
    return result


def clahe(image, size_t tiles, double clip_limit, size_t bins):
    """Do the same for CLAHE. Whatever calls for a warning or an explanation is not plain."""
    cdef histeq_image source, target
    result = open_pair(&source, &target, image, (UINT8,))
    if result is None:
        return None
    cdef capi.histeq_clahe_options options = capi.histeq_clahe_options(
        sizeof(options), tiles, tiles, bins)
    cdef capi.histeq_status status
    with nogil:
        status = capi.histeq_clahe(&source, &target, NULL, clip_limit, &options)
    if status == capi.HISTEQ_ERROR_TOO_LARGE:
        return None
    capi.check(status)
    return result
