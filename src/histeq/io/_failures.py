"""What goes wrong inside other packages, as a FormatError."""

import contextlib
from collections.abc import Iterator
from typing import Any

from histeq._errors import FormatError
from histeq._extras import require


@contextlib.contextmanager
def as_format_error(context: str) -> Iterator[None]:
    """Convert any exception, since decoders report bad data with almost every type."""
    try:
        yield
    except (FormatError, MemoryError):
        raise
    except Exception as error:
        raise FormatError(f"{context}: {str(error) or type(error).__name__}") from error


def require_codec(module: str, task: str) -> Any:
    """Import a module of the formats extra, or refuse the task with the install command."""
    try:
        return require(module, "formats")
    except ImportError as error:
        raise FormatError(f"cannot {task}: {error}") from error
