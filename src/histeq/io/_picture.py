"""A picture: the pixels of a file, and what the file says about them."""

from dataclasses import dataclass

from histeq._errors import FormatError
from histeq._types import Array

MAX_PIXELS = 2**30
CHANNEL_NAMES = {1: "grey", 2: "grey with alpha", 3: "RGB", 4: "RGBA"}


@dataclass(frozen=True)
class Metadata:
    """What outlives a change to the pixels. It describes the upright image."""

    icc_profile: bytes | None = None
    exif: bytes | None = None
    dpi: tuple[float, float] | None = None


@dataclass(frozen=True)
class Picture:
    """A decoded file."""

    pixels: Array
    format: str
    metadata: Metadata
    # Returned rather than issued, so that each front end can report them in its own way.
    warnings: tuple[str, ...] = ()


def count_channels(pixels: Array) -> int:
    """Return the number of channels of an (H, W) or (H, W, C) array."""
    return 1 if pixels.ndim == 2 else int(pixels.shape[2])


def check_size(width: int, height: int, max_pixels: int) -> None:
    """Refuse an image that is above the limit. Decoders call this before they allocate."""
    if width * height > max_pixels:
        raise FormatError(f"{width} x {height} pixels are more than max_pixels, {max_pixels}")
