"""What a file holds that Pillow does not tell: its depth, its pages and its damage."""

import os
import re
from typing import IO

from PIL import ImageFile
from PIL.ExifTags import Base as Tag
from PIL.TiffImagePlugin import TiffImageFile

from histeq.io._picture import check_room
from histeq.io._tiff_tags import (
    UNCOMPRESSED,
    tag_of,
)

# The depth is stated early in a file, though a colour profile may come first.
_HEAD_SIZE = 1 << 20
_TAIL_SIZE = 1 << 12
_GIF_TRAILER = b";"
_MPO_ENTRIES = 0xB002
_BEST_DEFLATE_RATIO = 1032


def loses_depth(image: ImageFile.ImageFile, bits: int) -> bool:
    """Tell whether the mode of an opened image has fewer bits than the samples in its file."""
    return bits > {"I": 32, "F": 32}.get(image.mode, 16 if image.mode.startswith("I;") else 8)


def check_claim(image: ImageFile.ImageFile, file: IO[bytes], bits: int) -> None:
    """Refuse a header that outruns its file, for which Pillow would first allocate the image."""
    position, file_size = file.tell(), file.seek(0, os.SEEK_END)
    file.seek(position)
    pixels = image.width * image.height
    if image.format == "PNG":
        check_room(pixels * bits, file_size, _BEST_DEFLATE_RATIO)
    elif isinstance(image, TiffImageFile) and tag_of(image, Tag.Compression) == UNCOMPRESSED:
        check_room(pixels * bits, file_size)


def doubts(image: ImageFile.ImageFile, file: IO[bytes], bits: int) -> tuple[str, ...]:
    """Return warnings of pages that Pillow may pass over, in formats that do not count them."""
    if image.format == "GIF":
        tail = _read_at(file, -_TAIL_SIZE, _TAIL_SIZE)
        if not tail.rstrip(b"\0\r\n").endswith(_GIF_TRAILER):
            return ("the GIF file lacks its end marker, so frames may be missing",)
    if image.format == "PPM" and image.tile[0][0] != "ppm_plain":
        sample_bits = {"1": 1, "I": 16, "F": 32}.get(image.mode, 16 if bits > 8 else 8)
        row_size = (image.width * len(image.getbands()) * sample_bits + 7) // 8
        if re.match(rb"\s*P[1-7]\s", _read_at(file, image.tile[0][2] + row_size * image.height, 8)):
            return ("the PPM file holds several images, and only the first is read",)
    return ()


def why_unidentified(file: IO[bytes]) -> str:
    """Say what can be said about a file that Pillow does not recognise."""
    if not _read_head(file):
        return "the file is empty"
    return "not an image file of a known format, or damaged at its start"


def count_pages(image: ImageFile.ImageFile) -> int:
    """Return the number of pages or frames, without layers and previews."""
    if image.format == "PSD":
        return 1  # Its frames are layers, and the image is all of them combined.
    if image.format == "MPO":
        # Cameras append previews and gain maps to ordinary photographs.
        entries = getattr(image, "mpinfo", {}).get(_MPO_ENTRIES, ())
        if not any(entry["Attribute"]["MPType"].startswith("Multi-Frame") for entry in entries):
            return 1
    return getattr(image, "n_frames", 1)


def stored_bits(image: ImageFile.ImageFile, file: IO[bytes]) -> int:
    """Return the bits of a sample in the file, which Pillow's mode does not tell."""
    if isinstance(image, TiffImageFile):
        return tag_of(image, Tag.BitsPerSample)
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


def _read_head(file: IO[bytes]) -> bytes:
    return _read_at(file, 0, _HEAD_SIZE)


def _read_at(file: IO[bytes], offset: int, size: int) -> bytes:
    """Read from an offset, which counts from the end if negative, and leave the position as is."""
    position = file.tell()
    file.seek(offset if offset >= 0 else max(0, file.seek(0, os.SEEK_END) + offset))
    data = file.read(size)
    file.seek(position)
    return data
