from collections.abc import Sequence

from histeq._core.canvas import Canvas
from histeq._types import Array

MAX_EXTENT: int
MAX_AXES: int
MAX_ENTRIES: int

class Grid:
    def __init__(self, shape: Sequence[int], tiles: Sequence[int], bins: int) -> None: ...
    def count(self, canvas: Canvas, origin: Sequence[int], counts: Array) -> None: ...
    def fill_tables(self, counts: Array, clip_limit: float, tables: Array) -> None: ...
    def blend(self, canvas: Canvas, origin: Sequence[int], tables: Array) -> None: ...
