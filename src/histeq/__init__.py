"""Fast histogram-based image enhancement.

Every operation is measure, fit, apply. Functions such as `equalize` do all three; `histogram` and
`histeq.fit` do them one at a time, so that one mapping can serve many images.
"""

from histeq import _runtime, fit
from histeq._clahe import clahe
from histeq._color import convert_color, to_gray
from histeq._curve import Curve
from histeq._equalize import equalize
from histeq._errors import FormatError
from histeq._histogram import Histogram, histogram
from histeq._local import equalize_local
from histeq._mapping import load
from histeq._runtime import get_threads, info, set_threads
from histeq._tile_map import TileMap
from histeq.io._files import read, write

__all__ = [
    "Curve",
    "FormatError",
    "Histogram",
    "TileMap",
    "clahe",
    "convert_color",
    "equalize",
    "equalize_local",
    "fit",
    "get_threads",
    "histogram",
    "info",
    "load",
    "read",
    "set_threads",
    "to_gray",
    "write",
]

__version__: str = info()["version"]

_runtime.warn_of_ignored_environment()
