"""Histogram matching."""

from fractions import Fraction
from typing import Any, Unpack

import numpy as np

from histeq import _checks
from histeq._core import tables
from histeq._curve import Curve
from histeq._histogram import Histogram, count
from histeq._options import Enhancing, Measuring, with_shared_options
from histeq._pixels import Pixels
from histeq._references import open_references
from histeq._scale import Scale, depth_of, limits_of, make_scale
from histeq._source import Source
from histeq._types import Array, ImageLike, MatchRule, ValueRange

_RULES = _checks.Choice("rule", MatchRule)
_HALVES = (1, 2, 0)

Reference = Pixels | Histogram


@with_shared_options
def match(
    image: ImageLike,
    reference: Any,
    *,
    rule: MatchRule = "middle",
    reference_mask: ImageLike | None = None,
    **options: Unpack[Enhancing],
) -> Array:
    """Give each channel of an image the histogram of a reference.

    Parameters
    ----------
    image : array_like
    reference : array_like, Histogram, or a list of them
        Of any size and dtype; a list is pooled. One of another depth is scaled from its range to
        the image's, but between floats the values carry over. A grey one serves every channel.
    rule : {"middle", "cdf", "below"}, default "middle"
        Whether half, all or none of a level's own pixels count toward its share. Under the default,
        matching an image to itself changes nothing.
    reference_mask : array_like, optional
        The pixels to measure in each reference image.
    **options

    Returns
    -------
    numpy.ndarray
        Of the image's shape and dtype.

    Examples
    --------
    >>> histeq.match(np.uint8([[1, 2, 3]]), np.uint8([[90, 10, 50]])).tolist()
    [[10, 50, 90]]
    """
    source, curve = _fit(image, reference, rule, reference_mask, options, Enhancing)
    return curve._apply(source.image(), source.scale, options)


@with_shared_options
def fit_match(
    image: ImageLike | Histogram,
    reference: Any,
    *,
    rule: MatchRule = "middle",
    reference_mask: ImageLike | None = None,
    **options: Unpack[Measuring],
) -> Curve:
    """Return the `Curve` of `histeq.match`, which has the same arguments.

    Examples
    --------
    >>> histeq.fit.match(histeq.Histogram([1, 1, 0]), histeq.Histogram([0, 1, 1])).table.tolist()
    [1, 2, 2]
    """
    return _fit(image, reference, rule, reference_mask, options, Measuring)[1]


def _fit(
    image: Any, reference: Any, rule: object, mask: Any, options: Any, accepted: type
) -> tuple[Source, Curve]:
    halves = _HALVES[_RULES.code(rule)]
    listed = reference if isinstance(reference, list | tuple) else [reference]
    chosen = [each.color for each in listed if isinstance(each, Histogram) and each.color]
    source = Source(image, options, accepted, chosen[0] if chosen else "channels")
    references: list[Reference] = open_references(
        reference, Histogram, source.pixels, options, mask
    )
    if source.pixels and source.scale.depth == "integer" and options.get("value_range") is None:
        _cover_references(source, source.pixels, references)

    scale, counts = source.scale, source.counts()
    target = _target_range(scale, references)
    wanted = _pool(references, scale, target, len(counts))
    if not counts.any():
        return source, Curve._of(scale, None)

    table = np.empty(counts.shape)
    tables.match(counts, wanted, halves, table)
    if not scale.is_exact:
        for plane, row in enumerate(counts):
            table[plane] = _carry_detail(table[plane], row).clip(0, scale.levels - 1)
    rows = scale.resample(table, scale.levels - 1)
    darkest = (counts > 0).argmax(axis=1) * (scale.levels - 1) // (counts.shape[1] - 1)
    return source, Curve._of(scale, rows, darkest.tolist(), target=target)


def _depth_of(reference: Reference) -> str:
    if isinstance(reference, Histogram):
        return reference._scale.depth
    return depth_of(reference.data.dtype)


def _range_of(reference: Reference) -> ValueRange:
    if isinstance(reference, Histogram):
        return reference.value_range
    return reference.default_range(None)


