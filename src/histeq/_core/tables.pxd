# Small packed arrays, such as histograms and curves, on their way to C.

from cpython.buffer cimport (
    PyBUF_C_CONTIGUOUS,
    PyBUF_WRITABLE,
    PyBuffer_Release,
    PyObject_GetBuffer,
)


cdef struct Table:
    void *data
    size_t rows
    size_t length


cdef inline Table table_of(array, size_t itemsize, bint writable) except *:
    """Describe a two-dimensional NumPy array, which the caller keeps alive."""
    cdef Py_buffer view
    PyObject_GetBuffer(array, &view, PyBUF_C_CONTIGUOUS | (PyBUF_WRITABLE if writable else 0))
    try:
        if view.ndim != 2 or <size_t>view.itemsize != itemsize:
            raise TypeError(f"expected rows of {itemsize}-byte entries")
        return Table(view.buf, view.shape[0], view.shape[1])
    finally:
        PyBuffer_Release(&view)
