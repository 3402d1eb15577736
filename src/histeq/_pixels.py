"""The one place where an image and its shared arguments are checked and handed to the core."""

import math
from typing import Any

import numpy as np

from histeq import _checks
from histeq._arrays import as_array
from histeq._core import pointwise, runtime
from histeq._core.canvas import Canvas
from histeq._options import check_names
from histeq._scale import (
    COLORS,
    Scale,
    check_range,
    codec_for,
    depth_of,
    limits_of,
    make_scale,
)
from histeq._types import Array, Color, ImageLike, ValueRange

# The core takes at most this many channels at once. With more, each is a grey image to it.
_MAX_CHANNELS = 4
_ALL_AT_ONCE = (slice(None),)
_USUAL_RANGES: dict[str, list[ValueRange]] = {
    "float": [(0.0, 1.0)],
    "integer": [(0, 255), (0, 65535)],
}


class Pixels:
    """An image, seen with its channels last.

    Attributes
    ----------
    original : numpy.ndarray
        The image with its own axes; a masked array if it came as one.
    data, hidden : numpy.ndarray
        Its values, and a masked array's mask or else None, with any channels last.
    shape : tuple of int
        The spatial axes.
    channels, colors : int
        With and without alpha.
    """

    __slots__ = (
        "bgr",
        "channel_axis",
        "channels",
        "colors",
        "data",
        "hidden",
        "mask",
        "name",
        "original",
        "shape",
    )

    def __init__(self, image: ImageLike, options: Any, accepted: type, name: str = "image") -> None:
        check_names(options, accepted)
        self.name = name
        self.original = data = as_array(image, name)
        self.hidden: Array | None = None
        self.channel_axis = find_channels(data.shape, options.get("channel_axis", "auto"), name)
        if type(data) is not np.ndarray:
            if np.ma.getmask(data) is not np.ma.nomask:
                self.hidden = self.channels_last(np.ma.getmaskarray(data))
            data = np.asarray(data)

        self.data = data = self.channels_last(data)
        self.shape: tuple[int, ...] = data.shape if self.channel_axis is None else data.shape[:-1]
        self.channels: int = 1 if self.channel_axis is None else data.shape[-1]
        has_alpha = _checks.flag(options.get("alpha", True), "alpha") and self.channels in (2, 4)
        self.colors = self.channels - has_alpha
        self.bgr = _checks.flag(options.get("bgr", False), "bgr")
        mask = options.get("mask")
        self.mask = None if mask is None else self.one_for_each_pixel(mask, "mask")

    def require_colors(self, *allowed: int) -> None:
        """Refuse any other number of colour channels."""
        if self.colors not in allowed:
            counts = " or ".join(map(str, allowed))
            raise ValueError(f"{self.name} must have {counts} colour channels, not {self.colors}")

    def require_two_axes(self) -> None:
        """Refuse a line or a volume."""
        if len(self.shape) != 2:
            raise ValueError(f"{self.name} must have two spatial axes, not the shape {self.shape}")

    def choose_scale(self, options: Any, default: Color | None) -> Scale:
        """Settle the colour mode and the range, looking at the data only if that is needed."""
        color, value_range = options.get("color"), options.get("value_range")
        if color is None:
            color = default
        else:
            COLORS.code(color)
        if value_range is None:
            black, white = self.default_range(color)
        elif isinstance(value_range, str) and value_range == "image":
            black, white = self._widened(self.extremes(color) or (0, 1))
        else:
            black, white = check_range(value_range)
        return make_scale(black, white, depth_of(self.data.dtype), color, self.colors)

    def default_range(self, color: Color | None) -> ValueRange:
        """Return black and white for an image that comes without them."""
        usual_ranges = _USUAL_RANGES.get(depth_of(self.data.dtype))
        if usual_ranges is None:
            return limits_of(self.data.dtype)
        low, high = self.extremes(color) or (0, 0)
        for black, white in usual_ranges:
            if black <= low and high <= white:
                return black, white
        return self._widened((low, high))

    def groups(self) -> tuple[slice, ...]:
        """Return the sets of channels that the core takes at once; they index its tables too."""
        if self.channels <= _MAX_CHANNELS:
            return _ALL_AT_ONCE
        return tuple(slice(channel, channel + 1) for channel in range(self.channels))

    def canvas(
        self, value_range: ValueRange | None, color: Color | None, group: slice = _ALL_AT_ONCE[0]
    ) -> Canvas:
        """Return a canvas for one operation on one of the `groups`."""
        return Canvas(
            self.part(self.data, group),
            len(self.shape),
            codec_for(self.data.dtype, value_range),
            self.colors < self.channels,
            COLORS.code(color or "channels"),
            self.bgr,
            self.mask,
            None if self.hidden is None else self.part(self.hidden, group),
        )

    def part(self, array: Array, group: slice) -> Array:
        """Return one of the `groups` of an array that has the image's channels last."""
        return array if self.channels <= _MAX_CHANNELS else array[..., group]

    def planes(self, color: Color | None) -> int:
        """Return how many planes of levels the image has in a colour mode."""
        return 1 if self.colors == 3 and color not in (None, "channels") else self.colors

    def channels_last(self, array: Array) -> Array:
        """View an array that is laid out like the image with its channels last."""
        if self.channel_axis is None or self.channel_axis == array.ndim - 1:
            return array
        return np.moveaxis(array, self.channel_axis, -1)

    def one_for_each_pixel(self, value: ImageLike, name: str) -> Array:
        """Check an argument that has a value for each pixel."""
        array = as_array(value, name, allow_bool=True)
        if type(array) is not np.ndarray:
            array = np.ma.filled(array, 0)
        axis = self.channel_axis
        if axis is not None and array.shape == (*self.shape[:axis], 1, *self.shape[axis:]):
            array = array.squeeze(axis)
        if array.shape != self.shape:
            raise ValueError(
                f"{name} must have one value for each pixel, shape {self.shape}, not {array.shape}"
            )
        return array

    def extremes(self, color: Color | None) -> ValueRange | None:
        """Return the least and greatest measured values, or None if nothing is measured."""
        dtype = self.data.dtype
        floating = dtype.kind == "f"
        bounds = np.empty(
            (runtime.get_threads(), 2),
            np.promote_types(dtype, np.float32) if floating else dtype.newbyteorder("="),
        )
        bounds[:] = (math.inf, -math.inf) if floating else limits_of(dtype)[::-1]
        for group in self.groups():
            pointwise.stretch_bounds(self.canvas(None, color, group), bounds)
        low, high = bounds[:, 0].min(), bounds[:, 1].max()
        if low > high:
            return None
        return (float(low), float(high)) if floating else (int(low), int(high))

    def _widened(self, extremes: ValueRange) -> ValueRange:
        """Give the range of a single value some width."""
        low, high = extremes
        if low < high:
            return extremes
        step = max(1, math.ulp(low)) if isinstance(low, float) else 1
        fits = high + step <= limits_of(self.data.dtype)[1]
        return (low, high + step) if fits else (low - step, high)


def find_channels(shape: tuple[int, ...], channel_axis: object, name: str) -> int | None:
    """Check `channel_axis`, and return the axis that holds the channels, if one does."""
    if not shape:
        raise ValueError(f"{name} must have at least one axis, not be a single number")
    if channel_axis is None:
        return None
    if isinstance(channel_axis, str) and channel_axis == "auto":
        return 2 if len(shape) == 3 and 0 < shape[2] <= _MAX_CHANNELS else None
    axis = _checks.integer(channel_axis, "channel_axis", -len(shape), len(shape) - 1) % len(shape)
    if len(shape) == 1 or shape[axis] == 0:
        raise ValueError(
            f"channel_axis must leave a spatial axis and have a channel, which axis {axis} of "
            f"shape {shape} does not"
        )
    return axis
