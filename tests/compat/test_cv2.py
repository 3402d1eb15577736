"""The OpenCV adapters, beside OpenCV."""

import pickle
from concurrent.futures import ThreadPoolExecutor

import cv2
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from histeq.compat import cv2 as ours
from tests.compat.outcomes import assert_same, on_x86

seeds = st.integers(0, 2**32)


def picture(rng, dtype, shape=None):
    """Noise on a ramp, within a random part of the range, in a random layout."""
    shape = shape or tuple(rng.integers(1, rng.choice([6, 40, 300]), 2))
    limits = np.iinfo(dtype)
    low, high = np.sort(rng.integers(limits.min, limits.max, 2, endpoint=True))
    mixed = rng.random(shape) * np.linspace(rng.random(), 1, shape[-1])
    image = np.rint(low + mixed * (high - low)).astype(dtype)
    return [image, image[::-1], np.asfortranarray(image), image.repeat(2, -1)[..., ::2]][
        rng.integers(4)
    ]


@given(seeds)
def test_equalize_hist(seed):
    image = picture(np.random.default_rng(seed), np.uint8)
    assert_same(ours.equalizeHist(image), cv2.equalizeHist(image))


@on_x86
@pytest.mark.parametrize("dtype", [np.uint8, np.uint16])
@settings(max_examples=150)
@given(seed=seeds)
def test_clahe(dtype, seed):
    rng = np.random.default_rng(seed)
    image, grid = picture(rng, dtype), tuple(rng.integers(1, 12 if dtype == np.uint8 else 4, 2))
    if rng.random() < 0.3:
        image = picture(rng, dtype, tuple(rng.integers(1, 30, 2) * grid[::-1]))
    limit = rng.choice([0, -1, np.nan, 0.01, 1, 2, 3.7, 40, 900, np.inf])
    shift = rng.choice([0, 0, 0, rng.integers(8 * image.itemsize + 1)])
    results = []
    for module in (ours, cv2):
        clahe = module.createCLAHE(limit, grid)
        clahe.setBitShift(shift)
        results.append(clahe.apply(image))
    assert_same(*results)


@on_x86
@pytest.mark.parametrize("dtype", [np.uint8, np.uint16])
def test_clahe_of_a_large_image_on_every_engine(dtype, rng, engines):
    image = picture(rng, dtype, (301, 19001))
    expected = cv2.createCLAHE(2, (7, 2)).apply(image)
    for _ in engines():
        assert_same(ours.createCLAHE(2, (7, 2)).apply(image), expected)


def test_clahe_has_opencvs_methods():
    own, theirs = ours.createCLAHE(tileGridSize=[3, 5]), cv2.createCLAHE(tileGridSize=[3, 5])
    getters = ["getClipLimit", "getTilesGridSize", "getBitShift", "empty", "getDefaultName"]
    for method, *arguments in [
        ("collectGarbage",),
        ("setClipLimit", 3),
        ("setTilesGridSize", (2, 9)),
        ("setBitShift", 4),
        ("clear",),
    ]:
        assert getattr(own, method)(*arguments) is getattr(theirs, method)(*arguments)
        for getter in getters:
            assert repr(getattr(own, getter)()) == repr(getattr(theirs, getter)())


def test_clahe_is_picklable_and_thread_safe(rng):
    clahe = ours.createCLAHE(3, (4, 2))
    clahe.setBitShift(1)
    images = [picture(rng, np.uint8) for _ in range(64)]
    with ThreadPoolExecutor(8) as pool:
        results = list(pool.map(pickle.loads(pickle.dumps(clahe)).apply, images))
    for image, result in zip(images, results, strict=True):
        assert_same(result, clahe.apply(image))


@pytest.mark.parametrize(
    ("grid", "shift", "named"),
    [
        ((0, 8), 0, "tileGridSize"),
        ((8, -1), 0, "tileGridSize"),
        ((8, 8), -1, "bitShift"),
        ((8, 8), 9, "bitShift"),
    ],
)
def test_what_kills_opencv_raises(a, grid, shift, named):
    clahe = ours.createCLAHE(2, grid)
    clahe.setBitShift(shift)
    with pytest.raises(ours.error, match=named):
        clahe.apply(a)


def test_an_absurd_grid_is_refused(a):
    with pytest.raises(MemoryError, match="tiles"):
        ours.createCLAHE(2, (2**31 - 1, 2**31 - 1)).apply(a)


