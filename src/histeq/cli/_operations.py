"""The commands that turn each image into another."""

from typing import Any

import click
import numpy as np

import histeq
from histeq._types import (
    Array,
    Border,
    EqualizeRule,
    GrayWeights,
    LocalMethod,
    LocalRule,
    MatchRule,
    TransferMethod,
    TransferSpace,
)
from histeq.cli import _options as options
from histeq.cli._batch import image_command
from histeq.io._picture import count_channels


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


@image_command
@click.option("--gain", default=10.0, help="Greater is stronger.")
@click.option("--from-min/--no-from-min", default=True, help="Make the minimum black.")
@options.shared
def log(image: Array, **settings: Any) -> Array:
    """Lift the shadows along a logarithm.

    Example: histeq log dark.jpg -o clear.jpg --gain 30
    """
    return histeq.log_enhance(image, **settings)


@image_command
@click.option("--gain", default=10.0, help="Greater is stronger.")
@options.shared
def exp(image: Array, **settings: Any) -> Array:
    """Spread the highlights along an exponential.

    Example: histeq exp pale.jpg -o rich.jpg --gain 3
    """
    return histeq.exp_enhance(image, **settings)


@image_command
@click.option("--exponent", type=float, required=True, help="Below 1 brightens, above 1 darkens.")
@options.shared
def gamma(image: Array, **settings: Any) -> Array:
    """Raise each channel to a power.

    Example: histeq gamma dark.jpg -o light.jpg --exponent 0.6
    """
    return histeq.gamma(image, **settings)


@image_command
@options.pair("--source", "X1,X2", "The pixel values to stretch, in place of the percentiles.")
@options.pair("--target", "Y1,Y2", "What they become, in place of black and white.")
@options.pair("--percentiles", "LOW,HIGH", "Where to stretch from.", default="0.5,99.5")
@options.pair("--outside", "LOW,HIGH", "What the values below and above become.")
@options.shared
def stretch(image: Array, **settings: Any) -> Array:
    """Map each channel along a straight line.

    Example: histeq stretch faded.jpg -o crisp.jpg --percentiles 1,99
    """
    return histeq.stretch(image, **settings)


@image_command
@options.pair("--points", "X,Y", "One point; give it for each.", multiple=True, required=True)
@options.shared
def piecewise(image: Array, **settings: Any) -> Array:
    """Map each channel along lines through points.

    Example: histeq piecewise flat.jpg -o crisp.jpg --points 64,32 --points 192,224
    """
    return histeq.piecewise(image, **settings)


@image_command
@options.reference
@options.choice("--rule", MatchRule, "How many of a level's own pixels count toward its share.")
@options.shared
def match(image: Array, **settings: Any) -> Array:
    """Give each image the histogram of a reference.

    Example: histeq match monday.png -o matched.png --reference sunday.png
    """
    return histeq.match(image, **settings)


@image_command
@options.reference
@options.choice("--method", TransferMethod, "Match each axis's spread, or the whole covariance.")
@options.choice("--space", TransferSpace, "The colour space of Reinhard's method.")
@click.option("--keep-detail", default=0.0, help="How much texture to restore, from 0 to 1.")
@options.blending
def transfer(image: Array, **settings: Any) -> Array:
    """Give each image the colours of a reference.

    Example: histeq transfer noon.jpg -o evening.jpg --reference sunset.jpg --keep-detail 1
    """
    return histeq.transfer_color(image, **settings)


def _parse_level(text: str) -> float | str:
    return text if text.isalpha() else float(text)


def _with_alpha_of(image: Array, result: Array, alpha: bool) -> Array:
    has_alpha = alpha and count_channels(image) in (2, 4)
    return np.dstack([result, image[..., -1]]) if has_alpha else result


@image_command
@click.option(
    "--level",
    type=_parse_level,
    default="otsu",
    metavar="VALUE|otsu|triangle",
    help="The lowest value that becomes white, or how to find it.",
)
@options.color
@options.value_range
@options.alpha
def threshold(image: Array, **settings: Any) -> Array:
    """Make each pixel black or white.

    Example: histeq threshold scan.png -o text.png
    """
    return _with_alpha_of(image, histeq.threshold(image, **settings), settings["alpha"])


@image_command
@click.option("--classes", default=3, help="How many classes to find.")
@click.option("--spread", is_flag=True, help="Spread the labels from black to white, to see them.")
@options.color
@options.value_range
@options.alpha
def segment(image: Array, spread: bool, **settings: Any) -> Array:
    """Label each pixel 0, 1, 2 and so on, by its brightness.

    Example: histeq segment cells.tif -o labels.png --classes 4 --spread
    """
    labels = histeq.segment(image, **settings)
    if spread:
        labels = histeq.stretch(labels, (0, settings["classes"] - 1), alpha=False)
    return _with_alpha_of(image, labels, settings["alpha"])


COMMANDS = (
    *(equalize, local, clahe, match, transfer),
    *(log, exp, gamma, stretch, piecewise),
    *(threshold, segment, gray),
)
