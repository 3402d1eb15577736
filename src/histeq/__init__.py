"""Fast histogram-based image enhancement."""

from histeq._core.runtime import version as _version
from histeq._errors import FormatError

__version__ = _version()

__all__ = ["FormatError"]
