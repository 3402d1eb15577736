"""The commands that turn each image into another."""

from typing import Any, get_args

import click

import histeq
from histeq._types import Array, EqualizeRule, GrayWeights
from histeq.cli import _options as options
from histeq.cli._batch import image_command


@image_command
@click.option(
    "--rule",
    type=click.Choice(get_args(EqualizeRule)),
    default="full",
    help="How cumulative counts become levels.",
)
@options.clip_limit
@click.option("--keep-brightness", is_flag=True, help="Equalize each side of the mean by itself.")
@options.color
@options.value_range
@options.strength
@options.alpha
def equalize(image: Array, **settings: Any) -> Array:
    """Spread the levels evenly from black to white.

    Example: histeq equalize dark.jpg -o clear.jpg --clip-limit 3
    """
    return histeq.equalize(image, **settings)


@image_command
@click.option(
    "--weights",
    type=click.Choice(get_args(GrayWeights)),
    default="bt601",
    help="The standard that weighs red, green and blue.",
)
def gray(image: Array, weights: GrayWeights) -> Array:
    """Convert to grey, keeping any alpha.

    Example: histeq gray a.jpg b.jpg -o grey --format png
    """
    return histeq.to_gray(image, weights, keep_alpha=True)


COMMANDS = (equalize, gray)
