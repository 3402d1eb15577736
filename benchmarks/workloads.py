"""The pictures that are timed: a mosaic of real photographs, and the hard cases for counting."""

import functools
import itertools
import os
from pathlib import Path

import cv2
import numpy as np
import skimage.data
from PIL import Image

import histeq

UHD = (2160, 3840)
FULL_HD = (1080, 1920)

# These ship in scikit-image's wheel, so nothing is downloaded.
_PHOTOGRAPHS = (
    "astronaut.png",
    "chelsea.png",
    "coffee.png",
    "hubble_deep_field.jpg",
    "ihc.png",
    "motorcycle_left.png",
    "retina.jpg",
    "rocket.jpg",
)
_SHELF_HEIGHT = 300


@functools.cache
def color(shape: tuple[int, int] = UHD) -> np.ndarray:
    """Return photographs side by side on shelves, at their own resolution."""
    folder = Path(skimage.data.__file__).parent
    strips = []
    for name in _PHOTOGRAPHS:
        with Image.open(folder / name) as photograph:
            pixels = np.asarray(photograph.convert("RGB"))
        top = (len(pixels) - _SHELF_HEIGHT) // 2
        strips.append(pixels[top : top + _SHELF_HEIGHT])

    mosaic, supply = np.empty((*shape, 3), np.uint8), itertools.cycle(strips)
    for top in range(0, shape[0], _SHELF_HEIGHT):
        left = 0
        while left < shape[1]:
            strip = next(supply)
            place = mosaic[top : top + _SHELF_HEIGHT, left : left + strip.shape[1]]
            place[:] = strip[: place.shape[0], : place.shape[1]]
            left += strip.shape[1]
    return mosaic


def gray(shape: tuple[int, int] = UHD) -> np.ndarray:
    """Return the mosaic in grey."""
    return cv2.cvtColor(color(shape), cv2.COLOR_RGB2GRAY)


def noise(shape: tuple[int, int] = UHD) -> np.ndarray:
    """Return uniform noise."""
    return np.random.default_rng(0).integers(0, 256, shape, np.uint8)


def constant(shape: tuple[int, int] = UHD) -> np.ndarray:
    """Return one level everywhere."""
    return np.full(shape, 77, np.uint8)


def deep(shape: tuple[int, int] = UHD) -> np.ndarray:
    """Return the grey mosaic in 16 bits, with noise in the low byte as from a sensor."""
    return gray(shape).astype(np.uint16) << 8 | noise(shape)


def micrographs() -> np.ndarray | None:
    """Return the 12-bit micrographs of the test data side by side, if it is there."""
    folder = os.environ.get("HISTEQ_TEST_DATA")
    paths = sorted(Path(folder).glob("photos/16bit/*.tif")) if folder else []
    return np.hstack([histeq.read(path) for path in paths]) if paths else None
