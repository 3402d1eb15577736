"""Errors and warnings: one line each, on standard error."""

import os
import sys
import warnings
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any, NoReturn

import click

from histeq._types import Array
from histeq.io._files import load
from histeq.io._picture import Picture


class OneLineGroup(click.Group):
    """A group of commands that reports wrong usage in one line, where click takes four."""

    def main(self, *args: Any, **kwargs: Any) -> NoReturn:
        """Run a command and exit with its status."""
        kwargs["standalone_mode"] = False
        try:
            status: int | None = super().main(*args, **kwargs)
        except click.exceptions.NoArgsIsHelpError as error:
            error.show()
            status = error.exit_code
        except click.ClickException as error:
            report(error.format_message())
            status = error.exit_code
        except click.Abort:
            report("interrupted")
            status = 1
        sys.exit(status)


def report(message: str) -> None:
    """Print a message."""
    line = " ".join(part.strip() for part in message.splitlines())
    click.echo(f"histeq: {click.format_filename(line)}", err=True)


def for_each_file(paths: Iterable[Path], action: Callable[[Path], None]) -> None:
    """Act on every file, report what goes wrong under its name, and exit with 1 if any failed."""
    failed = False
    for path in paths:
        with warnings.catch_warnings(record=True, action="default") as caught:
            try:
                action(path)
            except (OSError, ValueError, TypeError, MemoryError) as error:
                report(f"{path}: {_explain(error, path)}")
                failed = True
                continue  # Warnings on the way to an error add nothing to it.
        for warning in caught:
            report(f"{path}: warning: {warning.message}")
    if failed:
        raise click.exceptions.Exit(1)


def load_and_warn(path: Path) -> Picture:
    """Decode a file and issue its warnings, for `for_each_file` to report."""
    picture = load(path)
    for warning in picture.warnings:
        warnings.warn(warning, stacklevel=2)
    return picture


def load_references(paths: Iterable[Path]) -> list[Array]:
    """Decode the files that all inputs depend on, and exit with 1 if any fails."""
    images: list[Array] = []
    for_each_file(paths, lambda path: images.append(load_and_warn(path).pixels))
    return images


def _explain(error: Exception, path: Path) -> str:
    if isinstance(error, MemoryError):
        return "not enough memory"
    if isinstance(error, OSError) and error.strerror:
        about_input = error.filename in (None, os.fspath(path))
        return error.strerror if about_input else f"{error.filename}: {error.strerror}"
    return str(error)
