"""Random arrays of every dtype and layout, and calls that must fare as the peer's do."""

import numpy as np
from hypothesis import strategies as st

from histeq.compat import patch
from tests.compat.outcomes import assert_same, outcome

INTEGERS = ["u1", "u1", "i1", "u2", "i2", "u4", "i4", "u8", "i8"]
NUMBERS = [*INTEGERS, "f4", "f4", "f8", "f8"]

generators = st.integers(0, 2**32).map(np.random.default_rng)


def one_of(rng, *choices):
    return choices[rng.integers(len(choices))]


def random_shape(rng, axes=None):
    """Now and then it has more pixels than 16 bits have values."""
    axes = axes or one_of(rng, 1, 2, 2, 3, 4)
    if axes == 2 and rng.random() < 0.2:
        return tuple(rng.integers(260, 300, 2).tolist())
    return tuple(rng.integers(1, (900, 50, 12, 6)[axes - 1], axes).tolist())


def random_image(rng, dtype, shape=None, signed=True):
    """Its range may be wide, narrow or a single value, and floats may repeat."""
    dtype, shape = np.dtype(dtype), shape or random_shape(rng)
    if dtype.kind in "ui":
        reach = one_of(rng, 5, 300, 70_000, 70_000)
        least, greatest = max(np.iinfo(dtype).min, -reach), min(np.iinfo(dtype).max, reach)
    else:
        least, greatest = one_of(rng, (0, 1), (0, 1), (-1, 1), (-3, 300))
    least = least if signed else 0
    low, high = (
        (least, greatest) if rng.random() < 0.3 else np.sort(rng.uniform(least, greatest, 2))
    )
    shares = rng.random(shape) ** one_of(rng, 1, 3)
    if steps := one_of(rng, 0, 0, 0, 1, 16, 255, 256):
        shares = np.rint(shares * steps) / steps
    values = low + shares * (high - low) * (rng.random() > 0.05)
    return laid_out(rng, values > (low + high) / 2 if dtype.kind == "b" else values.astype(dtype))


def laid_out(rng, image):
    """The same values, somehow arranged in memory."""
    return one_of(
        rng,
        lambda: image,
        lambda: image,
        lambda: np.asfortranarray(image),
        lambda: np.flip(np.flip(image).copy()),
        lambda: np.repeat(image, 2, axis=-1)[..., ::2],
    )()


def assert_alike(ours, module, name, *args, **kwargs):
    """We match the peer's result and kinds of warning or error; under the patch, its words too."""

    def call(function):
        return outcome(lambda: function(*args, **kwargs))

    (expected, warnings), (result, own_warnings) = call(getattr(module, name)), call(ours)
    if isinstance(expected, tuple) and isinstance(expected[0], type):
        assert result[0] is expected[0], (result, expected)
    else:
        assert_same(result, expected)
        assert {kind for kind, _ in own_warnings} == {kind for kind, _ in warnings}
    with patch():
        result, own_warnings = call(getattr(module, name))
    assert_same(result, expected)
    assert own_warnings == warnings
