"""Pillow's functions through `histeq.compat`."""

import functools
from collections.abc import Callable
from typing import Any

import numpy as np
from PIL import Image, ImageOps

from benchmarks import workloads
from benchmarks.harness import Contest, row
from histeq import compat


def image_op(name: str, pixels: Callable[[], np.ndarray], **settings: Any) -> Contest:
    """Make the same call of Pillow and of us, from an image to an image."""
    image = Image.fromarray(pixels()).copy()
    ours, theirs = (
        functools.partial(getattr(module, name), image, **settings)
        for module in (compat.pillow, ImageOps)
    )
    return Contest(pixels(), ours, {"PIL.ImageOps": theirs}, np.asarray(theirs()))


for name, settings in (("equalize", {}), ("autocontrast", {"cutoff": 1})):
    contest = functools.partial(image_op, name, **settings)
    row(f"compat Pillow {name} L", functools.partial(contest, workloads.gray), 1)
    # Both sides run Pillow's loops, so noise alone would decide whether a ratio of 1 is reached.
    row(f"compat Pillow {name} RGB", functools.partial(contest, workloads.color), aim=1)
