"""Which file each input is written to."""

import errno
import os
from collections.abc import Sequence
from pathlib import Path

import click

from histeq._errors import FormatError
from histeq.io._files import choose_format
from histeq.io._formats import Format, find_format


class Outputs:
    """The targets of one run. Whatever is wrong with them as a whole is wrong usage."""

    def __init__(
        self, inputs: Sequence[Path], output: str, suffix: str | None, force: bool
    ) -> None:
        self._suffix = suffix
        self._force = force
        self._written: set[tuple[int, int]] = set()
        path = Path(output)
        if not output:
            raise click.UsageError("the output has no name")
        if _is_folder(output, len(inputs)):
            if path.exists() and not path.is_dir():
                raise click.UsageError(f"the output must be a folder, but {output} is a file")
            self._folder: Path | None = path
            self._targets = _name_targets(inputs, path, suffix)
        else:
            _check_single_file(path, len(inputs), suffix)
            self._folder = None
            self._targets = {inputs[0]: path}

    def claim(self, source: Path) -> tuple[Path, Format]:
        """Return the target of an input and its format, if the target may be written."""
        target = self._targets[source]
        if target.exists():
            # Names that differ can be one file, as where the file system ignores case.
            if _identity(target) in self._written:
                raise FileExistsError(errno.EEXIST, f"{target} is the result of another input")
            if not self._force:
                raise FileExistsError(errno.EEXIST, f"{target} exists; --force replaces it")
        return target, choose_format(target, self._suffix)

    def make_folder(self) -> None:
        """Create the output folder, if there is to be one."""
        if self._folder:
            self._folder.mkdir(parents=True, exist_ok=True)

    def record(self, target: Path) -> None:
        """Note that a target has been written."""
        self._written.add(_identity(target))


def _is_folder(output: str, input_count: int) -> bool:
    path = Path(output)
    if path.is_dir() or output.endswith(("/", os.sep)):
        return True
    if input_count > 1:
        return _format_of(path) is None
    # A shell pattern may match a single file, and should then do what it does for several.
    return not path.suffix and not path.exists()


def _check_single_file(path: Path, input_count: int, suffix: str | None) -> None:
    if input_count > 1:
        raise click.UsageError(f"several inputs need a folder as the output, not {path}")
    try:
        format = choose_format(path, suffix)
    except FormatError as error:
        raise click.UsageError(f"{path}: {error}") from None
    if _format_of(path) not in (None, format):
        raise click.UsageError(f"--format {suffix} contradicts the suffix of {path}")


def _name_targets(inputs: Sequence[Path], folder: Path, suffix: str | None) -> dict[Path, Path]:
    sources: dict[Path, Path] = {}
    for source in inputs:
        target = folder / (f"{source.stem}.{suffix}" if suffix else source.name)
        if target in sources:
            raise click.UsageError(
                f"{sources[target]} and {source} would both be written to {target}"
            )
        sources[target] = source
    return {source: target for target, source in sources.items()}


def _format_of(path: Path) -> Format | None:
    try:
        return find_format(path.suffix)
    except FormatError:
        return None


def _identity(path: Path) -> tuple[int, int]:
    status = path.stat()
    return status.st_dev, status.st_ino
