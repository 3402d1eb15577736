"""The reference of a match or a colour transfer: an image, a measurement, or a list of either."""

from typing import Any, TypeVar

import numpy as np

from histeq._arrays import as_array
from histeq._options import Selecting
from histeq._pixels import Pixels

Measurement = TypeVar("Measurement")


def open_references(
    reference: Any, measurement: type[Measurement], like: Pixels | None, options: Any, mask: Any
) -> list[Pixels | Measurement]:
    """Return each reference. Images are laid out as `options` say of the image, `like`."""
    listed = isinstance(reference, list | tuple) and not all(map(_is_row, reference))
    opened: list[Pixels | Measurement] = []
    for each in reference if listed else [reference]:
        if isinstance(each, measurement):
            if mask is not None:
                raise ValueError("reference_mask is for images, not for what is measured already")
            opened.append(each)
            continue
        array = as_array(each, "reference")
        layout = {name: options[name] for name in ("alpha", "bgr") if name in options}
        # A grey reference has no axis of channels, wherever the image's is.
        if array.ndim == (3 if like is None else like.original.ndim):
            layout["channel_axis"] = options.get("channel_axis", "auto")
        pixels = Pixels(array, layout, Selecting, "reference")
        if mask is not None:
            pixels.mask = pixels.one_for_each_pixel(mask, "reference_mask")
        opened.append(pixels)
    return opened


def _is_row(item: object) -> bool:
    """Tell part of one image in nested lists from an image of its own."""
    return isinstance(item, list | tuple) or np.isscalar(item)
