"""From histograms to tables."""

from libc.stddef cimport ptrdiff_t
from libc.stdint cimport uint64_t

from histeq._core.capi cimport histeq_equalization_table, histeq_equalize_options, histeq_rule


def equalize(counts, table, unsigned top, int rule, double clip_limit, bint keep_brightness):
    """Fill each row of `table`. Return each row's first occupied bin, or -1 for nothing to do."""
    cdef Table source = table_of(counts, sizeof(uint64_t), False)
    cdef Table target = table_of(table, sizeof(double), True)
    if source.rows != target.rows or source.length != target.length:
        raise ValueError("the table must have the shape of the counts")
    cdef histeq_equalize_options options = histeq_equalize_options(
        sizeof(options), clip_limit, <histeq_rule>rule, keep_brightness)

    cdef size_t row
    cdef ptrdiff_t first
    cdef list darkest = []
    for row in range(source.rows):
        with nogil:
            first = histeq_equalization_table(
                <uint64_t *>source.data + row * source.length, source.length, top, &options,
                <double *>target.data + row * source.length)
        darkest.append(first)
    return darkest
