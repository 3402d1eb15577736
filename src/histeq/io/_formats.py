"""The formats that can be written, and what each of them holds."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from histeq._errors import FormatError
from histeq._types import Array
from histeq.io._picture import CHANNEL_NAMES, Metadata, count_channels


@dataclass(frozen=True)
class Format:
    """A file format. Pillow converts in silence what does not fit, so the limits are kept here."""

    name: str
    suffixes: tuple[str, ...]
    # The numbers of channels that it takes as uint8, and the other dtypes that it takes as grey.
    channels: tuple[int, ...] = (1, 2, 3, 4)
    deep_grey: tuple[str, ...] = ()
    # The numbers of channels that it stores as colour even though they are grey.
    stored_as_color: tuple[int, ...] = ()
    max_side: int = 2**31 - 1
    profiles: tuple[bytes, ...] = ()
    exif: bool = False
    max_dpi: float = 0
    options: Mapping[str, object] = field(default_factory=dict)

    def fit_pixels(self, pixels: Array) -> Array:
        """Return the pixels as the encoder takes them, or refuse if anything would be lost."""
        channels = count_channels(pixels)
        if not self._holds(pixels):
            others = [other.name for other in FORMATS if other._holds(pixels)]
            advice = f"use {' or '.join(others[:2])}" if others else "convert it to uint8 first"
            kind = f"{pixels.dtype.name} {CHANNEL_NAMES[channels]}"
            if pixels.dtype.name == "uint8":
                kind = "alpha" if channels in (2, 4) else "full colour"
            raise FormatError(f"cannot write {kind} as {self.name}; {advice}")
        if max(pixels.shape[:2]) > self.max_side:
            raise FormatError(f"{self.name} holds at most {self.max_side} pixels a side")
        if channels in self.stored_as_color:
            return pixels.reshape(*pixels.shape[:2], channels)[..., [0, 0, 0, 1][: channels + 2]]
        return pixels.astype(pixels.dtype.newbyteorder("="), copy=False)

    def fit_metadata(self, metadata: Metadata, pixels: Array) -> Metadata:
        """Return the part of the metadata that the format holds and that suits the pixels."""
        space = b"GRAY" if count_channels(pixels) <= 2 else b"RGB "
        profile, dpi = metadata.icc_profile, metadata.dpi
        # The header of a profile names the colour space that it describes.
        suits = profile and profile[16:20] == space and space in self.profiles
        return Metadata(
            icc_profile=profile if suits else None,
            exif=metadata.exif if self.exif else None,
            dpi=dpi if dpi and max(dpi) <= self.max_dpi else None,
        )

    def _holds(self, pixels: Array) -> bool:
        if pixels.dtype.name == "uint8":
            return count_channels(pixels) in self.channels
        return pixels.ndim == 2 and pixels.dtype.name in self.deep_grey


_GREY_AND_RGB = (b"GRAY", b"RGB ")
# About the most that 31 bits of pixels per metre can express.
_MAX_DPI = 5e7

# The order is that of preference, when a refusal suggests other formats.
FORMATS = (
    Format(
        "PNG",
        ("png",),
        deep_grey=("uint16",),
        profiles=_GREY_AND_RGB,
        exif=True,
        max_dpi=_MAX_DPI,
    ),
    Format(
        "TIFF",
        ("tif", "tiff"),
        deep_grey=("uint16", "int8", "int16", "int32", "float32"),
        profiles=_GREY_AND_RGB,
        exif=True,
        max_dpi=_MAX_DPI,
    ),
    Format("BMP", ("bmp",), stored_as_color=(2,), profiles=(b"RGB ",), max_dpi=_MAX_DPI),
    Format(
        "JPEG",
        ("jpg", "jpeg", "jpe", "jfif"),
        channels=(1, 3),
        max_side=65500,
        profiles=_GREY_AND_RGB,
        exif=True,
        max_dpi=65535,
        options={"quality": 95, "subsampling": "4:4:4"},
    ),
    Format(
        "WebP",
        ("webp",),
        stored_as_color=(1, 2),
        max_side=16383,
        profiles=(b"RGB ",),
        exif=True,
        # Without "exact", the colours under transparent pixels are lost.
        options={"lossless": True, "exact": True},
    ),
    Format(
        "AVIF",
        ("avif",),
        stored_as_color=(1, 2),
        max_side=32768,
        profiles=(b"RGB ",),
        exif=True,
        options={"quality": 95, "subsampling": "4:4:4"},
    ),
    Format("JPEG2000", ("jp2",), deep_grey=("uint16",)),
    Format("PPM", ("ppm", "pgm", "pnm"), channels=(1, 3), deep_grey=("uint16",)),
    Format("TGA", ("tga",), max_side=65535),
    Format("GIF", ("gif",), channels=(1,), max_side=65535),
)


def find_format(name: str) -> Format:
    """Return the format with this name or suffix, in any case and with or without a dot."""
    key = name.lower().removeprefix(".")
    for format in FORMATS:
        if key in (format.name.lower(), *format.suffixes):
            return format
    known = ", ".join(format.suffixes[0] for format in FORMATS)
    raise FormatError(f"cannot write the format {name!r}; the formats are {known}")
