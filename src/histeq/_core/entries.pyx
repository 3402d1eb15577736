"""Lookup in a table whose entries are not levels, but anything of 1, 2, 4 or 8 bytes."""

from libc.stdint cimport uint8_t, uint16_t, uint32_t, uint64_t
from libc.string cimport memcpy

from histeq._core cimport capi
from histeq._core.canvas cimport Arrays, Canvas
from histeq._core.operand cimport locate
from histeq._core.tables cimport Table, table_of

ctypedef fused Entry:
    uint8_t
    uint16_t
    uint32_t
    uint64_t

ctypedef fused Level:
    uint8_t
    uint16_t

cdef enum:
    AT_ONCE = 8


cdef inline void copy_by(const Entry *table, const Level *levels, char *target, Py_ssize_t step,
                         Py_ssize_t length) noexcept nogil:
    cdef Entry[AT_ONCE] entries
    cdef Py_ssize_t i = 0, k
    while i + AT_ONCE <= length:
        capi.PREFETCH_AHEAD(<size_t>(target + i * step))
        for k in range(AT_ONCE):
            entries[k] = table[levels[i + k]]
        for k in range(AT_ONCE):
            memcpy(target + (i + k) * step, &entries[k], sizeof(Entry))
        i += AT_ONCE
    for i in range(i, length):
        memcpy(target + i * step, &table[levels[i]], sizeof(Entry))


cdef void copy_entries(const Entry *table, const Arrays *a, const capi.Run *run) noexcept nogil:
    cdef char *target = locate(&a.target, run.row, run.column)
    cdef Py_ssize_t step = a.target.strides[a.target.axes - 1]
    if a.source.sample_size == 1:
        copy_by(table, <const uint8_t *>run.pixels, target, step, run.length)
    else:
        copy_by(table, <const uint16_t *>run.pixels, target, step, run.length)


cdef void copy_run(void *table, capi.Cursor *cursor) noexcept nogil:
    cdef const Arrays *arrays = <const Arrays *>cursor.canvas
    if arrays.target.itemsize == 1:
        copy_entries(<const uint8_t *>table, arrays, &cursor.run)
    elif arrays.target.itemsize == 2:
        copy_entries(<const uint16_t *>table, arrays, &cursor.run)
    elif arrays.target.itemsize == 4:
        copy_entries(<const uint32_t *>table, arrays, &cursor.run)
    else:
        copy_entries(<const uint64_t *>table, arrays, &cursor.run)


def look_up(Canvas canvas not None, entries):
    """Copy each level's entry, from the one row of `entries`, to a derived image."""
    cdef capi.CCanvas *pixels = canvas.open(False)
    cdef Table table = table_of(entries, canvas.arrays.target.itemsize, False)
    if (pixels.format.channels != 1 or pixels.format.level == capi.SAMPLE_F64
            or not canvas.arrays.source_range.direct or table.length != pixels.format.levels):
        raise ValueError("the entries do not fit the image")
    canvas.sweep(0, copy_run, table.data)
