"""The loops that are generic over dtype: between an array's samples and those of the C core."""

from libc.math cimport INFINITY, isinf, nextafter
from libc.stdint cimport int8_t, int16_t, int32_t, int64_t, uint8_t, uint16_t, uint32_t, uint64_t

from histeq._core.capi cimport SAMPLE_U8, SAMPLE_U16, histeq_color, histeq_pixel_format

ctypedef long double extended

ctypedef fused real:
    float
    double
    extended

ctypedef fused number:
    uint8_t
    int8_t
    uint16_t
    int16_t
    uint32_t
    int32_t
    uint64_t
    int64_t
    float
    double
    extended


cdef class Codec:
    """The black and white of one dtype. Floats may have neither, and are then not clamped."""

    def __init__(self, dtype, black=None, white=None):
        cdef Range *r = &self.range
        r.bounded = black is not None
        if dtype.kind != "f":
            r.black = black % 2**64
            r.span = white - black
            r.gain = inverse_rounded_up(r.span)
        elif r.bounded:
            r.low, r.high = black, white
            r.shrink = 0.25 if isinf(r.high - r.low) else 2.0**200 if r.high - r.low < 1e-290 else 1
            r.gain = inverse_rounded_up(r.high * r.shrink - r.low * r.shrink)
        r.working = histeq_pixel_format(r.span, 1, False, <histeq_color>0, False).sample
        r.direct = dtype.kind == "u" and dtype.itemsize <= 2 and r.span == 256**dtype.itemsize - 1


cdef double inverse_rounded_up(double span) noexcept:
    cdef double inverse = 1 / span
    return inverse if span * inverse >= 1 else nextafter(inverse, INFINITY)


cdef inline number clamp(number x, number low, number high) noexcept nogil:
    x = low if x < low else x
    return high if x > high else x


cdef inline double nan_unless_finite(double x) noexcept nogil:
    return x - x


cdef void decode(const number *raw, void *working, size_t length, const Range *r) noexcept nogil:
    cdef size_t i
    cdef double *shares = <double *>working
    cdef double x, gain = r.gain, shrink = r.shrink, low = r.low * r.shrink
    cdef uint64_t offset = r.black
    cdef number black = <number>r.black, white = <number>(r.black + r.span)
    if number in real:
        if r.bounded:
            for i in range(length):
                x = <double>raw[i]
                shares[i] = clamp[double]((x * shrink - low) * gain, 0, 1) + nan_unless_finite(x)
        else:
            for i in range(length):
                shares[i] = <double>raw[i] + nan_unless_finite(<double>raw[i])
    elif r.working == SAMPLE_U8:
        for i in range(length):
            (<uint8_t *>working)[i] = <uint8_t>(<uint64_t>clamp(raw[i], black, white) - offset)
    elif r.working == SAMPLE_U16:
        for i in range(length):
            (<uint16_t *>working)[i] = <uint16_t>(<uint64_t>clamp(raw[i], black, white) - offset)
    else:
        for i in range(length):
            x = <double>(<uint64_t>clamp(raw[i], black, white) - offset)
            shares[i] = clamp[double](x * gain, 0, 1)


cdef inline uint64_t share_of(uint64_t whole, double share) noexcept nogil:
    """`whole * share`, rounded. A double may round `whole` itself up, past what fits."""
    cdef double rounded = <double>whole * share + 0.5
    return <uint64_t>rounded if rounded < <double>whole else whole


cdef void encode(const void *working, number *raw, size_t length, const Range *r) noexcept nogil:
    cdef size_t i
    cdef const double *shares = <const double *>working
    cdef double x, high = r.high, low = r.low * r.shrink, span = r.high * r.shrink - low
    cdef double grow = 1 / r.shrink if r.shrink else 0
    cdef uint64_t black = r.black, whole = r.span
    if number in real:
        if r.bounded:
            for i in range(length):
                x = (low + shares[i] * span) * grow
                x = high if x > high else x
                raw[i] = <number>(high if shares[i] >= 1 else x)
        else:
            for i in range(length):
                raw[i] = <number>shares[i]
    elif r.working == SAMPLE_U8:
        for i in range(length):
            raw[i] = <number>(black + (<const uint8_t *>working)[i])
    elif r.working == SAMPLE_U16:
        for i in range(length):
            raw[i] = <number>(black + (<const uint16_t *>working)[i])
    else:
        for i in range(length):
            raw[i] = <number>(black + share_of(whole, shares[i]))


cdef void decode_alpha(const number *raw, void *working, SampleType type, size_t length,
                       size_t step) noexcept nogil:
    """Alpha is not within the colours' range, and the core asks only whether it is positive."""
    cdef size_t i
    for i in range(length):
        if type == SAMPLE_U8:
            (<uint8_t *>working)[i * step] = raw[i * step] > 0
        elif type == SAMPLE_U16:
            (<uint16_t *>working)[i * step] = raw[i * step] > 0
        else:
            (<double *>working)[i * step] = raw[i * step] > 0


