"""The commands that describe files, or the installation."""

from pathlib import Path
from typing import Any

import click

import histeq
from histeq.cli import _options as options
from histeq.cli._batch import check_settings
from histeq.cli._messages import for_each_file, load_and_warn
from histeq.io._picture import CHANNEL_NAMES, count_channels


@click.command()
@click.argument("inputs", nargs=-1, type=options.INPUT, metavar="[INPUT...]")
def info(inputs: tuple[Path, ...]) -> None:
    """Describe image files, or histeq itself if given none.

    Example: histeq info photo.jpg
    """
    if not inputs:
        for name, value in histeq.info().items():
            click.echo(f"{name}: {value}")
    for_each_file(inputs, _describe)


@click.command()
@click.argument("inputs", nargs=-1, required=True, type=options.INPUT, metavar="INPUT...")
@options.value_range
def advise(inputs: tuple[Path, ...], **settings: Any) -> None:
    """Say whether plain equalization suits each image.

    Example: histeq advise photo.jpg
    """
    check_settings(histeq.advise, settings)

    def tell(path: Path) -> None:
        advice = histeq.advise(load_and_warn(path).pixels, **settings)
        verdict = "suitable" if advice.suitable else "not suitable"
        click.echo(f"{click.format_filename(path)}: {verdict}. {advice}")

    for_each_file(inputs, tell)


def _describe(path: Path) -> None:
    picture = load_and_warn(path)
    pixels, metadata = picture.pixels, picture.metadata
    facts = [
        picture.format,
        f"{pixels.shape[1]} x {pixels.shape[0]}",
        CHANNEL_NAMES[count_channels(pixels)],
        pixels.dtype.name,
    ]
    if metadata.dpi:
        facts.append("{:.0f} x {:.0f} dpi".format(*metadata.dpi))
    if metadata.icc_profile:
        facts.append("ICC profile")
    if metadata.exif:
        facts.append("EXIF")
    click.echo(f"{click.format_filename(path)}: {', '.join(facts)}")
