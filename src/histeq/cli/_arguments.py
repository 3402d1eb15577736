"""From the settings of a command to the Python arguments for one image."""

from collections.abc import Callable
from typing import Any, TypeAlias

import click
import numpy as np

import histeq
from histeq import _checks
from histeq._types import Array
from histeq.cli._batch import for_each
from histeq.cli._inputs import Input, Reader, find_inputs, single_input
from histeq.cli._pages import by_page, spatial_shape, with_channels
from histeq.io._picture import Picture

Settings: TypeAlias = dict[str, Any]

READING = ("value_range", "alpha", "channel_axis")


def load_named_files(settings: Settings, reader: Reader) -> Settings:
    """Replace the names of the files that all inputs depend on with what they hold."""
    loaded = dict(settings)
    if "reference" in settings:
        sources = find_inputs(settings["reference"])
        loaded["reference"] = _load_all(sources, lambda each: _as_reference(reader.read(each)))
    for name in ("mask", "reference_mask"):
        if settings.get(name) is not None:
            sources = [single_input(settings[name])]
            (loaded[name],) = _load_all(sources, lambda each: _as_mask(reader.read(each)))
    if loaded.get("reference_mask") is not None:
        mask = loaded["reference_mask"]
        loaded["reference_mask"] = mask.reshape(-1, mask.shape[-1])
    if "mapping" in settings:
        try:
            loaded["mapping"] = histeq.load(single_input(settings["mapping"]).open())
        except histeq.FormatError as error:
            raise click.ClickException(str(error)) from None
    return loaded


def arguments_for(image: Array, channel_axis: int | None, settings: Settings) -> Settings:
    """Add the layout of an image, and turn `--mask` and `--edges` into arrays of its shape."""
    arguments = settings | {"channel_axis": channel_axis}
    shape, mask = spatial_shape(image, channel_axis), settings.get("mask")
    if mask is not None and mask.shape == shape[-2:]:
        arguments["mask"] = mask = np.broadcast_to(mask, shape)
    elif mask is not None and mask.shape != shape:
        raise ValueError(f"--mask is {_size(mask.shape)}, but the image is {_size(shape)}")
    if arguments.pop("edges", False):
        weights = by_page(histeq.edge_mask, image, **pick(arguments, *READING))
        arguments["strength"] = weights * _checks.number(settings["strength"], "strength", 0, 1)
        arguments["mask"] = weights if mask is None else weights * mask
    return arguments


def pick(settings: Settings, *names: str) -> Settings:
    """Return the settings that have these names."""
    return {name: value for name, value in settings.items() if name in names}


def omit(settings: Settings, *names: str) -> Settings:
    """Return the settings that have other names."""
    return {name: value for name, value in settings.items() if name not in names}


def _load_all(sources: list[Input], load: Callable[[Input], Array]) -> list[Array]:
    loaded: list[Array] = []
    for_each(sources, load, lambda _, array: loaded.append(array))
    return loaded


def _as_reference(picture: Picture) -> Array:
    """Lay any pages end to end, since only the values of a reference matter."""
    pixels = with_channels(picture.pixels, picture.channel_axis)
    return pixels.reshape(-1, *pixels.shape[-2:])


def _as_mask(picture: Picture) -> Array:
    """Select the pixels that are neither black nor transparent."""
    pixels = np.ma.filled(with_channels(picture.pixels, picture.channel_axis), 0)
    lit = pixels >= 0.5 if pixels.dtype.kind == "f" else pixels != 0
    if pixels.shape[-1] in (2, 4):
        lit = lit[..., :-1] & lit[..., -1:]
    return np.asarray(lit.any(axis=-1))


def _size(shape: tuple[int, ...]) -> str:
    return " x ".join(map(str, reversed(shape)))
