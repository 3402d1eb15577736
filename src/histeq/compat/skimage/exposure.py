"""The functions that stand in for those of ``skimage.exposure``."""

from histeq.compat.skimage._adapthist import equalize_adapthist

__all__ = ["equalize_adapthist"]
