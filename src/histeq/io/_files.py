"""Reading and writing image files: the arguments, and the choice of codec."""

import warnings
from pathlib import PurePath

import numpy as np

from histeq import _checks
from histeq._arrays import as_array
from histeq._errors import FormatError
from histeq._types import Array, ImageLike
from histeq.io import _bmp
from histeq.io._formats import Format, find_format
from histeq.io._picture import CHANNEL_NAMES, MAX_PIXELS, Metadata, Picture, count_channels
from histeq.io._streams import File, check_file, name_of, open_seekable, write_pieces


def read(path: File, *, max_pixels: int = MAX_PIXELS) -> Array:
    """Read an image file, upright and at its full depth.

    The content tells the format, not the name. Palettes are resolved, and CMYK becomes RGB.

    Parameters
    ----------
    path : str, path-like or binary file
        The file. An open one is read from its current position and is left open.
    max_pixels : int, default 2**30
        A larger image is refused before memory is allocated for it. For formats other than BMP,
        ``PIL.Image.MAX_IMAGE_PIXELS`` applies as well.

    Returns
    -------
    ndarray
        ``(H, W)`` for grey, or ``(H, W, C)`` for grey with alpha, RGB and RGBA. The dtype is uint8
        unless the file is deeper.

    Raises
    ------
    FormatError
        If the file is damaged, is not an image, or could be read only in part, as with 16-bit
        colour or several pages.
    OSError
        If the file cannot be opened.

    Warns
    -----
    UserWarning
        If pixels of a BMP file point past its palette. They are read as black.

    Examples
    --------
    >>> histeq.write("ramp.png", np.array([[0, 1000, 65535]], np.uint16))
    >>> histeq.read("ramp.png")
    array([[    0,  1000, 65535]], dtype=uint16)
    """
    check_file(path, "read")
    max_pixels = _checks.integer(max_pixels, "max_pixels", 1, 2**64)

    prefix = f"{name}: " if (name := name_of(path)) else ""
    try:
        picture = load(path, max_pixels)
    except FormatError as error:
        error.args = (f"{prefix}{error}",)
        raise
    for warning in picture.warnings:
        warnings.warn(prefix + warning, stacklevel=2)
    return picture.pixels


def write(path: File, image: ImageLike, *, format: str | None = None) -> None:
    """Write an image file.

    A path gets either the complete file or no change. JPEG and AVIF are compressed at quality 95;
    the other formats keep every value.

    Parameters
    ----------
    path : str, path-like or binary file
        Where to write. An existing file is replaced, and an open one is left open.
    image : array_like
        ``(H, W)`` for grey, or ``(H, W, C)`` for grey with alpha, RGB and RGBA. Of a masked array,
        the values are written and the mask is not.
    format : str, optional
        The name or suffix of the format, such as ``"png"``. By default, the suffix of `path`.

    Raises
    ------
    FormatError
        If the format is unknown, or cannot hold the image's depth, colours or alpha.
    OSError
        If the file cannot be written.

    Examples
    --------
    >>> orange = np.full((2, 3, 3), (255, 128, 0), np.uint8)
    >>> histeq.write("orange.bmp", orange)
    >>> np.array_equal(histeq.read("orange.bmp"), orange)
    True
    """
    check_file(path, "write")
    save(path, np.asarray(as_array(image, "image")), choose_format(path, format), Metadata())


def choose_format(target: File, name: str | None) -> Format:
    """Return the format that is named, or else the one that the suffix of the target names."""
    if name is None:
        name = PurePath(name_of(target) or "").suffix
        if not name:
            raise FormatError("the output has no suffix to tell its format, and no format is given")
    elif not isinstance(name, str):
        raise TypeError(_checks.complaint("format", "a string such as 'png'", name))
    return find_format(name)


def load(source: File, max_pixels: int = MAX_PIXELS) -> Picture:
    """Decode a file, with its metadata."""
    with open_seekable(source) as file:
        if file.read(len(_bmp.SIGNATURE)) == _bmp.SIGNATURE:
            return _bmp.decode(file, max_pixels)
        from histeq.io import _pillow_codec

        return _pillow_codec.decode(file, max_pixels)


def save(target: File, pixels: Array, format: Format, metadata: Metadata) -> None:
    """Encode a file, with as much of the metadata as the format holds."""
    if pixels.ndim not in (2, 3) or pixels.size == 0 or count_channels(pixels) not in CHANNEL_NAMES:
        raise ValueError(
            "image must have the shape (H, W) or (H, W, C), with pixels and at most 4 channels, "
            f"not {pixels.shape}"
        )
    pixels = format.fit_pixels(pixels[..., 0] if pixels.shape[2:] == (1,) else pixels)
    metadata = format.fit_metadata(metadata, pixels)
    if format.name == "BMP":
        write_pieces(target, _bmp.encode(pixels, metadata))
    else:
        from histeq.io import _pillow_codec

        write_pieces(target, [_pillow_codec.encode(pixels, format, metadata)])