def _union(ranges: list[ValueRange]) -> ValueRange:
    return min(black for black, _ in ranges), max(white for _, white in ranges)


def _cover_references(source: Source, pixels: Pixels, references: list[Reference]) -> None:
    """Widen a range that was found from an image of wide integers, to hold its references' too."""
    scale = source.scale
    ranges = [_range_of(each) for each in references if _depth_of(each) == "integer"]
    black, white = _union([scale.value_range, *ranges])
    source.scale = make_scale(black, white, scale.depth, scale.color, pixels.colors)


def _target_range(scale: Scale, references: list[Reference]) -> ValueRange:
    if scale.depth != "float":
        return scale.value_range
    return _union(
        [_range_of(r) if _depth_of(r) == "float" else scale.value_range for r in references]
    )


def _pool(references: list[Reference], scale: Scale, target: ValueRange, planes: int) -> Array:
    """Count all the references on the image's levels, laid over the target range."""
    pooled = np.zeros((planes, scale.levels), np.uint64)
    for reference in references:
        carries_over = _depth_of(reference) == scale.depth
        histogram = _measure(reference, scale, target if carries_over else None, planes)
        rows, bins = histogram._rows, histogram._rows.shape[1]
        if len(rows) not in (1, planes):
            raise ValueError(f"reference must have 1 or {planes} colour channels, not {len(rows)}")
        if bins == scale.levels and histogram.value_range == target and carries_over:
            pooled += rows
            continue
        black, white = histogram.value_range if carries_over else scale.value_range
        first, last = _share(black, target), _share(white, target)
        shares = np.linspace(first, last, bins).clip(0, 1)
        nearest = np.floor(shares * (scale.levels - 1) + 0.5 + 1e-9).astype(int)
        for plane, row in zip(pooled, np.broadcast_to(rows, (planes, bins)), strict=True):
            np.add.at(plane, nearest, row)
    if not pooled.any(axis=1).all():
        raise ValueError("reference must have pixels to measure, not be empty or masked out")
    return Histogram(pooled)._rows


def _share(value: float, value_range: ValueRange) -> float:
    """Work in fractions, since neither wide integers nor the span of floats need fit a float."""
    black, white = map(Fraction, value_range)
    return float((Fraction(value) - black) / (white - black))


def _measure(
    reference: Reference, scale: Scale, value_range: ValueRange | None, planes: int
) -> Histogram:
    if isinstance(reference, Histogram):
        if reference.color not in (None, scale.color) and (planes > 1 or scale.color != "channels"):
            raise ValueError(
                f"reference must be measured by {scale.color!r} like the image, "
                f"not by {reference.color!r}"
            )
        return reference
    # A grey image takes after a colour one's brightness.
    color = "luma" if planes == 1 and scale.color == "channels" else scale.color
    if value_range and scale.depth in ("float", "integer"):
        least, greatest = limits_of(reference.data.dtype)
        value_range = (
            value_range if least <= value_range[0] and value_range[1] <= greatest else None
        )
    own = reference.choose_scale({"value_range": value_range}, color)
    return Histogram._of(count(reference, own), own)


def _carry_detail(table: Array, counts: Array) -> Array:
    """Give empty bins results that run on from their neighbours'.

    A value between two centres is interpolated. The rule would pull it toward whatever level
    happens to come before, so that not even an image matched to itself would stay as it is.
    """
    bins = np.flatnonzero(counts)
    if not len(bins):
        return table
    levels = table[bins]
    step = np.minimum(np.diff(levels) / np.diff(bins), 1)
    xs = np.concatenate([bins, bins[:-1] + 1, bins[1:] - 1, [bins[0] - 1, bins[-1] + 1]])
    ys = np.concatenate([levels, levels[:-1] + step, levels[1:] - step, levels[[0, -1]] + (-1, 1)])
    # The first of equal places wins, so occupied bins keep their results.
    xs, first = np.unique(xs, return_index=True)
    return np.asarray(np.interp(np.arange(len(table)), xs, ys[first]))
