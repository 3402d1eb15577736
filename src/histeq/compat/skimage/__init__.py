"""scikit-image's histogram functions, with its signatures and its results.

Each is offered here, and in the submodule where scikit-image has it.
"""

from histeq.compat.skimage import exposure, filters
from histeq.compat.skimage.exposure import (
    adjust_gamma,
    adjust_log,
    cumulative_distribution,
    equalize_adapthist,
    equalize_hist,
    histogram,
    match_histograms,
    rescale_intensity,
)
from histeq.compat.skimage.filters import rank, threshold_otsu

__all__ = [
    "adjust_gamma",
    "adjust_log",
    "cumulative_distribution",
    "equalize_adapthist",
    "equalize_hist",
    "exposure",
    "filters",
    "histogram",
    "match_histograms",
    "rank",
    "rescale_intensity",
    "threshold_otsu",
]
