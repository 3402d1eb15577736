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


cdef inline (uint64_t, uint64_t) wide_product(uint64_t a, uint64_t b) noexcept nogil:
    """The high and low halves."""
    cdef uint64_t half = 0xffffffff
    cdef uint64_t middle = (a >> 32) * (b & half) + ((a & half) * (b & half) >> 32)
    cdef uint64_t other = (a & half) * (b >> 32) + (middle & half)
    return (a >> 32) * (b >> 32) + (middle >> 32) + (other >> 32), a * b


cdef inline bint is_less(uint64_t a, uint64_t of_a, uint64_t b, uint64_t of_b) noexcept nogil:
    """Whether `a / of_a < b / of_b`, exactly."""
    cdef (uint64_t, uint64_t) left = wide_product(a, of_b), right = wide_product(b, of_a)
    return left[0] < right[0] or (left[0] == right[0] and left[1] < right[1])


cdef void match_row(const uint64_t *counts, size_t bins, const uint64_t *reference, size_t levels,
                    uint64_t halves, double *table) noexcept nogil:
    cdef uint64_t total = 0, reference_total = 0, below = 0, reached = reference[0]
    cdef size_t bin, level = 0
    for bin in range(bins):
        total += counts[bin]
    for bin in range(levels):
        reference_total += reference[bin]
    for bin in range(bins):
        while level + 1 < levels and (reached == 0 or is_less(
                reached, reference_total, 2 * below + halves * counts[bin], 2 * total)):
            level += 1
            reached += reference[level]
        table[bin] = level
        below += counts[bin]


def match(counts, reference, uint64_t halves, table):
    """Give each bin the lowest level of the reference whose share reaches its own.

    That takes in `halves` halves of the bin itself. One row of the reference may serve all.
    """
    cdef Table source = table_of(counts, sizeof(uint64_t), False)
    cdef Table wanted = table_of(reference, sizeof(uint64_t), False)
    cdef Table target = table_of(table, sizeof(double), True)
    if source.rows != target.rows or source.length != target.length:
        raise ValueError("the table must have the shape of the counts")
    cdef size_t row
    with nogil:
        for row in range(source.rows):
            match_row(<uint64_t *>source.data + row * source.length, source.length,
                      <uint64_t *>wanted.data + row % wanted.rows * wanted.length, wanted.length,
                      halves, <double *>target.data + row * target.length)