@given(seeds)
def test_lut(seed):
    rng = np.random.default_rng(seed)
    dtype, channels = np.dtype(rng.choice(["u1", "i1", "u2", "i2"])), rng.integers(1, 6)
    image = picture(rng, dtype, (*rng.integers(1, 50, 2), channels))
    entries = 256**dtype.itemsize
    shapes = [(entries,), (16, -1), (1, entries, channels), (entries, 1, channels)]
    shape = shapes[rng.integers(4)]
    kind = rng.choice(["u1", "i1", "u2", "i2", "i4", "i8", "f2", "f4", "f8"])
    table = rng.integers(0, 127, entries * (channels if len(shape) == 3 else 1)).astype(kind)
    assert_same(ours.LUT(image, table.reshape(shape)), cv2.LUT(image, table.reshape(shape)))


@settings(max_examples=300)
@given(seeds)
def test_calc_hist(seed):
    rng = np.random.default_rng(seed)
    dtype, size = np.dtype(rng.choice(["u1", "u1", "u2", "f4"])), rng.integers(1, 60, 2)
    source, top = ("u1", 256) if dtype == np.uint8 else ("u2", 65536)
    images = [picture(rng, source, (*size, n)).astype(dtype) for n in rng.integers(1, 4, 2)]
    images = images[: rng.integers(1, 3)]
    channel = int(rng.integers(sum(image.shape[2] for image in images)))
    mask = [None, rng.random(size) < 0.5, rng.integers(0, 3, size, np.uint8)][rng.integers(3)]
    ranges = [[0, top], [0, top - 1], sorted(rng.uniform(-9, top + 9, 2))][rng.integers(3)]
    bins = int(rng.choice([1, 7, 256, 300, top]))
    arguments = images, [channel], mask, [bins], ranges
    assert_same(ours.calcHist(*arguments), cv2.calcHist(*arguments))
    before = rng.integers(0, 9, [(bins,), (bins, 1)][rng.integers(2)]).astype(np.float32)
    own, theirs, accumulate = before.copy(), before.copy(), bool(rng.integers(2))
    assert ours.calcHist(*arguments, own, accumulate) is own
    assert_same(own, cv2.calcHist(*arguments, theirs, accumulate))


CALLS = {
    "equalizeHist": lambda module, *arrays: module.equalizeHist(*arrays),
    "CLAHE": lambda module, *arrays: module.createCLAHE(2, (2, 2)).apply(*arrays),
    "LUT": lambda module, src, *dst: module.LUT(src, np.arange(256, dtype="u1")[::-1], *dst),
}


@pytest.mark.parametrize("name", CALLS)
@pytest.mark.parametrize("shape", [(12,), (3, 4, 1), (1, 1), (0, 0), (0, 4)])
def test_odd_shapes(name, shape):
    image = np.arange(np.prod(shape), dtype=np.uint8).reshape(shape)
    assert_same(CALLS[name](ours, image), CALLS[name](cv2, image))


@pytest.mark.parametrize("name", CALLS)
def test_dst(name, a):
    call, expected = CALLS[name], CALLS[name](cv2, a)
    for dst in (np.zeros_like(a), np.zeros((256, 300), np.uint8)[:, 9:265], a[..., None] * 0):
        assert call(ours, a, dst) is dst
        assert_same(dst.reshape(a.shape), expected)
    for misfit in (np.zeros((3, 3), np.uint8), np.zeros(a.shape, np.float32)):
        assert_same(call(ours, a, misfit), expected)
        assert not misfit.any()
    with pytest.raises(ours.error, match="dst"):
        call(ours, a, np.zeros_like(a).T)
    assert_same(call(ours, a, a), expected)


@pytest.mark.parametrize(
    "call",
    [
        lambda module, a: module.equalizeHist(a.astype(np.uint16)),
        lambda module, a: module.equalizeHist(np.dstack([a, a, a])),
        lambda module, a: module.equalizeHist(a.tolist()),
        lambda module, a: module.createCLAHE().apply(a.astype(np.float32)),
        lambda module, a: module.createCLAHE().apply(a[:0, :5]),
        lambda module, a: module.LUT(a, a[0, :255]),
        lambda module, a: module.LUT(np.dstack([a, a, a]), a[:, :3]),
        lambda module, a: module.calcHist([a], [1], None, [256], [0, 256]),
        lambda module, a: module.calcHist([a], [0], a[1:], [256], [0, 256]),
        lambda module, a: module.calcHist([a], [0], None, [256], [9, 9]),
        lambda module, a: module.calcHist([a.astype(np.uint16)], [0], None, [256], None),
    ],
)
def test_both_refuse(call, a):
    for module in (ours, cv2):
        with pytest.raises(module.error):
            call(module, a)
