"""The commands that turn each image into another."""

from typing import Any

import click

import histeq
from histeq._types import Array, Border, EqualizeRule, GrayWeights, LocalMethod, LocalRule
from histeq.cli import _options as options
from histeq.cli._batch import image_command


@image_command
@options.choice("--rule", EqualizeRule, "How cumulative counts become levels.")
@options.clip_limit(None)
@click.option("--keep-brightness", is_flag=True, help="Equalize each side of the mean by itself.")
@options.shared
def equalize(image: Array, **settings: Any) -> Array:
    """Spread the levels evenly from black to white.

    Example: histeq equalize dark.jpg -o clear.jpg --clip-limit 3
    """
    return histeq.equalize(image, **settings)


@image_command
@click.option(
    "--window",
    type=options.parse_size,
    required=True,
    metavar="SIDE|HEIGHT,WIDTH",
    help="The size of each pixel's neighbourhood.",
)
@options.choice("--rule", LocalRule, "How many of the pixels equal to the centre count as darker.")
@options.clip_limit(None)
@options.choice("--border", Border, "What to do where the window does not fit.")
@options.choice("--method", LocalMethod, "The algorithm; the result is the same.")
@options.shared
def local(image: Array, **settings: Any) -> Array:
    """Equalize each pixel within a sliding window.

    Example: histeq local dark.jpg -o clear.jpg --window 127 --clip-limit 3
    """
    return histeq.equalize_local(image, **settings)


@image_command
@click.option(
    "--tiles",
    type=options.parse_size,
    default=8,
    metavar="COUNT|DOWN,ACROSS",
    help="How many tiles lie along each side.",
)
@options.clip_limit(2.0)
@click.option("--bins", default=256, help="How many bins each tile's histogram has.")
@options.shared
def clahe(image: Array, **settings: Any) -> Array:
    """Equalize by tiles, with limited contrast.

    Example: histeq clahe cells.tif -o clear.tif --clip-limit 4 --value-range 0,4095
    """
    return histeq.clahe(image, **settings)


@image_command
@options.choice("--weights", GrayWeights, "The standard that weighs red, green and blue.")
def gray(image: Array, weights: GrayWeights) -> Array:
    """Convert to grey, keeping any alpha.

    Example: histeq gray a.jpg b.jpg -o grey --format png
    """
    return histeq.to_gray(image, weights, keep_alpha=True)


COMMANDS = (equalize, local, clahe, gray)
