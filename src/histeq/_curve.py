"""A global mapping: one new level for each level."""

from collections.abc import Sequence
from typing import Any, Unpack

import numpy as np

from histeq import _checks
from histeq._arrays import frozen
from histeq._core import pointwise
from histeq._mapping import Mapping, check_table, rows_for, scale_for
from histeq._options import Applying, with_shared_options
from histeq._pixels import Pixels
from histeq._result import render
from histeq._scale import Scale
from histeq._types import Array, ImageLike


class Curve(Mapping, kind="curve"):
    """A tone curve, from a function of `histeq.fit` or from `histeq.load`.

    It is immutable and picklable, and may be called from several threads at once.

    Examples
    --------
    >>> frames = np.uint8([[[100, 101]], [[102, 103]]])
    >>> curve = histeq.fit.equalize(sum(map(histeq.histogram, frames)))
    >>> curve(frames[0]).tolist(), curve(frames[1]).tolist()
    ([[0, 85]], [[170, 255]])
    """

    __module__ = "histeq"
    __slots__ = ("_darkest", "_rows")

    # A row of levels for each plane, or one for all. None leaves an image alone, even outside the
    # range.
    _rows: Array | None
    # Each row's darkest level when it was fitted. It tells `inverse` where black came from.
    _darkest: Sequence[int]

    @classmethod
    def _of(cls, scale: Scale, rows: Array | None, darkest: Sequence[int] = (0,)) -> "Curve":
        curve = cls.__new__(cls)
        curve._scale, curve._rows, curve._darkest = scale, rows, darkest
        return curve

    @with_shared_options
    def __call__(self, image: ImageLike, **options: Unpack[Applying]) -> Array:
        """Map an image. `color` and `value_range` are the curve's, and may only be repeated.

        Parameters
        ----------
        image : array_like
            If it is of another depth than the curve was fitted to, and has another range by
            default, say with `value_range` that the curve's does apply.
        **options

        Returns
        -------
        numpy.ndarray
            Of the image's shape and dtype.

        Examples
        --------
        >>> curve = histeq.fit.equalize(np.uint8([[10, 20, 30]]))
        >>> curve(np.uint8([[20, 30]]), strength=0.5).tolist()
        [[74, 143]]
        """
        pixels = Pixels(image, options, Applying)
        scale = scale_for(pixels, options, self._scale)
        rows = None if self._rows is None else self._rows_on(scale)
        return apply_table(pixels, scale, rows, options)

    @property
    def table(self) -> Array:
        """The new pixel value of each level, with one row for each channel if they differ.

        Entry 0 is for black. Where each integer value has its own entry, these are integers, so
        that for grey with black at 0, ``curve.table[image]`` is ``curve(image)``.
        """
        scale, rows = self._scale, self._rows_on(self._scale)
        if scale.is_exact and scale.top == scale.white - scale.black:
            wide = "uint64" if scale.white >= 2**63 else "int64"
            dtype = np.dtype(wide if scale.depth == "integer" else scale.depth)
            table = rows.astype(dtype) + dtype.type(scale.black)
        else:
            table = scale.values(rows, scale.top)
        return frozen(table[0] if len(table) == 1 else table)

    def then(self, other: "Curve") -> "Curve":
        """Return the curve that applies this one and then `other`, in one pass.

        Parameters
        ----------
        other : Curve
            With the same colour mode and range.

        Returns
        -------
        Curve

        Examples
        --------
        >>> curve = histeq.fit.equalize(np.uint8([[10, 20, 30]]))
        >>> curve.then(curve.inverse())(np.uint8([[10, 20, 30]])).tolist()
        [[10, 20, 30]]
        """
        scale, first, second = self._beside(other)
        if self._rows is None or other._rows is None:
            return other if self._rows is None else self
        centres = np.linspace(0, scale.top, scale.levels)
        rows = [np.interp(a, centres, b) for a, b in zip(first, second, strict=True)]
        return self._of(scale, scale.quantize(np.stack(rows)), self._darkest_on(scale, len(rows)))

    def blend(self, other: "Curve", t: float) -> "Curve":
        """Return the curve that lies `t` of the way from this one to `other`.

        Parameters
        ----------
        other : Curve
            With the same colour mode and range.
        t : float
            From 0 to 1.

        Returns
        -------
        Curve

        Examples
        --------
        >>> dark = histeq.fit.equalize(np.uint8([[10, 20]]))
        >>> light = histeq.fit.equalize(np.uint8([[30, 40]]))
        >>> int(dark.blend(light, 0.2).table[20])
        204
        """
        scale, first, second = self._beside(other)
        t = _checks.number(t, "t", 0, 1)
        if t in (0, 1) or (self._rows is None and other._rows is None):
            return other if t == 1 else self
        rows = np.minimum(first.astype(float) * (1 - t) + second.astype(float) * t, scale.top)
        darkest = map(min, self._darkest_on(scale, len(rows)), other._darkest_on(scale, len(rows)))
        return self._of(scale, scale.quantize(rows), list(darkest))

    def inverse(self) -> "Curve":
        """Return the curve that undoes this one, as far as that can be done.

        Levels that were merged go back to the darkest of them, though never to one darker than the
        curve was fitted to. A curve that both rises and falls has no inverse.

        Returns
        -------
        Curve

        Examples
        --------
        >>> curve = histeq.fit.equalize(np.uint8([[100, 101], [102, 103]]))
        >>> curve.inverse()(np.uint8([[0, 85], [170, 255]])).tolist()
        [[100, 101], [102, 103]]
        """
        if self._rows is None:
            return self
        scale = self._scale
        rows = [
            _invert(row.astype(float), darkest, scale)
            for row, darkest in zip(self._rows, self._darkest, strict=True)
        ]
        return self._of(scale, scale.quantize(np.stack(rows)), [0] * len(rows))

    def _rows_on(self, scale: Scale) -> Array:
        own = self._scale
        if self._rows is None:
            return scale.resample(np.array([[0, 1]]), 1)
        if (scale.levels, scale.dtype) == (own.levels, own.dtype):
            return self._rows
        return scale.resample(self._rows, own.top)

    def _darkest_on(self, scale: Scale, rows: int) -> list[int]:
        levels = [level * (scale.levels - 1) // (self._scale.levels - 1) for level in self._darkest]
        return levels * (rows // len(levels))

    def _beside(self, other: "Curve") -> tuple[Scale, Array, Array]:
        """Return the finer of two curves' scales, and the same number of rows of each on it."""
        if not isinstance(other, Curve):
            raise TypeError(f"other must be a Curve, not {type(other).__name__}")
        self._scale.confirm(other.color, other.value_range, "the first curve")
        scale = max(self._scale, other._scale, key=lambda scale: scale.levels)
        first, second = self._rows_on(scale), other._rows_on(scale)
        if len(first) != len(second) and min(len(first), len(second)) > 1:
            raise ValueError(f"other must have {len(first)} channels, not {len(second)}")
        first, second = np.broadcast_arrays(first, second)
        return scale, first, second

    def _fields(self) -> dict[str, Any]:
        table = None if self._rows is None else self._rows.tolist()
        return {"darkest": list(self._darkest), "table": table}

    def _restore(self, fields: dict[str, Any]) -> None:
        scale = self._scale
        self._rows, self._darkest = None, (0,)
        rows = check_table(fields["table"], scale.levels, scale.top, scale)
        if rows is None:
            return
        if (scale.quantize(rows) != rows).any():
            raise ValueError(f"table must hold whole levels from 0 to {scale.top}")
        self._rows = rows.astype(scale.dtype)
        self._darkest = [
            _checks.integer(level, "darkest", 0, scale.levels - 1) for level in fields["darkest"]
        ]
        if len(self._darkest) != len(rows):
            raise ValueError("darkest must have a level for each row of the table")


def apply_table(pixels: Pixels, scale: Scale, table: Array | None, options: Applying) -> Array:
    """Map an image through rows of levels, or copy it if there are none."""
    if table is None:
        return render(pixels, scale, options, None)
    rows = rows_for(pixels, scale, table)
    return render(pixels, scale, options, lambda canvas, g: pointwise.lookup(canvas, rows(g)))


def _invert(row: Array, darkest: int, scale: Scale) -> Array:
    wanted = centres = np.linspace(0, scale.top, scale.levels)
    if row[-1] < row[0]:
        row, wanted = -row, -wanted
    if (np.diff(row) < 0).any():
        raise ValueError("a curve that both rises and falls has no inverse")
    wanted = wanted.clip(row[darkest], row[-1])
    # The first level that reaches what is wanted, less the part of a step by which it overshoots.
    above = darkest + row[darkest:].searchsorted(wanted)
    step = row[above] - row[np.maximum(above - 1, darkest)]
    levels: Array = centres[above] - centres[1] * (row[above] - wanted) / np.where(step, step, 1)
    return levels.clip(0, scale.top)
