"""Images of several pages: those lead the axes, and any channels end them."""

from collections.abc import Callable
from typing import Any

import numpy as np

from histeq._types import Array

_PER_PIXEL_ARGUMENTS = ("mask", "strength")


def spatial_shape(image: Array, channel_axis: int | None) -> tuple[int, ...]:
    """Return the shape of an image without its channels."""
    return tuple(image.shape if channel_axis is None else image.shape[:-1])


def with_channels(image: Array, channel_axis: int | None) -> Array:
    """Give a grey image an axis of one channel."""
    return image[..., None] if channel_axis is None else image


def by_page(function: Callable[..., Array], image: Array, **arguments: Any) -> Array:
    """Call a function that needs two spatial axes on each page, and stack the results."""
    pages = spatial_shape(image, arguments["channel_axis"])[:-2]
    if not pages:
        return function(image, **arguments)
    arguments["channel_axis"] = None if arguments["channel_axis"] is None else -1
    varying = [name for name in _PER_PIXEL_ARGUMENTS if np.ndim(arguments.get(name, 0))]
    results = [
        function(image[page], **arguments | {name: arguments[name][page] for name in varying})
        for page in np.ndindex(pages)
    ]
    return np.reshape(results, pages + results[0].shape)
