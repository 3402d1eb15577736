"""Look for cliffs beside the usual path. Run `python -m benchmarks.cliffs --help`."""

import functools
import re
import sys
from collections.abc import Callable
from typing import Any, NamedTuple

import click
import numpy as np

import histeq
from benchmarks import harness, workloads

STEEPEST = 3
OPERATIONS: dict[str, Callable[..., Any]] = {
    "equalize": histeq.equalize,
    "gamma": lambda image, **options: histeq.gamma(image, 0.7, **options),
    "clahe": histeq.clahe,
    "window 7": lambda image, **options: histeq.equalize_local(image, 7, **options),
}


class Variant(NamedTuple):
    """Images that are done one by one, and the plain image that they are compared with."""

    plain: np.ndarray
    images: list[np.ndarray]
    options: dict[str, Any]

    @property
    def nbytes(self) -> int:
        """The size of all the arrays that go in."""
        return sum(np.asarray(each).nbytes for each in (*self.images, *self.options.values()))


def variants() -> dict[str, Variant]:
    """Return each way to leave the usual path."""
    gray, color, deep = workloads.gray(), workloads.color(), workloads.deep()
    weights = histeq.edge_mask(gray)

    def of(plain: np.ndarray, image: np.ndarray | None = None, **options: Any) -> Variant:
        return Variant(plain, [plain if image is None else image], options)

    def cut(side: int) -> Variant:
        tiles = gray[: 2048 // side * side, :2048].reshape(-1, side, 2048 // side, side)
        return Variant(gray, list(tiles.swapaxes(1, 2).reshape(-1, side, side)), {})

    return {
        "mask": of(gray, mask=weights > 0.5),
        "mask of noise": of(gray, mask=workloads.noise() > 127),
        "strength, a number": of(gray, strength=0.7),
        "strength, a number, RGB": of(color, strength=0.7),
        "strength, float32": of(gray, strength=weights),
        "strength, float32, RGB": of(color, strength=weights),
        "RGBA": of(color, np.dstack([color, gray])),
        "BGR": of(color, bgr=True),
        "a crop": of(gray, gray[:, 7:-6]),
        "every other column": of(gray, gray[:, ::2]),
        "mirrored": of(gray, gray[:, ::-1]),
        "transposed": of(gray, gray.T),
        "one channel of RGB": of(gray, color[..., 1]),
        "channels reversed": of(color, color[..., ::-1]),
        "channels first": of(color, np.moveaxis(color, 2, 0).copy(), channel_axis=0),
        "int16": of(deep, (deep ^ 0x8000).view(np.int16)),
        "float32": of(deep, deep / np.float32(65535)),
        "float32, RGB": of(color * np.uint16(257), color / np.float32(255)),
        "129 wide, of 256": of(gray.reshape(-1, 256)[:, :128], gray.reshape(-1, 256)[:, :129]),
        "images of 256 x 256": cut(256),
        "images of 64 x 64": cut(64),
    }


def cost(operation: Callable[..., Any], variant: Variant, seconds: float) -> float:
    """Return the variant's time for each byte, over that of the plain image."""
    calls = {
        "plain": functools.partial(operation, variant.plain),
        "variant": lambda: [operation(image, **variant.options) for image in variant.images],
    }
    times = harness.median_seconds(calls, seconds)
    return times["variant"] / variant.nbytes / (times["plain"] / variant.plain.nbytes)


@click.command()
@click.argument("pattern", default="")
@click.option("--seconds", default=0.3, show_default=True, help="How long to time each cell.")
def main(pattern: str, seconds: float) -> None:
    """Print what each variant that matches PATTERN costs, on one thread. Steep ones are bold."""
    histeq.set_threads(1)
    click.echo(f"| Variant | {' | '.join(OPERATIONS)} |\n| --- |{' --: |' * len(OPERATIONS)}")
    steepest = 0.0
    for name, variant in variants().items():
        if re.search(pattern, name):
            costs = [cost(operation, variant, seconds) for operation in OPERATIONS.values()]
            cells = [f"**{each:.1f}**" if each > STEEPEST else f"{each:.1f}" for each in costs]
            click.echo(f"| {name} | {' | '.join(cells)} |")
            steepest = max(steepest, *costs)
    sys.exit(steepest > STEEPEST)


if __name__ == "__main__":
    main()
