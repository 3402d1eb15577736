"""NumPy arrays as a canvas for the C core. Every operation's pixels come and go through here."""

from libc.limits cimport INT_MAX
from libc.stdint cimport uint8_t, uint64_t
from libc.string cimport memset

from histeq._core cimport capi
from histeq._core.capi cimport (
    SAMPLE_F64,
    SAMPLE_U8,
    WANT_MEASURED,
    WANT_RESULT,
    PixelFormat,
    Sweep,
    check,
    histeq_color,
    histeq_pixel_format,
    histeq_plan_sweep,
    histeq_status,
    histeq_sweep,
    sample_size,
)
from histeq._core.operand cimport (
    deliver,
    describe,
    fetch,
    lies_across,
    locate,
    settle,
    simplify_axes,
    swap_with_previous,
)
from histeq._core.samples cimport Codec, Loops

MAX_CHANNELS = capi.MAX_CHANNELS
MAX_LEVELS = capi.MAX_LEVELS

cdef enum:
    OPERANDS = 5


def describe_levels(uint64_t span, size_t colors, int color):
    """The number of levels, and the code of their dtype. A span of 0 stands for floats."""
    cdef PixelFormat format = histeq_pixel_format(span, colors, False, <histeq_color>color, False)
    return format.levels, "f8" if format.level == SAMPLE_F64 else (
        "u1" if format.level == SAMPLE_U8 else "u2")


cdef class Canvas:
    """An image with `axes` spatial axes, followed by its channels if it has any.

    `hidden` is a masked array's mask. Arrays must not overlap the result, unless they are it.
    """

    def __init__(self, image, int axes, Codec codec not None, bint alpha, int color, bint bgr,
                 mask, hidden):
        cdef Arrays *arrays = &self.arrays
        self.owners, arrays.share = [], 1
        self.add(&arrays.source, image, axes, False)
        if not 1 + alpha <= arrays.source.channels <= capi.MAX_CHANNELS:
            raise ValueError(f"a canvas cannot have {arrays.source.channels} channels")
        if mask is not None:
            self.add(&arrays.mask, mask, axes, False)
        if hidden is not None:
            self.add(&arrays.hidden, hidden, axes, False)
        arrays.source_range = codec.range
        arrays.canvas.format = histeq_pixel_format(
            codec.range.span, arrays.source.channels, alpha, <histeq_color>color, bgr)

    def overlay_on(self, out, Codec codec not None, strength):
        """Have the result be the image changed, with what cannot be changed carried over."""
        if codec.range.span != self.arrays.source_range.span:
            raise ValueError("only floats can change their range")
        self.add(&self.arrays.target, out, self.arrays.source.axes, True)
        if isinstance(strength, float):
            self.arrays.share = strength
        elif strength is not None:
            self.add(&self.arrays.strength, strength, self.arrays.source.axes, False)
        self.arrays.target_range = codec.range
        self.arrays.overlays = True

    def derive_into(self, out, Codec codec not None):
        """Have the result be a new image, whose dtype and channels the operation decides."""
        self.add(&self.arrays.target, out, self.arrays.source.axes, True)
        self.arrays.target_range = codec.range

    cdef int add(self, Operand *operand, array, int axes, bint writable) except -1:
        describe(operand, array, axes, writable)
        self.owners.append(array)
        cdef int axis
        for axis in range(axes):
            if operand.shape[axis] != self.arrays.source.shape[axis]:
                raise ValueError("the arrays of a canvas must have the same size")
        return 0

    cdef int operands(self, Operand **found) noexcept:
        """List those that are there, with the source first, and return their number."""
        cdef Arrays *a = &self.arrays
        cdef Operand *others[OPERANDS - 1]
        others = [&a.target, &a.mask, &a.hidden, &a.strength]
        cdef int k, count = 1
        found[0] = &a.source
        for k in range(OPERANDS - 1):
            if others[k].data != NULL:
                found[count] = others[k]
                count += 1
        return count

    cdef bint turn(self) noexcept:
        """Swap the two axes if the image lies in memory by columns. Return whether it does."""
        cdef Operand *operands[OPERANDS]
        cdef int k
        if not lies_across(&self.arrays.source, 1):
            return False
        for k in range(self.operands(operands)):
            swap_with_previous(operands[k], 1)
        return True

    cdef int sweep(self, unsigned wants, Visitor visit, void *context,
                   int most_workers=INT_MAX) except -1:
        """Visit every run of a canvas that is open."""
        cdef Sweep plan = histeq_plan_sweep(&self.arrays.canvas, wants, visit, context)
        plan.workers = min(plan.workers, most_workers)
        cdef histeq_status status
        with nogil:
            status = histeq_sweep(&plan)
        return check(status)

    cdef CCanvas *open(self, bint keep_axes) noexcept:
        """Make ready for one operation. Unless it needs `keep_axes`, rows may be rearranged."""
        cdef Arrays *a = &self.arrays
        cdef Operand *operands[OPERANDS]
        cdef int k, count = self.operands(operands)
        if not keep_axes:
            simplify_axes(operands, count)
        for k in range(count):
            settle(operands[k])

        a.canvas.width = a.source.shape[a.source.axes - 1]
        a.canvas.height = 1
        for k in range(a.source.axes - 1):
            a.canvas.height *= a.source.shape[k]
        a.writes_in_place = a.target.packed and a.target_range.direct and not (
            a.overlays and (is_weakened(a) or a.hidden.data != NULL))
        a.canvas.load = load
        a.canvas.store = NULL if a.writes_in_place else &store
        plan_buffers(a)
        return &a.canvas


