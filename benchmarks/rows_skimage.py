"""scikit-image's global and rank functions through `histeq.compat`."""

import functools
import warnings
from collections.abc import Callable
from typing import Any

import numpy as np
from skimage import exposure, filters, morphology

from benchmarks import workloads
from benchmarks.harness import Contest, row
from benchmarks.rows_patched import beside
from histeq import compat

IMAGES: dict[str, Callable[[], np.ndarray]] = {
    "uint8": workloads.gray,
    "RGB": workloads.color,
    "uint16": workloads.deep,
    "float32": lambda: workloads.deep() / np.float32(65535),
    "float64": lambda: workloads.deep() / 65535,
}


def channel_axis(image: np.ndarray) -> int | None:
    """Return the axis of a colour image's channels."""
    return -1 if image.ndim == 3 else None


CALLS: dict[str, Callable[[Any, np.ndarray], Any]] = {
    "histogram": lambda f, a: f(a, channel_axis=channel_axis(a))[0],
    "cumulative_distribution": lambda f, a: f(a)[0],
    "equalize_hist": lambda f, a: f(a),
    "match_histograms": lambda f, a: f(a, a[: len(a) // 2], channel_axis=channel_axis(a)),
    "rescale_intensity": lambda f, a: f(a),
    "adjust_gamma": lambda f, a: f(a, 0.7),
    "adjust_log": lambda f, a: f(a),
    "threshold_otsu": lambda f, a: f(a),
}


def quietly(call: Callable[..., Any], *args: Any) -> Any:
    """Make a call that may warn of colour, or of a conversion."""
    with warnings.catch_warnings(action="ignore", category=UserWarning):
        return call(*args)


def global_function(name: str, kind: str) -> Contest:
    """Time one of `CALLS` on one of `IMAGES`."""
    peer = filters if name == "threshold_otsu" else exposure
    return beside(
        peer, compat.skimage, IMAGES[kind](), lambda m, a: quietly(CALLS[name], getattr(m, name), a)
    )


def rank_equalize(image: Callable[[], np.ndarray], footprint: np.ndarray) -> Contest:
    """Time the sliding window."""
    return beside(
        filters.rank, compat.skimage.rank, image(), lambda m, a: quietly(m.equalize, a, footprint)
    )


for name in CALLS:
    for kind in IMAGES:
        must = 10 if name == "equalize_hist" else 1
        row(f"compat {name} {kind}", functools.partial(global_function, name, kind), must)

for kind, image, footprint in (
    ("uint8", workloads.gray, morphology.disk(15)),
    # The peer's time grows with the levels: 16 bits would take it minutes.
    ("10 bits", lambda: workloads.deep() >> 6, morphology.disk(15)),
    ("float32", IMAGES["float32"], morphology.disk(15)),
    ("float64", IMAGES["float64"], morphology.disk(15)),
    ("RGB", workloads.color, morphology.disk(3)[..., None]),
    ("volume", lambda: workloads.gray().reshape(36, 480, 480), morphology.ball(2)),
):
    row(f"compat rank.equalize {kind}", functools.partial(rank_equalize, image, footprint), 1)
