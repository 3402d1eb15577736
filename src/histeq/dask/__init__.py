"""Dask arrays as images. There is nothing to call here: pass one to any operation."""

import sys
from collections.abc import Callable
from typing import Any

from histeq import _pieces

__all__: list[str] = []


class _Dask:
    """Dask is imported only once a caller has done so."""

    def owns(self, value: object) -> bool:
        return isinstance(value, getattr(sys.modules.get("dask.array"), "Array", ()))

    def in_pieces(self, array: Any) -> _pieces.Pieces:
        from histeq.dask._chunks import Chunks

        return Chunks(array)

    def defer(self, operation: Callable[..., Any], args: Any, kwargs: Any) -> Any:
        from histeq.dask._deferred import defer

        return defer(operation, args, kwargs)


_pieces.LIBRARIES.append(_Dask())
