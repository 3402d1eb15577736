"""Curves as a list of steps on levels from 0 to 1, at double precision. NaN stays NaN.

A step is a kind and rows of numbers, one for each plane or one for all.
"""

from libc.math cimport expm1, log1p, pow
from libc.stdlib cimport free, malloc
from libc.string cimport memmove

from histeq._core cimport capi
from histeq._core.canvas cimport Canvas
from histeq._core.tables cimport Table, table_of

KINDS = ("power", "log", "exp", "lines", "table")

# The first three are in the order of the core's Bend.
cdef enum:
    POWER, LOG, EXP, LINES, TABLE

# A level that equals the end of a line may have been computed a few bits to the wrong side of it.
cdef double SLACK = 1e-15


cdef struct Step:
    int kind
    Table numbers


cdef struct Program:
    Step *steps
    size_t length
    bint is_for_singles  # whose few digits the faster kernel gives


cdef void follow_lines(const double *numbers, size_t count, double *x,
                       size_t length) noexcept nogil:
    """`numbers` are the results before and after the lines, then the knots' x, then their y."""
    cdef size_t i, low, high, middle, knots = (count - 2) // 2
    cdef const double *xs = numbers + 2
    cdef const double *ys = xs + knots
    cdef double along
    for i in range(length):
        if x[i] < xs[0] - SLACK:
            x[i] = numbers[0]
        elif x[i] > xs[knots - 1] + SLACK:
            x[i] = numbers[1]
        else:
            low, high = 0, knots - 1
            while high - low > 1:
                middle = (low + high) // 2
                low, high = (middle, high) if x[i] >= xs[middle] else (low, middle)
            along = (x[i] - xs[low]) / (xs[high] - xs[low])
            x[i] = ys[high] if along >= 1 else ys[low] + (ys[high] - ys[low]) * (
                0 if along < 0 else along)


cdef void take_step(const Step *step, size_t plane, bint is_for_singles, double *x,
                    size_t length) noexcept nogil:
    cdef const double *numbers = (
        <const double *>step.numbers.data + plane % step.numbers.rows * step.numbers.length)
    cdef double number = numbers[0], full = log1p(number) if step.kind in (LOG, EXP) else 0
    cdef size_t i
    if is_for_singles and step.kind <= EXP and capi.histeq_kernels().bend(
            <capi.Bend>step.kind, number, x, length):
        return
    if step.kind == POWER:
        for i in range(length):
            x[i] = pow(x[i], number)
    elif step.kind == LOG and number > 0:
        for i in range(length):
            x[i] = log1p(number * x[i]) / full
    elif step.kind == EXP and number > 0:
        number = expm1(full)
        for i in range(length):
            x[i] = expm1(x[i] * full) / number
    elif step.kind == LINES:
        follow_lines(numbers, step.numbers.length, x, length)
    elif step.kind == TABLE:
        capi.histeq_kernels().interpolate(numbers, x, x, length)
    for i in range(length):
        x[i] = 0 if x[i] < 0 else 1 if x[i] > 1 else x[i]


cdef void run_program(const Program *program, size_t plane, double *x,
                      size_t length) noexcept nogil:
    cdef size_t index
    for index in range(program.length):
        take_step(&program.steps[index], plane, program.is_for_singles, x, length)


cdef void visit(void *program, capi.Cursor *cursor) noexcept nogil:
    cdef size_t plane, length = cursor.run.length
    for plane in range(cursor.canvas.format.planes):
        memmove(cursor.mapped[plane], cursor.levels[plane], length * sizeof(double))
        run_program(<Program *>program, plane, <double *>cursor.mapped[plane], length)


cdef class Formula:
    """Steps that have been checked, in a form that needs no GIL."""

    cdef Program program
    cdef list owners

    def __cinit__(self, steps):
        self.owners = list(steps)
        self.program.steps = <Step *>malloc((len(self.owners) + 1) * sizeof(Step))
        if self.program.steps == NULL:
            raise MemoryError
        for kind, rows in self.owners:
            self.program.steps[self.program.length] = Step(
                KINDS.index(kind), table_of(rows, sizeof(double), False))
            self.program.length += 1

    def __dealloc__(self):
        free(self.program.steps)

    def evaluate(self, levels):
        """Map each plane's row of `levels`, in place."""
        cdef Table table = table_of(levels, sizeof(double), True)
        cdef size_t plane
        with nogil:
            for plane in range(table.rows):
                run_program(
                    &self.program, plane, <double *>table.data + plane * table.length, table.length)

    def apply(self, Canvas canvas not None):
        cdef capi.CCanvas *pixels = canvas.open(False)
        if pixels.format.level != capi.SAMPLE_F64:
            raise ValueError("whole levels are mapped through a table")
        cdef Program program = self.program
        program.is_for_singles = canvas.arrays.source.loops.kind == b"f" and (
            canvas.arrays.source.itemsize <= sizeof(float))
        canvas.sweep(capi.WANT_LEVELS | capi.WANT_RESULT, visit, &program)
