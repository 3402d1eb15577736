"""The options that commands share. Each has the name of its Python argument."""

import functools
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeAlias, get_args

import click

import histeq
from histeq import _checks
from histeq._types import Array, Color
from histeq.cli._messages import load_references
from histeq.io._formats import FORMATS

Decorator: TypeAlias = Callable[[Callable[..., Any]], Callable[..., Any]]

# Whether an input can be read is found out later, so that one bad file does not stop the rest.
INPUT = click.Path(readable=False, path_type=Path)


def file_parameters() -> list[click.Parameter]:
    """Return the inputs and the output options of a command that writes images."""
    suffixes = [suffix for format in FORMATS for suffix in format.suffixes]
    return [
        click.Argument(["inputs"], nargs=-1, required=True, type=INPUT, metavar="INPUT..."),
        click.Option(
            ["-o", "--output"],
            required=True,
            type=click.Path(readable=False),
            help="The file to write, or a folder for the results.",
        ),
        click.Option(
            ["--format"],
            type=click.Choice(suffixes, case_sensitive=False),
            metavar="SUFFIX",
            help="The format of the results, such as png. By default their names tell.",
        ),
        click.Option(["--force"], is_flag=True, help="Replace existing files."),
    ]


def choice(name: str, literal: Any, help: str) -> Decorator:
    """Return an option that takes one of a ``Literal``'s strings, by default the first."""
    words = get_args(literal)
    return click.option(name, type=click.Choice(words), default=words[0], help=help)


def clip_limit(default: float | None) -> Decorator:
    """Return the option that limits contrast."""
    help = "Cap each bin at this multiple of the mean bin. Lower is gentler; inf caps nothing."
    return click.option("--clip-limit", type=float, default=default, help=help)


def parse_size(text: object) -> int | tuple[int, ...]:
    """Read one whole number, or one for each axis."""
    try:
        numbers = tuple(map(int, str(text).split(",")))
    except ValueError:
        raise ValueError(f"{text!r} is not a whole number, or two such as 15,31") from None
    return numbers if len(numbers) > 1 else numbers[0]


def parse_pair(text: str) -> tuple[float, float]:
    """Read two numbers."""
    try:
        first, second = map(float, text.split(","))
    except ValueError:
        raise ValueError(f"{text!r} is not two numbers such as 0,4095") from None
    return first, second


def _parse_value_range(text: str) -> tuple[float, float] | str:
    return text if text == "image" else parse_pair(text)


color = click.option(
    "--color",
    type=click.Choice(get_args(Color)),
    help="What to change in a colour image.",
)
value_range = click.option(
    "--value-range",
    type=_parse_value_range,
    metavar="BLACK,WHITE|image",
    help="The values of black and white, such as 0,4095, or the image's own extremes.",
)
strength = click.option(
    "--strength",
    default=1.0,
    help="How much of the result to lay over the input, from 0 to 1.",
)
alpha = click.option(
    "--alpha/--no-alpha",
    default=True,
    help="Whether a second or fourth channel is transparency rather than data.",
)


edges = click.option(
    "--edges",
    is_flag=True,
    help="Measure and change only what is near edges, leaving plain walls and skies alone.",
)
reference = click.option(
    "--reference",
    type=INPUT,
    multiple=True,
    required=True,
    callback=lambda _context, _option, paths: load_references(paths),
    help="The image to take after. Several are pooled.",
)


def pair(name: str, metavar: str, help: str, **more: Any) -> Decorator:
    """Return an option that takes two numbers."""
    return click.option(name, type=parse_pair, metavar=metavar, help=help, **more)


def blending(command: Callable[..., Array]) -> Callable[..., Any]:
    """Add the options of every command that lays its result over the image."""

    @functools.wraps(command)
    def with_edges(image: Array, edges: bool, **settings: Any) -> Array:
        if edges:
            reading = {name: settings[name] for name in ("value_range", "alpha")}
            weights = histeq.edge_mask(image, **reading)
            share = _checks.number(settings["strength"], "strength", 0, 1)
            settings |= {"mask": weights, "strength": weights * share}
        return command(image, **settings)

    return value_range(strength(edges(alpha(with_edges))))


def shared(command: Callable[..., Array]) -> Callable[..., Any]:
    """Add the options of every command that changes an image's tones."""
    return color(blending(command))
