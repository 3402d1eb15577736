from histeq._types import Array

def equalize(
    counts: Array, table: Array, top: int, rule: int, clip_limit: float, keep_brightness: bool
) -> list[int]: ...
