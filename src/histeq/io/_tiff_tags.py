"""The values of TIFF tags, for Pillow and tifffile alike."""

from enum import IntEnum
from typing import Any

import numpy as np
from PIL.TiffImagePlugin import TiffImageFile

UNCOMPRESSED = 1
UNSIGNED, SIGNED, FLOAT = 1, 2, 3
EXTRA_CHANNELS_REFUSAL = "TIFF files with extra channels that are not alpha are not supported"


class Photometric(IntEnum):
    """What the samples of a pixel stand for."""

    WHITE_IS_ZERO = 0
    BLACK_IS_ZERO = 1
    RGB = 2
    PALETTE = 3
    CMYK = 5
    YCBCR = 6


def first(values: Any) -> int:
    """Return the first of a tag's values, of which there may be one for each sample."""
    return int(np.ravel(values)[0])


def tag_of(image: TiffImageFile, tag: int) -> int:
    """Return the first value of a tag whose default is 1."""
    return first(image.tag_v2.get(tag, 1))
