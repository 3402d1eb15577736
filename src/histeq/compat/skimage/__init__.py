"""scikit-image's histogram functions, with its signatures and its results."""

from histeq.compat.skimage import exposure
from histeq.compat.skimage._adapthist import equalize_adapthist

__all__ = ["equalize_adapthist", "exposure"]
