from histeq._core.canvas import Canvas
from histeq._types import Array

def equalize(
    canvas: Canvas,
    height: int,
    width: int,
    footprint: Array | None,
    rule: int,
    border: int,
    method: int,
    clip_limit: float,
) -> None: ...
