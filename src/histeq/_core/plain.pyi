from histeq._types import Array

def equalize(
    image: object, rule: int, clip_limit: float, keep_brightness: bool
) -> Array | None: ...
