"""Fit a mapping once, and apply it to any number of images.

Each function takes the arguments of its namesake in `histeq`, except `strength` and `out`, which
belong to the call of the mapping. Where a histogram is all that is needed, it takes one in place of
the image.
"""

from histeq._clahe import fit_clahe as clahe
from histeq._equalize import fit_equalize as equalize

__all__ = ["clahe", "equalize"]
