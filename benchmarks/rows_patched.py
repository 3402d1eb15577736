"""OpenCV's functions and both peers' CLAHE in `histeq.compat`, and a client under the patch."""

import os
from collections.abc import Callable
from typing import Any

import cv2
import numpy as np
from skimage import exposure

from benchmarks import workloads
from benchmarks.harness import Contest, row
from histeq import compat


def beside(peer: Any, ours: Any, image: np.ndarray, call: Callable[..., Any]) -> Contest:
    """Make the same call of a peer's module and of ours."""
    peers = {peer.__name__: lambda: call(peer, image)}
    return Contest(image, lambda: call(ours, image), peers, call(peer, image), 1e-6)


def opencv(name: str, image: Callable[[], np.ndarray], call: Any, must: float = 1) -> None:
    """Add a row for one of OpenCV's functions."""
    row(f"compat {name}", lambda: beside(cv2, compat.cv2, image(), call), must)


def adapthist(name: str, image: Callable[[], np.ndarray], must: float = 1) -> None:
    """Add a row for scikit-image's CLAHE."""
    row(
        f"compat equalize_adapthist{name}",
        lambda: beside(exposure, compat.skimage, image(), lambda m, a: m.equalize_adapthist(a)),
        must,
    )


def albumentations(name: str, image: np.ndarray, **settings: Any) -> Contest:
    """Run a transform with and without the patch."""
    os.environ["NO_ALBUMENTATIONS_UPDATE"] = "1"
    import albumentations

    transform = getattr(albumentations, name)(p=1, **settings)

    def augment() -> np.ndarray:
        return transform(image=image)["image"]

    return Contest(image, compat.patch()(augment), {"unpatched": augment}, augment())


RAMP = np.arange(256, dtype=np.uint8)[::-1].copy()

opencv("equalizeHist", workloads.gray, lambda m, a: m.equalizeHist(a))
opencv("CLAHE uint8", workloads.gray, lambda m, a: m.createCLAHE(2).apply(a), 4)
opencv("CLAHE uint16", workloads.deep, lambda m, a: m.createCLAHE(2).apply(a))
opencv("LUT", workloads.gray, lambda m, a: m.LUT(a, RAMP))
opencv("calcHist", workloads.gray, lambda m, a: m.calcHist([a], [0], None, [256], [0, 256]))
opencv("calcHist RGB", workloads.color, lambda m, a: m.calcHist([a], [1], None, [256], [0, 256]))
adapthist("", workloads.gray, 20)
adapthist(" float32", lambda: workloads.gray() / np.float32(255))
adapthist(" RGB", workloads.color)
for label, image in (("grey", workloads.gray), ("RGB", workloads.color)):
    row(
        f"Albumentations CLAHE, {label}",
        lambda image=image: albumentations("CLAHE", image(), clip_limit=(2, 2)),
        1,
    )
    row(f"Albumentations Equalize, {label}", lambda i=image: albumentations("Equalize", i()), 1)
