"""What a BMP file stores, moved through the C codec one strip at a time."""

import os
from collections.abc import Iterator
from typing import IO, Any

import numpy as np

from histeq._core import bmp
from histeq._errors import FormatError
from histeq._types import Array
from histeq.io._picture import Metadata

_INCHES_PER_METRE = 1 / 0.0254
# A strip of this size is still in the cache when it is converted. Reading a 4K file took a tenth
# longer with half as much, and hardly less with twice.
_STRIP_BYTES = 1 << 19
_SHRANK = "truncated BMP: the file shrank while it was being read"


def read_layout(file: IO[bytes]) -> bmp.Layout:
    """Parse the head of a seekable file."""
    file_size = file.seek(0, os.SEEK_END)
    return bmp.parse(read_span(file, 0, min(file_size, bmp.HEAD_SIZE)), file_size)


def read_metadata(file: IO[bytes], layout: bmp.Layout) -> Metadata:
    """Return the profile and the resolution."""
    across, down = (count / _INCHES_PER_METRE for count in layout.pixels_per_metre)
    return Metadata(
        icc_profile=read_span(file, *layout.profile_span) or None,
        dpi=(across, down) if across and down else None,
    )


def read_pixels(file: IO[bytes], layout: bmp.Layout) -> tuple[Array, Array | None]:
    """Return the indices or the colours, and where RLE skipped pixels, if it did. Those are 0."""
    height, width, channels = layout.shape
    shape = (height, width) if channels == 1 else layout.shape
    if layout.compression.startswith("rle"):
        return _read_runs(file, layout, np.zeros(shape, np.uint8))
    return _read_strips(file, layout, np.empty(shape, np.uint8)), None


def read_span(file: IO[bytes], offset: int, size: int) -> bytes:
    """Return bytes that the layout places inside the file."""
    file.seek(offset)
    data = file.read(size)
    if len(data) != size:
        raise FormatError(_SHRANK)
    return data


def pieces(
    pixels: Array, bits: int, palette: bytes, metadata: Metadata
) -> Iterator[bytes | bytearray]:
    """Yield, piece by piece, the file for uint8 indices or colours."""
    height, width = pixels.shape[:2]
    across, down = (round(dpi * _INCHES_PER_METRE) for dpi in metadata.dpi or (0, 0))
    profile = metadata.icc_profile or b""
    encoder = bmp.Encoder(height, width, bits, palette, (across, down), len(profile))

    yield encoder.head()
    for first, rows in _strips(encoder.layout):
        yield encoder.strip(np.ascontiguousarray(pixels[first : first + rows]), rows)
    yield profile


def _read_strips(file: Any, layout: bmp.Layout, pixels: Array) -> Array:
    # One buffer serves every strip, since fresh memory would cost page faults.
    buffer = memoryview(bytearray(_strip_rows(layout) * layout.row_size))
    file.seek(layout.pixel_span[0])
    for first, rows in _strips(layout):
        strip = buffer[: rows * layout.row_size]
        if file.readinto(strip) != len(strip):
            raise FormatError(_SHRANK)
        layout.decode_strip(strip, rows, pixels[first : first + rows])
    return pixels


def _read_runs(file: IO[bytes], layout: bmp.Layout, pixels: Array) -> tuple[Array, Array | None]:
    painted = np.zeros(pixels.shape[:2], bool)
    decoder = bmp.RunDecoder(layout, pixels, painted)
    offset, size = layout.pixel_span
    complete = False
    while not complete:
        done = decoder.consumed
        complete = decoder.feed(read_span(file, offset + done, min(_STRIP_BYTES, size - done)))
    return pixels, None if painted.all() else ~painted


def _strip_rows(layout: bmp.Layout) -> int:
    return min(max(1, _STRIP_BYTES // layout.row_size), layout.shape[0])


def _strips(layout: bmp.Layout) -> list[tuple[int, int]]:
    """Return the first row and the number of rows of each strip, in the order of the file."""
    height, step = layout.shape[0], _strip_rows(layout)
    spans = ((first, min(step, height - first)) for first in range(0, height, step))
    return sorted(spans, key=lambda span: layout.strip_offset(*span))
