"""From a palette BMP to a BMP by rewriting only the palette."""

from collections.abc import Callable

import numpy as np

from histeq import bmp
from histeq._types import Array
from histeq.cli._inputs import Input, Reader
from histeq.io._bmp import encode_indexed
from histeq.io._formats import Format
from histeq.io._picture import Picture, count_channels


def rewrite_palette(
    source: Input,
    picture: Picture,
    format: Format,
    reader: Reader,
    recolor: Callable[[Array], Array | None],
) -> bytes | None:
    """Return the file with its palette recoloured, or None if pixels must be written instead."""
    if not (picture.format == format.name == "BMP" and bmp.info(source.open()).indexed):
        return None
    indices, palette = bmp.read_indexed(source.open(), max_pixels=reader.max_pixels)
    if np.ma.is_masked(indices):
        return None  # Pixels that run-length coding skips have no index to keep.
    missing = int(indices.max()) + 1 - len(palette)
    if missing > 0 and reader.undefined != "ignore":
        fill = 255 if reader.undefined == "white" else 0
        palette = np.pad(palette, ((0, missing), (0, 0)), constant_values=fill)

    is_grey = count_channels(picture.pixels) == 1
    row = recolor(palette[None, :, 0] if is_grey else palette[None])
    if row is None:
        return None
    recolored = np.broadcast_to(row.reshape(len(palette), -1), palette.shape).copy()
    metadata = format.fit_metadata(picture.metadata, row)
    return b"".join(encode_indexed(np.asarray(indices), recolored, metadata))