cdef void select(const number *mask, uint8_t *flags, size_t length) noexcept nogil:
    cdef size_t i
    for i in range(length):
        if number in real:
            flags[i] = mask[i] >= <number>0.5
        else:
            flags[i] = mask[i] != 0


cdef inline void repeat(const number *weights, double *each, size_t length,
                        size_t step) noexcept nogil:
    cdef size_t i, channel
    for i in range(length):
        for channel in range(step):
            each[i * step + channel] = <double>weights[i]


cdef void spread(const number *weights, double *each, size_t length, size_t step) noexcept nogil:
    """Give every channel its pixel's weight. A constant step lets compilers use vectors."""
    if step == 1:
        repeat(weights, each, length, 1)
    elif step == 3:
        repeat(weights, each, length, 3)
    else:
        repeat(weights, each, length, step)


cdef void blend(const number *before, number *after, const double *weights,
                size_t length) noexcept nogil:
    cdef size_t i
    cdef uint64_t start, end
    for i in range(length):
        if number in real:
            # This form is exact at both ends, and cannot overflow.
            after[i] = <number>((1 - weights[i]) * before[i] + weights[i] * after[i])
        else:
            start, end = <uint64_t>before[i], <uint64_t>after[i]
            if after[i] >= before[i]:
                after[i] = <number>(start + share_of(end - start, weights[i]))
            else:
                after[i] = <number>(end + share_of(start - end, 1 - weights[i]))


cdef void restore(const number *before, number *after, const uint8_t *unless, size_t length,
                  size_t step) noexcept nogil:
    cdef size_t i
    for i in range(length):
        if unless == NULL or not unless[i]:
            after[i * step] = before[i * step]


cdef void restore_missing(const number *before, number *after, const double *working,
                          size_t length) noexcept nogil:
    """The core gives NaN for whatever it cannot map."""
    cdef size_t i
    cdef number old, new
    for i in range(length):
        old, new = before[i], after[i]
        after[i] = new if working[i] == working[i] else old


cdef enum:
    # Independent chains of comparisons, which the compiler can put in vectors.
    CHAINS = 16


cdef void stretch_bounds(const number *raw, const uint8_t *measured, size_t length, size_t step,
                         number *bounds) noexcept nogil:
    cdef number[CHAINS] lows, highs
    cdef size_t i = 0, chain
    cdef number low = bounds[0], high = bounds[1]
    if measured == NULL and step == 1:
        for chain in range(CHAINS):
            lows[chain], highs[chain] = low, high
        while i + CHAINS <= length:
            for chain in range(CHAINS):
                lows[chain] = min(lows[chain], raw[i + chain])
                highs[chain] = max(highs[chain], raw[i + chain])
            i += CHAINS
        for chain in range(CHAINS):
            low, high = min(low, lows[chain]), max(high, highs[chain])
    for i in range(i, length):
        if measured == NULL or measured[i]:
            low, high = min(low, raw[i * step]), max(high, raw[i * step])
    bounds[0], bounds[1] = low, high


cdef Loops loops_of(number *sample) noexcept:
    """The loops for the type that `sample` points to."""
    cdef Loops loops
    loops.floating = number in real
    loops.decode = <Decode>decode[number]
    loops.encode = <Encode>encode[number]
    loops.decode_alpha = <DecodeAlpha>decode_alpha[number]
    loops.select = <Select>select[number]
    loops.spread = <Spread>spread[number]
    loops.blend = NULL
    if number is not uint8_t and number is not uint16_t:
        loops.blend = <Blend>blend[number]
    loops.restore = <Restore>restore[number]
    loops.restore_missing = <RestoreMissing>restore_missing[number]
    loops.stretch_bounds = <StretchBounds>stretch_bounds[number]
    return loops


# In order of size. Half floats are widened when they are fetched.
cdef Loops[4] UNSIGNED = [loops_of(<uint8_t *>NULL), loops_of(<uint16_t *>NULL),
                          loops_of(<uint32_t *>NULL), loops_of(<uint64_t *>NULL)]
cdef Loops[4] SIGNED = [loops_of(<int8_t *>NULL), loops_of(<int16_t *>NULL),
                        loops_of(<int32_t *>NULL), loops_of(<int64_t *>NULL)]
cdef Loops[3] FLOATING = [loops_of(<float *>NULL), loops_of(<double *>NULL),
                          loops_of(<extended *>NULL)]


cdef const Loops *loops_for(dtype) except NULL:
    cdef size_t size = dtype.itemsize
    cdef str kind = dtype.kind
    if kind == "u" or kind == "b":
        return &UNSIGNED[(size > 1) + (size > 2) + (size > 4)]
    if kind == "i":
        return &SIGNED[(size > 1) + (size > 2) + (size > 4)]
    if kind == "f":
        return &FLOATING[(size > 4) + (size > 8)]
    raise TypeError(f"there are no loops for {dtype}")
