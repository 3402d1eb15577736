"""From a function of one image to a command that works on files."""

import functools
import re
import warnings
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeAlias

import click
import numpy as np

from histeq._types import Array
from histeq.cli import _options as options
from histeq.cli._messages import for_each_file, load_and_warn
from histeq.cli._outputs import Outputs
from histeq.io._files import save

Operation: TypeAlias = Callable[..., Array]


def image_command(operation: Operation) -> click.Command:
    """Make a command of `operation(image, **settings)`, with its name, help and click options."""

    @functools.wraps(operation)
    def run(
        inputs: tuple[Path, ...], output: str, format: str | None, force: bool, **settings: Any
    ) -> None:
        check_settings(operation, settings)
        outputs = Outputs(inputs, output, format, force)

        def convert(source: Path) -> None:
            target, target_format = outputs.claim(source)
            picture = load_and_warn(source)
            result = operation(picture.pixels, **settings)
            outputs.make_folder()
            save(target, result, target_format, picture.metadata)
            outputs.record(target)

        for_each_file(inputs, convert)

    return click.command(params=options.file_parameters())(run)


def check_settings(operation: Callable[..., object], settings: dict[str, Any]) -> None:
    """Let the library judge the options, so that its checks are the only ones.

    Floats admit every value range, and these have more levels than there can be classes, so what is
    refused for this image is refused for any.
    """
    value_range = settings.get("value_range")
    black, white = value_range if isinstance(value_range, tuple) else (-32768, 65535)
    try:
        with warnings.catch_warnings(action="ignore"):
            operation(np.linspace(black, white, 17 * 17 * 3).reshape(17, 17, 3), **settings)
    except (ValueError, TypeError) as error:
        name = rf"\b(?:{'|'.join(settings)})(?= must )"
        message = re.sub(name, lambda found: "--" + found[0].replace("_", "-"), str(error))
        raise click.UsageError(message) from None
