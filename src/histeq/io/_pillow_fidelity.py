"""Where Pillow would silently give less than a file holds: refuse the file, or make up for it."""

import re
import sys
from typing import IO, Any

import numpy as np
from PIL import ImageFile
from PIL.ExifTags import Base as Tag
from PIL.TiffImagePlugin import TiffImageFile

from histeq._errors import FormatError
from histeq._types import Array

# The depth is stated early in a file, though a colour profile may come first.
_HEAD_SIZE = 1 << 20
_MPO_ENTRIES = 0xB002
_TIFF_WHITE_IS_ZERO = 0
# By sample format and bits: the integers that Pillow delivers under another dtype.
_TIFF_DTYPES = {(2, 8): np.int8, (2, 16): np.int16, (1, 32): np.uint32}


def prepare(image: ImageFile.ImageFile, file: IO[bytes]) -> None:
    """Refuse an opened image that Pillow would cut down, and correct how the rest are loaded."""
    if (pages := _count_pages(image)) > 1:
        raise FormatError(f"{image.format} files with {pages} pages or frames are not supported")

    bits = _stored_bits(image, file)
    is_deep_grey = image.mode.startswith(("I", "F"))
    if bits > 8 and not is_deep_grey:
        kind = "grey" if image.mode == "L" else "colour or alpha"
        raise FormatError(f"{image.format} files with {bits}-bit {kind} are not supported")

    if isinstance(image, TiffImageFile):
        _prepare_tiff(image)
    elif image.format == "PNG" and image.mode in ("1", "L") and "transparency" in image.info:
        # Pillow scales shallow greys to 8 bits, but not the one that is transparent.
        maximum = 2**bits - 1
        image.info["transparency"] = (image.info["transparency"] & maximum) * 255 // maximum


def restore(image: ImageFile.ImageFile, pixels: Array) -> Array:
    """Give the pixels of a loaded image the dtype and the sense that they have in the file."""
    if image.format == "PPM" and image.mode == "I":
        return pixels.astype(np.uint16)
    if not isinstance(image, TiffImageFile):
        return pixels
    if pixels.dtype == np.uint16 and _is_white_zero(image):
        return ~pixels
    sample = _first(image, Tag.SampleFormat), _first(image, Tag.BitsPerSample)
    return pixels.astype(_TIFF_DTYPES.get(sample, pixels.dtype), copy=False)


def why_unidentified(file: IO[bytes]) -> str:
    """Say what can be said about a file that Pillow does not recognise."""
    head = _read_head(file)
    if not head:
        return "the file is empty"
    if head.startswith((b"II*\0", b"MM\0*", b"II+\0", b"MM\0+")):
        return "the TIFF file is damaged, or has unsupported samples such as float64 or float RGB"
    return "not an image file of a known format, or damaged at its start"


def _count_pages(image: ImageFile.ImageFile) -> int:
    if image.format == "PSD":
        return 1  # Its frames are layers, and the image is all of them combined.
    if image.format == "MPO":
        # Cameras append previews and gain maps to ordinary photographs.
        entries = getattr(image, "mpinfo", {}).get(_MPO_ENTRIES, ())
        if not any(entry["Attribute"]["MPType"].startswith("Multi-Frame") for entry in entries):
            return 1
    return getattr(image, "n_frames", 1)


def _stored_bits(image: ImageFile.ImageFile, file: IO[bytes]) -> int:
    """Return the bits of a sample in the file, which Pillow's mode does not tell."""
    if isinstance(image, TiffImageFile):
        return _first(image, Tag.BitsPerSample)
    if image.format == "PPM":
        # Only a maximum that needs scaling is among the arguments of the decoder.
        decoder, _, _, arguments = image.tile[0]
        scaled = decoder != "raw" and isinstance(arguments, tuple)
        return int(arguments[-1]).bit_length() if scaled and arguments else 8
    if image.format == "PNG":
        head = _read_head(file)
        return head[head.index(b"IHDR") + 12]
    if image.format == "SGI":
        return 8 * _read_head(file)[3]
    if image.format == "JPEG2000":
        size_marker = re.search(rb"\xff\x4f\xff\x51.{38}(.)", _read_head(file), re.DOTALL)
        return (size_marker[1][0] & 0x7F) + 1 if size_marker else 8
    if image.format == "AVIF":
        configuration = re.search(rb"av1C\x81.(.)", _read_head(file), re.DOTALL)
        return {0x40: 10, 0x60: 12}.get(configuration[1][0] & 0x60, 8) if configuration else 8
    return 8


def _prepare_tiff(image: TiffImageFile) -> None:
    samples = _first(image, Tag.SamplesPerPixel)
    if samples > len(image.getbands()) or image.mode == "RGBX":
        raise FormatError("TIFF files with extra channels that are not alpha are not supported")
    if image.mode == "F" and _is_white_zero(image):
        raise FormatError("TIFF files with floats where zero is white are not supported")

    if image.use_load_libtiff and image.mode in ("I", "F") and sys.byteorder == "little":
        # libtiff puts big-endian samples in the machine's order; Pillow would swap them again.
        tile: Any = image.tile[0]
        raw_mode, *others = tile[3]
        make_tile: Any = getattr(tile, "_make", tuple)  # Older Pillows use a plain tuple.
        image.tile = [make_tile([*tile[:3], (raw_mode.replace("B", ""), *others)])]


def _is_white_zero(image: TiffImageFile) -> bool:
    return bool(image.tag_v2.get(Tag.PhotometricInterpretation) == _TIFF_WHITE_IS_ZERO)


def _first(image: TiffImageFile, tag: int) -> int:
    """Return the first value of a tag whose default is 1."""
    return int(np.ravel(image.tag_v2.get(tag, 1))[0])


def _read_head(file: IO[bytes]) -> bytes:
    position = file.tell()
    file.seek(0)
    head = file.read(_HEAD_SIZE)
    file.seek(position)
    return head
