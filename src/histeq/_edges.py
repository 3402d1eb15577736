"""Weights that favour a picture's subject over its plain areas."""

from typing import Unpack

import numpy as np

from histeq import _checks
from histeq._core import edges as core
from histeq._histogram import histogram
from histeq._options import Reading, with_shared_options
from histeq._pixels import Pixels
from histeq._scale import codec_for
from histeq._thresholds import find_thresholds
from histeq._types import Array, ImageLike

_MAX_GROW = 64
# Pixels over which the weight falls to 0, for each of `grow` and one more. Shorter fades show as an
# outline around the subject.
_FADE = 6
# The greatest gradient is below 1.2.
_GRADIENT_RANGE = (0.0, 1.25)


@with_shared_options
def edge_mask(
    image: ImageLike, threshold: float | None = None, grow: int = 2, **options: Unpack[Reading]
) -> Array:
    """Return weights that are 1 on and near edges, and fade smoothly to 0 away from them.

    Given as both `mask` and `strength`, they spend the contrast on the subject and leave plain
    walls and skies alone.

    Parameters
    ----------
    image : array_like
        Grey or colour, with two spatial axes. Its luma is used.
    threshold : float, optional
        The lowest step in pixel values that is an edge, as Sobel's operator measures it. By
        default, Otsu's method finds one.
    grow : int, default 2
        How many pixels from an edge still have the full weight, up to 64. It fades over
        ``6 * (grow + 1)`` more.
    **options

    Returns
    -------
    numpy.ndarray
        float32, one weight for each pixel.

    Examples
    --------
    >>> wall = np.uint8([[50] * 8 + [200] * 2])
    >>> histeq.edge_mask(wall, grow=0).astype(float).round(2).tolist()
    [[0.0, 0.0, 0.07, 0.26, 0.5, 0.74, 0.93, 1.0, 1.0, 0.93]]
    """
    grow = _checks.integer(grow, "grow", 0, _MAX_GROW)
    pixels = Pixels(image, options, Reading)
    pixels.require_two_axes()
    pixels.require_colors(1, 3)
    scale = pixels.choose_scale(options, "luma")
    if threshold is not None:
        threshold = _checks.positive(threshold, "threshold") / (scale.white - scale.black)
    weights = np.empty(pixels.shape, np.float32)
    if not weights.size:
        return weights

    canvas = pixels.canvas(scale.value_range, "luma")
    canvas.derive_into(weights, codec_for(weights.dtype, None))
    core.brightness(canvas)
    core.sobel(weights)
    # A step that equals the threshold may be computed a few bits below it.
    lowest = _find_threshold(weights) if threshold is None else min(threshold, 2) - 3e-7
    core.spread(weights, max(lowest, 3e-7), grow, _FADE * (grow + 1))
    return weights


def _find_threshold(gradients: Array) -> float:
    counted = histogram(gradients, value_range=_GRADIENT_RANGE)
    if np.count_nonzero(counted.counts) < 2:
        return _GRADIENT_RANGE[1]
    return float(find_thresholds(counted)[0])
