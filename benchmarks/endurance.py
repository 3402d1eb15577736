"""Check what is too large or too long for the tests, on Linux: `python -m benchmarks.endurance`.

"huge" takes an image of more than 2**32 pixels through the operations, in about 9 GB. "calls" makes
100,000 calls, and fails if the process grows. Name one to run it alone.
"""

import contextlib
import itertools
import sys
from collections.abc import Callable

import numpy as np
from numpy.testing import assert_array_equal

import histeq
from benchmarks.resident import resident_megabytes
from histeq.compat import cv2

# The huge image repeats one pattern, so a small image tells what every pixel must become. The
# period is odd, so that an offset that wraps at 2**32 lands elsewhere in the pattern.
PERIOD, TILES, REPEATS = 257, 8, 256
SIDE = PERIOD * REPEATS

CALLS, WARM_UP_CALLS = 100_000, 5_000
# A leak of 16 bytes a call, the least that malloc gives, would be 1.5.
MOST_GROWTH_MEGABYTES = 1


def check_repeats(image: np.ndarray, small: np.ndarray) -> None:
    """Compare every pixel with three periods by three: the edges, and the inside between them."""

    def widened(band: np.ndarray) -> np.ndarray:
        left, inside, right = np.hsplit(band, 3)
        return np.hstack([left, np.tile(inside, REPEATS - 2), right])

    top, inside, bottom = map(widened, np.vsplit(small, 3))
    for band, expected in zip(
        np.vsplit(image, REPEATS), [top, *[inside] * (REPEATS - 2), bottom], strict=True
    ):
        if not np.array_equal(band, expected):
            raise AssertionError(f"{np.count_nonzero(band != expected)} pixels of a band are wrong")


def huge() -> None:
    """Take an image of more than 2**32 pixels through each kind of operation."""
    pattern = np.random.default_rng(0).binomial(60, 0.5, (PERIOD, PERIOD)).astype(np.uint8) + 90
    small = np.tile(pattern, (3, 3))
    image, out = np.empty((2, SIDE, SIDE), np.uint8)
    image.reshape(REPEATS, PERIOD, SIDE)[:] = np.tile(pattern, REPEATS)

    counts = np.bincount(pattern.ravel(), minlength=256) * REPEATS**2
    assert_array_equal(histeq.histogram(image).counts, counts)
    print(f"histogram: all {image.size:,} pixels are counted", flush=True)

    # Each tile holds whole periods, so all have the same table.
    operations: dict[str, Callable[..., np.ndarray]] = {
        "clahe": lambda each, **out: histeq.clahe(each, TILES if out else 1, **out),
        "window 3": lambda each, **out: histeq.equalize_local(each, 3, **out),
        "threshold": histeq.threshold,
        "equalize": lambda each, **out: histeq.equalize(each, rule="cdf", **out),
    }
    for name, operation in operations.items():
        target = image if name == "equalize" else out
        check_repeats(operation(image, out=target), operation(small))
        print(f"{name}{', in place' * (target is image)}: every pixel is right", flush=True)
    print(f"peak memory: {resident_megabytes('VmHWM'):,.0f} MB")


def calls() -> None:
    """Make many calls of every kind, refused ones too, and watch the resident memory."""
    color = np.random.default_rng(0).integers(60, 200, (24, 32, 3), np.uint8)
    gray, mask = color[..., 0].copy(), color[..., 1] > 100
    shared = np.tile(gray, (32, 32))  # large enough for the pool
    curve, tiles = histeq.fit.equalize(color), histeq.fit.clahe(color, 2)

    def refused() -> np.ndarray:
        with contextlib.suppress(ValueError):
            histeq.equalize(gray, mask=mask, out=color)
        return gray

    kinds: list[Callable[[], np.ndarray]] = [
        lambda: histeq.histogram(color).counts,
        lambda: histeq.equalize(gray),
        lambda: histeq.equalize(color[::-1], mask=mask, strength=0.5),
        lambda: histeq.clahe(color, 2),
        lambda: histeq.equalize_local(gray, 5, clip_limit=3),
        lambda: histeq.match(color, gray),
        lambda: histeq.gamma(gray / 255, 0.6),
        lambda: histeq.segment(gray),
        lambda: histeq.transfer_color(color, color[:9], keep_detail=1),
        lambda: histeq.convert_color(color, "rgb", "lab"),
        lambda: histeq.to_gray(color),
        lambda: histeq.edge_mask(gray, 20),
        lambda: cv2.createCLAHE(2, (2, 2)).apply(gray),
        lambda: curve(color),
        lambda: tiles(color),
        lambda: histeq.histogram(shared).counts,
        refused,
    ]
    turns = itertools.cycle([(call, call()) for call in kinds])

    def resident_after(count: int) -> float:
        for call, first_result in itertools.islice(turns, count):
            if not np.array_equal(call(), first_result):
                raise AssertionError("a call gave another result than at first")
        return resident_megabytes("VmRSS")

    before, after = resident_after(WARM_UP_CALLS), resident_after(CALLS)
    print(f"{CALLS:,} calls: from {before:.2f} MB to {after:.2f} MB")
    if after - before > MOST_GROWTH_MEGABYTES:
        raise AssertionError("the process has grown")


if __name__ == "__main__":
    CHECKS = {"calls": calls, "huge": huge}
    for name in sys.argv[1:] or CHECKS:
        CHECKS[name]()
