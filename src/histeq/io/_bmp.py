"""BMP files, moved through the C codec one strip at a time."""

import os
from collections.abc import Iterator
from typing import IO

import numpy as np

from histeq._core import bmp
from histeq._errors import FormatError
from histeq._types import Array
from histeq.io._picture import Metadata, Picture, check_size, count_channels

SIGNATURE = b"BM"

_INCHES_PER_METRE = 1 / 0.0254
# A strip of this size is still in the cache when it is converted.
_STRIP_BYTES = 1 << 18


def decode(file: IO[bytes], max_pixels: int) -> Picture:
    """Decode a seekable file."""
    file_size = file.seek(0, os.SEEK_END)
    layout = bmp.parse(_read_span(file, 0, min(file_size, bmp.HEAD_SIZE)), file_size)
    height, width, channels = layout.shape
    check_size(width, height, max_pixels)

    pixels = np.empty((height, width) if channels == 1 else layout.shape, np.uint8)
    undefined = 0
    for offset, first, rows in _strips(layout):
        strip = _read_span(file, offset, rows * layout.row_size)
        undefined += layout.decode_strip(strip, rows, pixels[first : first + rows])

    across, down = (count / _INCHES_PER_METRE for count in layout.pixels_per_metre)
    metadata = Metadata(
        icc_profile=_read_span(file, *layout.profile_span) or None,
        dpi=(across, down) if across and down else None,
    )
    warning = f"{undefined} of {width * height} pixels point past the palette and are read as black"
    return Picture(pixels, "BMP", metadata, (warning,) if undefined else ())


def encode(pixels: Array, metadata: Metadata) -> Iterator[bytes | bytearray]:
    """Yield, piece by piece, the file for a uint8 image of 1, 3 or 4 channels."""
    height, width = pixels.shape[:2]
    across, down = (round(dpi * _INCHES_PER_METRE) for dpi in metadata.dpi or (0, 0))
    profile = metadata.icc_profile or b""
    encoder = bmp.Encoder((height, width, count_channels(pixels)), (across, down), len(profile))

    yield encoder.head()
    for _, first, rows in _strips(encoder.layout):
        yield encoder.strip(np.ascontiguousarray(pixels[first : first + rows]), rows)
    yield profile


def _strips(layout: bmp.Layout) -> list[tuple[int, int, int]]:
    """Return the offset, first row and number of rows of each strip, in the order of the file."""
    height = layout.shape[0]
    step = max(1, _STRIP_BYTES // layout.row_size)
    spans = ((first, min(step, height - first)) for first in range(0, height, step))
    return sorted((layout.strip_offset(*span), *span) for span in spans)


def _read_span(file: IO[bytes], offset: int, size: int) -> bytes:
    file.seek(offset)
    data = file.read(size)
    if len(data) != size:
        raise FormatError("truncated BMP: the file shrank while it was being read")
    return data
