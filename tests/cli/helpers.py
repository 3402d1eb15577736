"""Running commands as a user types them, and the images that they are run on."""

import shlex
from pathlib import Path

import numpy as np
from click.testing import CliRunner
from PIL import Image

from histeq.cli import main

RGBA = np.random.default_rng(0).integers(60, 140, (16, 24, 4), np.uint8)
RGB, GREY = RGBA[..., :3].copy(), RGBA[..., 0].copy()


def run(line, status=0, input=None, charset="utf-8"):
    result = CliRunner(charset=charset).invoke(
        main, shlex.split(line), catch_exceptions=False, input=input
    )
    assert result.exit_code == status, result.output
    return result


def message_of(line, status, **how):
    """Return the one line that a command prints."""
    result = run(line, status, **how)
    assert result.stdout == ""
    (message,) = result.stderr.splitlines()
    return message


def opened(path):
    with Image.open(path) as image:
        image.load()
    return image


def names(folder="."):
    return sorted(path.name for path in Path(folder).iterdir())