cdef inline bint is_weakened(const Arrays *a) noexcept nogil:
    return a.share < 1 or a.strength.data != NULL


cdef size_t reserve(Arrays *arrays, bint needed, size_t bytes_per_pixel) noexcept:
    cdef size_t start = arrays.canvas.scratch_per_pixel
    if needed:
        arrays.canvas.scratch_per_pixel += bytes_per_pixel
    return start


cdef void plan_buffers(Arrays *a) noexcept:
    cdef size_t channels = a.source.channels, planes = a.canvas.format.planes
    cdef Buffers *b = &a.buffers
    a.canvas.scratch_per_pixel = 0
    b.raw = reserve(a, not a.source.packed, channels * a.source.sample_size)
    b.working = reserve(
        a, not a.source_range.direct, channels * sample_size(a.source_range.working))
    b.working_result = reserve(
        a, not a.target_range.direct, a.target.channels * sample_size(a.target_range.working))
    b.raw_result = reserve(a, not a.writes_in_place, a.target.channels * a.target.sample_size)
    b.fetched = reserve(a, True, max(a.mask.sample_size, a.strength.sample_size, a.hidden.channels))
    b.visible = reserve(a, a.hidden.data != NULL, planes)
    b.measured = reserve(a, a.mask.data != NULL, 1 + planes)
    b.weights = reserve(a, a.strength.data != NULL, sizeof(double))


cdef inline char *buffer_at(const Run *run, size_t start) noexcept nogil:
    return <char *>run.scratch + start * run.capacity


cdef inline const char *fetch_run(const Operand *operand, const Run *run,
                                  size_t start) noexcept nogil:
    return fetch(operand, run.row, run.column, run.length, buffer_at(run, start))


cdef const char *raw_samples(const Arrays *arrays, const Run *run) noexcept nogil:
    """The samples of a run that has been loaded, in the image's own dtype."""
    if arrays.source.packed:
        return locate(&arrays.source, run.row, run.column)
    return buffer_at(run, arrays.buffers.raw)


cdef inline uint8_t *visible_flags(const Arrays *a, const Run *run, size_t color) noexcept nogil:
    return <uint8_t *>buffer_at(run, a.buffers.visible + color % a.canvas.format.planes)


cdef void load_visible(const Arrays *a, Run *run) noexcept nogil:
    """A plane of brightness is hidden wherever any of its colours is."""
    cdef const char *hidden = fetch_run(&a.hidden, run, a.buffers.fetched)
    cdef size_t i, color, length = run.length, step = a.hidden.channels
    cdef uint8_t *visible
    for color in range(a.canvas.format.colors):
        visible = visible_flags(a, run, color)
        if color < a.canvas.format.planes:
            memset(visible, 1, length)
            run.measured[color] = visible
        for i in range(length):
            visible[i] &= hidden[i * step + color] == 0


