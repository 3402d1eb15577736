"""The command that describes files, or the installation."""

from pathlib import Path

import click

import histeq
from histeq.cli._messages import for_each_file, load_and_warn
from histeq.cli._options import INPUT
from histeq.io._picture import CHANNEL_NAMES, count_channels


@click.command()
@click.argument("inputs", nargs=-1, type=INPUT, metavar="[INPUT...]")
def info(inputs: tuple[Path, ...]) -> None:
    """Describe image files, or histeq itself if given none.

    Example: histeq info photo.jpg
    """
    if not inputs:
        for name, value in histeq.info().items():
            click.echo(f"{name}: {value}")
    for_each_file(inputs, _describe)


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
