"""`equalize_adapthist`, beside scikit-image's."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from skimage import data, exposure

from histeq.compat.skimage import equalize_adapthist
from tests.compat.outcomes import assert_same

DTYPES = ["?", "u1", "u1", "i1", "u2", "i2", "u4", "i4", "i8", "u8", "f4", "f8"]


def picture(rng, shape, dtype):
    low, high = np.sort(rng.random(2))
    shares = low + rng.random(shape) * np.linspace(0.2, 1, shape[-1]) * (high - low)
    if dtype.kind in "ui":
        return (shares * 0.999 * np.iinfo(dtype).max).astype(dtype)
    return shares > shares.mean() if dtype.kind == "b" else shares.astype(dtype)


@settings(max_examples=200)
@given(st.integers(0, 2**32), st.sampled_from(DTYPES), st.booleans())
def test_random_images(seed, dtype, color):
    rng = np.random.default_rng(seed)
    axes = 2 if color else rng.integers(1, 4)
    size = rng.integers(5 if axes == 3 else 1, (400, 70, 16)[axes - 1], axes)
    image = picture(rng, (*size, rng.integers(3, 5)) if color else tuple(size), np.dtype(dtype))
    if not color and dtype[0] in "if":
        image.flat[::7] *= -1
    kernel = [None, int(rng.integers(3, 20)), tuple(rng.integers(2, 40, axes))][rng.integers(3)]
    limit, bins = rng.choice([0, 0.01, 0.03, 0.3, 1]), int(rng.choice([1, 9, 256, 600]))
    arguments = image, kernel, limit, bins
    expected = exposure.equalize_adapthist(*arguments)
    assert_same(equalize_adapthist(*arguments), expected, 1e-6 if color else 0)


def test_a_photograph_on_every_engine(engines):
    image = np.tile(data.camera(), (2, 2))[:1001, :999]
    expected = exposure.equalize_adapthist(image)
    for _ in engines():
        assert_same(equalize_adapthist(image), expected)


@pytest.mark.parametrize("side", [40, 64])
def test_the_noise_of_a_constant_image_is_reproduced(side):
    image = np.full((side, side), 77, np.uint8)
    assert_same(equalize_adapthist(image), exposure.equalize_adapthist(image))


def test_wide_integers_that_fit_16_bits_warn(a):
    results = []
    for function in (equalize_adapthist, exposure.equalize_adapthist):
        with pytest.warns(UserWarning, match="int32"):
            results.append(function(a.astype(np.int32) - 110))
    assert_same(*results)


@pytest.mark.parametrize(
    ("change", "arguments", "error"),
    [
        (lambda a: a * 1.0, (), ValueError),
        (lambda a: a[:0], (), ValueError),
        (lambda a: a, ((3, 3, 3),), ValueError),
        (lambda a: a, (0,), ZeroDivisionError),
    ],
)
def test_both_refuse(a, change, arguments, error):
    for function in (equalize_adapthist, exposure.equalize_adapthist):
        with pytest.raises(error):
            function(change(a), *arguments)
