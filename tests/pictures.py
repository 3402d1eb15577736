"""Images for the tests."""

from pathlib import Path

import numpy as np
import skimage.data
from PIL import Image

INTEGERS = ["uint8", "int8", "uint16", "int16", "uint32", "int32", "uint64", "int64"]
FLOATS = ["float16", "float32", "float64", "longdouble"]


def photograph(name):
    """One of those that ship in scikit-image's wheel."""
    (path,) = Path(skimage.data.__file__).parent.glob(f"{name}.*")
    with Image.open(path) as image:
        return np.asarray(image)


def random_image(rng, shape, dtype):
    """Noise that leans toward black, from 0 to the dtype's white."""
    shares = rng.random(shape) ** 2
    if np.dtype(dtype).kind == "f":
        return shares.astype(dtype)
    return np.rint(shares * np.iinfo(dtype).max).astype(dtype)