cdef void load_mask(const Arrays *a, Run *run) noexcept nogil:
    cdef uint8_t *selected = <uint8_t *>buffer_at(run, a.buffers.measured)
    cdef uint8_t *both
    cdef const uint8_t *visible
    cdef size_t i, plane, length = run.length
    a.mask.loops.select(fetch_run(&a.mask, run, a.buffers.fetched), selected, length)
    for plane in range(a.canvas.format.planes):
        visible = run.measured[plane]
        if visible == NULL:
            run.measured[plane] = selected
            continue
        both = selected + (1 + plane) * run.capacity
        for i in range(length):
            both[i] = visible[i] & selected[i]
        run.measured[plane] = both


cdef void load(const CCanvas *canvas, Run *run) noexcept nogil:
    cdef const Arrays *a = <const Arrays *>canvas
    cdef const PixelFormat *format = &canvas.format
    cdef const char *raw = fetch_run(&a.source, run, a.buffers.raw)
    cdef char *working = buffer_at(run, a.buffers.working)
    run.pixels = raw
    if run.wants and not a.source_range.direct:
        run.pixels = working
        a.source.loops.decode(raw, working, run.length * format.channels, &a.source_range)
        if format.colors < format.channels:
            a.source.loops.decode_alpha(
                raw + format.colors * a.source.sample_size,
                working + format.colors * sample_size(format.sample),
                format.sample, run.length, format.channels)

    if a.hidden.data != NULL:
        load_visible(a, run)
    if a.mask.data != NULL and run.wants & WANT_MEASURED:
        load_mask(a, run)
    if run.wants & WANT_RESULT:
        if a.writes_in_place:
            run.result = locate(&a.target, run.row, run.column)
        elif a.target_range.direct:
            run.result = buffer_at(run, a.buffers.raw_result)
        else:
            run.result = buffer_at(run, a.buffers.working_result)


cdef void weaken(const Arrays *a, const Run *run, const char *raw, char *result) noexcept nogil:
    cdef double *weights = <double *>buffer_at(run, a.buffers.weights)
    cdef bint is_one_weight = a.strength.data == NULL
    if not is_one_weight:
        a.strength.loops.weigh(fetch_run(&a.strength, run, a.buffers.fetched), weights, run.length)
    a.source.loops.blend(raw, result, &a.share if is_one_weight else weights, is_one_weight,
                         run.length, a.source.channels)


cdef void overlay(const Arrays *a, const Run *run, char *result) noexcept nogil:
    cdef const Loops *loops = a.source.loops
    cdef const char *raw = raw_samples(a, run)
    cdef size_t color, colors = a.canvas.format.colors, channels = a.source.channels
    cdef size_t size = a.source.sample_size, length = run.length
    if is_weakened(a):
        weaken(a, run, raw, result)
    if a.source_range.working == SAMPLE_F64:
        loops.restore_missing(raw, result, <const double *>run.result, length * channels)
    if colors < channels and not a.source_range.direct:
        loops.restore(raw + colors * size, result + colors * size, NULL, length, channels)
    cdef const uint8_t *changed
    for color in range(colors):
        changed = run.changed[color % a.canvas.format.planes]
        if changed != NULL:
            loops.restore(raw + color * size, result + color * size, changed, length, channels)
        if a.hidden.data != NULL:
            loops.restore(raw + color * size, result + color * size, visible_flags(a, run, color),
                          length, channels)


cdef void store(const CCanvas *canvas, Run *run) noexcept nogil:
    cdef const Arrays *a = <const Arrays *>canvas
    cdef char *result = buffer_at(run, a.buffers.raw_result)
    if not a.target_range.direct:
        a.target.loops.encode(run.result, result, run.length * a.target.channels, &a.target_range)
    if a.overlays:
        overlay(a, run, result)
    deliver(&a.target, run.row, run.column, run.length, result)
