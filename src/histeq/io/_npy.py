"""NumPy's own files, which hold an array of any shape. Nothing is ever unpickled."""

import io
import math
import os
from collections.abc import Iterator
from typing import IO

import numpy as np

from histeq._errors import FormatError
from histeq._types import Array, DType
from histeq.io._failures import as_format_error
from histeq.io._picture import Metadata, Picture, count_spatial_axes

SIGNATURE = b"\x93NUMPY"

_VALUES_PER_PIECE = 1 << 18


def decode(file: IO[bytes], max_pixels: int) -> Picture:
    """Decode a seekable file."""
    file_size = file.seek(0, os.SEEK_END)
    file.seek(0)
    with as_format_error("damaged NPY file"):
        shape, dtype = _read_header(file)
        if dtype.kind not in "uif":
            raise FormatError(f"the NPY file holds {dtype}, not integers or floats")
        spatial_axes = count_spatial_axes(shape)
        if (count := math.prod(shape[:spatial_axes])) > max_pixels:
            raise FormatError(f"{count} pixels are more than max_pixels, {max_pixels}")
        spare = file_size - file.tell() - math.prod(shape) * dtype.itemsize
        if spare < 0:
            raise FormatError(f"truncated NPY file: {-spare} bytes are missing")
        file.seek(0)
        stored = np.lib.format.read_array(file, allow_pickle=False)

    pixels = np.require(stored, dtype.newbyteorder("="), ("C", "W"))
    warnings = (f"{spare} bytes after the first array are not read",) if spare else ()
    return Picture(pixels, "NPY", Metadata(), warnings, spatial_axes)


def encode(array: Array) -> Iterator[bytes]:
    """Yield the file piece by piece, so that a large array is never copied whole."""
    header = io.BytesIO()
    fields = {"descr": array.dtype.str, "fortran_order": False, "shape": array.shape}
    np.lib.format.write_array_header_1_0(header, fields)
    yield header.getvalue()
    values = array.reshape(-1) if array.flags.c_contiguous else array.flat
    for start in range(0, array.size, _VALUES_PER_PIECE):
        yield values[start : start + _VALUES_PER_PIECE].tobytes()


def _read_header(file: IO[bytes]) -> tuple[tuple[int, ...], DType]:
    # Version 3 differs from 2 only in how the names of a record's fields are encoded.
    if np.lib.format.read_magic(file) == (1, 0):
        shape, _, dtype = np.lib.format.read_array_header_1_0(file)
    else:
        shape, _, dtype = np.lib.format.read_array_header_2_0(file)
    if any(side < 0 for side in shape):
        raise FormatError(f"damaged NPY file: its shape is {shape}")
    return shape, dtype
