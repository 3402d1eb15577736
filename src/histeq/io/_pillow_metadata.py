"""The orientation, EXIF, resolution and colour profile of files that Pillow opens."""

import math

from PIL import Image
from PIL.ExifTags import IFD
from PIL.ExifTags import Base as Tag

from histeq.io._picture import Metadata

_TO_UPRIGHT = {
    2: Image.Transpose.FLIP_LEFT_RIGHT,
    3: Image.Transpose.ROTATE_180,
    4: Image.Transpose.FLIP_TOP_BOTTOM,
    5: Image.Transpose.TRANSPOSE,
    6: Image.Transpose.ROTATE_270,
    7: Image.Transpose.TRANSVERSE,
    8: Image.Transpose.ROTATE_90,
}
_SIDEWAYS = (5, 6, 7, 8)
# By resolution unit: inches, centimetres.
_UNITS_PER_INCH = {2: 1.0, 3: 2.54}

# The main directory also says how the pixels are stored, which is not true of another file.
_DESCRIPTIVE_TAGS = frozenset(
    {
        *(IFD.Exif, IFD.GPSInfo, Tag.Make, Tag.Model, Tag.Software, Tag.HostComputer, Tag.DateTime),
        *(Tag.DocumentName, Tag.ImageDescription, Tag.Artist, Tag.Copyright),
        *(Tag.XResolution, Tag.YResolution, Tag.ResolutionUnit, Tag.Rating, Tag.RatingPercent),
        *(Tag.XPTitle, Tag.XPComment, Tag.XPAuthor, Tag.XPKeywords, Tag.XPSubject),
    }
)


def load_upright(image: Image.Image) -> tuple[Image.Image, Metadata, tuple[str, ...]]:
    """Load an opened image, and return it upright, with its metadata and any warnings."""
    # Pillow turns a TIFF by itself as it loads, and then removes the tag.
    turned = image.getexif().get(Tag.Orientation) if image.format == "TIFF" else None
    image.load()

    orientation, exif_bytes, dpi = 1, None, _stated_dpi(image)
    warnings: tuple[str, ...] = ()
    try:
        exif = image.getexif()
        orientation = int(exif.get(Tag.Orientation, 1))
        dpi = dpi or _exif_dpi(exif)
        exif_bytes = _portable_exif(exif, (turned or orientation) in _SIDEWAYS)
    except Exception as error:  # Of almost any type, and no reason to withhold the pixels.
        warnings = (f"damaged EXIF data are left out ({error})",)

    if dpi and (turned or orientation) in _SIDEWAYS:
        dpi = dpi[1], dpi[0]
    metadata = Metadata(image.info.get("icc_profile") or None, exif_bytes, dpi)
    if orientation in _TO_UPRIGHT:
        image = image.transpose(_TO_UPRIGHT[orientation])
    return image, metadata, warnings


def exif_for_tiff(data: bytes | None) -> Image.Exif:
    """Return EXIF data as the tags that Pillow's TIFF encoder takes."""
    exif = Image.Exif()
    if data:
        exif.load(data)
        # The encoder would copy the position of this directory instead of its content.
        exif.get_ifd(IFD.Exif).pop(IFD.Interop, None)
    return exif


def _stated_dpi(image: Image.Image) -> tuple[float, float] | None:
    # In these cases Pillow's value comes from the EXIF tags, or is made up if there are none.
    if image.format == "TIFF" or (
        image.format in ("JPEG", "MPO") and not image.info.get("jfif_unit")
    ):
        return None
    return _valid_dpi(*image.info.get("dpi", (0, 0)))


def _exif_dpi(exif: Image.Exif) -> tuple[float, float] | None:
    scale = _UNITS_PER_INCH.get(exif.get(Tag.ResolutionUnit, 2), 0)
    across, down = (float(exif.get(tag, 0)) for tag in (Tag.XResolution, Tag.YResolution))
    return _valid_dpi(across * scale, down * scale)


def _valid_dpi(across: float, down: float) -> tuple[float, float] | None:
    return (float(across), float(down)) if 0 < across < math.inf and 0 < down < math.inf else None


def _portable_exif(exif: Image.Exif, sideways: bool) -> bytes | None:
    """Strip the tags down to those that hold for the upright image in any format."""
    for tag in set(exif) - _DESCRIPTIVE_TAGS:
        del exif[tag]
    if sideways:
        for tags, across, down in (
            (exif, Tag.XResolution, Tag.YResolution),
            (exif.get_ifd(IFD.Exif), Tag.ExifImageWidth, Tag.ExifImageHeight),
        ):
            if across in tags and down in tags:
                tags[across], tags[down] = tags[down], tags[across]
    return exif.tobytes() if exif else None
