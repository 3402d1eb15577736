"""The functions that stand in for those of ``skimage.filters.rank``."""

from histeq.compat.skimage._rank import equalize

__all__ = ["equalize"]
