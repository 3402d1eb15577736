"""The global functions of `compat.skimage`, beside scikit-image's."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from skimage import data, exposure, filters

from histeq.compat import patch
from histeq.compat import skimage as ours
from tests.compat.images import (
    NUMBERS,
    assert_alike,
    generators,
    laid_out,
    one_of,
    random_image,
    random_shape,
)
from tests.compat.outcomes import assert_same, on_x86, outcome

pytestmark = on_x86

dtypes = st.sampled_from([*NUMBERS, ">u2", ">f4", "f2"])
BINS = (256, 256, 1, 2, 7, 1000)


def check(name, *args, **kwargs):
    module = filters if name == "threshold_otsu" else exposure
    assert_alike(getattr(ours, name), module, name, *args, **kwargs)


@given(generators, dtypes)
def test_histogram(rng, dtype):
    image = random_image(rng, dtype)
    is_wide = image.dtype.kind != "f" and image.itemsize > 2
    source = "image" if is_wide else one_of(rng, "image", "image", "dtype")
    axis = one_of(rng, None, None, -1, 0) if image.ndim > 2 else None
    check("histogram", image, one_of(rng, *BINS), source, rng.random() < 0.3, channel_axis=axis)


@given(generators, dtypes)
def test_cumulative_distribution(rng, dtype):
    check("cumulative_distribution", random_image(rng, dtype), one_of(rng, *BINS))


@given(generators, dtypes)
def test_equalize_hist(rng, dtype):
    image = random_image(rng, dtype)
    pixels = rng.random(image.shape[: one_of(rng, 2, 4)]) < rng.random()
    mask = one_of(rng, None, None, laid_out(rng, pixels), pixels * 0.1, image < image.mean())
    check("equalize_hist", image, one_of(rng, *BINS), mask)


@given(generators, dtypes, st.sampled_from([None, None, *NUMBERS]))
def test_match_histograms(rng, dtype, other):
    image = random_image(rng, dtype)
    shape, axis = list(random_shape(rng, image.ndim)), None
    if image.ndim > 2 and (axis := one_of(rng, None, -1, -1, 0, 1)) is not None:
        shape[axis] = image.shape[axis]
    reference = random_image(rng, other or dtype, tuple(shape), signed=rng.random() < 0.5)
    check("match_histograms", image, reference, channel_axis=axis)


@given(generators, dtypes)
def test_rescale_intensity(rng, dtype):
    image = random_image(rng, dtype)
    names = "image", "dtype", "uint12", "int8", "float", np.uint8, np.uint16, np.float32, bool
    pairs = tuple(rng.choice(image.ravel(), 2)), (0, 1), (-0.5, 100), (255, 0), (3, 3)
    in_range = one_of(rng, "image", one_of(rng, *names), one_of(rng, *pairs))
    out_range = one_of(rng, "dtype", one_of(rng, *names), one_of(rng, *pairs))
    check("rescale_intensity", image, in_range, out_range)


@given(generators, dtypes)
def test_tone_curves(rng, dtype):
    image = random_image(rng, dtype, signed=rng.random() < 0.1)
    gain = one_of(rng, 1, 1, 2, rng.random(), np.float64(0.7), np.float32(1.3))
    check("adjust_gamma", image, one_of(rng, 0, 0.5, 1, 2, 3 * rng.random(), np.float32(0.4)), gain)
    check("adjust_log", image, gain, rng.random() < 0.5)


@given(generators, dtypes)
def test_threshold_otsu(rng, dtype):
    check("threshold_otsu", random_image(rng, dtype), one_of(rng, *BINS))


@given(generators)
def test_threshold_otsu_of_counts_that_float32_rounds(rng):
    bins = rng.integers(1, 300)
    counts = rng.integers(0, one_of(rng, 3, 10**9), bins) * (rng.random(bins) < 0.7)
    centers = np.linspace(-1, 2, bins, dtype=one_of(rng, "f4", "f8"))
    check("threshold_otsu", hist=one_of(rng, counts, counts / 7, (counts, centers)))


@pytest.mark.parametrize("dtype", ["u2", "f4", "f8"])
def test_a_photograph_on_every_engine(dtype, engines, rng):
    # Just enough pixels to be shared among threads.
    photograph = data.camera()[: 512 if dtype == "u2" else 201].astype(dtype)
    image = photograph * 200 + rng.integers(0, 200, photograph.shape).astype(dtype)

    def results(module):
        return module.equalize_hist(image), module.match_histograms(image, image[:99] // 2)

    expected = results(exposure)
    for _ in engines():
        assert_same(results(ours), expected)


@pytest.mark.parametrize("dtype", ["f4", "f8"])
@pytest.mark.parametrize("ends", [(0.1, 0.7), (1000, 1000.02), (-1e30, 1e25), (0, 1e-30)])
@pytest.mark.parametrize("bins", [3, 100])
def test_floats_on_and_beside_the_edges(bins, ends, dtype):
    edges = np.linspace(*np.array(ends, dtype), bins + 1)
    marks = np.sort(np.concatenate([edges, (edges[:-1] + edges[1:]) / 2]))
    beside = np.nextafter(marks[1:], marks[0]), np.nextafter(marks[:-1], marks[-1])
    image = np.concatenate([marks, *beside])
    check("histogram", image, bins)
    check("equalize_hist", image, bins)
    check("match_histograms", image, marks)


def test_more_distinct_floats_than_the_ruler_has_steps(rng):
    image = rng.permutation(2_200_000) / 2
    assert np.array_equal(ours.match_histograms(image, image), image)


@pytest.mark.parametrize("odd", [np.nan, np.inf, -np.inf, 1e308])
def test_floats_that_are_out_of_bounds(odd, a):
    image = np.where(a[:30, :30] > 130, odd, a[:30, :30] / 255)
    check("histogram", image, source_range="dtype")
    check("equalize_hist", image, mask=a[:30, :30] <= 130)
    check("equalize_hist", image, 1, a[:30, :30] <= 130)
    check("match_histograms", a / np.float32(255), image)
    check("match_histograms", image, a / 255)
    check("match_histograms", a / 255, image)
    check("rescale_intensity", image, (0, 1))
    check("rescale_intensity", image)
    check("adjust_gamma", image, 0.5)


@pytest.mark.parametrize("dtype", ["u1", "i4", "f4"])
@pytest.mark.parametrize("shape", [(0, 4), ()])
def test_no_pixels_or_no_axes(shape, dtype):
    image = np.ones(shape, dtype)
    for name in ("histogram", "adjust_gamma", "adjust_log", "threshold_otsu"):
        # Where the peer gives a scalar, we give an array without axes.
        if shape or not name.startswith("adjust"):
            check(name, image)
    if shape:
        check("equalize_hist", image)
        check("rescale_intensity", image)
        check("match_histograms", image, np.ones((2, 2), dtype))


@pytest.mark.parametrize("name", [*ours.exposure.__all__, "threshold_otsu"])
def test_booleans(name, a):
    check(name, *[a[:20, :20] > 110] * (2 if name == "match_histograms" else 1))


@pytest.mark.parametrize(
    ("name", "call"),
    [
        ("source_range", lambda m, a: m.histogram(a, source_range="all")),
        ("nbins", lambda m, a: m.histogram(a / 2, 0)),
        ("finite", lambda m, a: m.histogram(a * np.nan)),
        ("apart", lambda m, a: m.histogram(np.float32([1, 1.000001]))),
        ("reference", lambda m, a: m.match_histograms(a, a[0])),
        ("reference", lambda m, a: m.match_histograms(a, a[:0])),
        ("reference", lambda m, a: m.match_histograms(a, a / 2)),
        ("reference", lambda m, a: m.match_histograms(a, a - np.int16(120))),
        ("channels", lambda m, a: m.match_histograms(a, a[:, :3], channel_axis=-1)),
        ("in_range", lambda m, a: m.rescale_intensity(a, [0, 9])),
        ("out_range", lambda m, a: m.rescale_intensity(a, out_range="uint9")),
        ("gamma", lambda m, a: m.adjust_gamma(a, -1)),
        ("gain", lambda m, a: m.adjust_log(a, None)),
        ("negative", lambda m, a: m.adjust_log(np.array([np.nan, -1]))),
    ],
)
def test_both_refuse(name, call, a):
    (kind, _), _ = outcome(lambda: call(exposure, a))
    with pytest.raises(kind, match=name):
        call(ours, a)


def test_the_patch_keeps_the_miscount_of_subnormal_floats():
    image = (np.arange(3, 200) * 1e-42).astype(np.float32)
    expected = exposure.histogram(image, 997)
    with patch():
        assert_same(exposure.histogram(image, 997), expected)


def test_a_value_that_the_image_lacks_draws_no_warning(a):
    check("adjust_log", a.astype(np.int8).clip(0, 1), 1e8)


def test_the_peer_moves_no_axis_of_a_keyword_but_we_do(rng):
    image, reference = rng.integers(0, 256, (2, 3, 3, 3), np.uint8)

    def by_keyword(module):
        return module.match_histograms(image, reference=reference, channel_axis=0)

    assert_same(by_keyword(ours), exposure.match_histograms(image, reference, channel_axis=0))
    expected = by_keyword(exposure)
    with patch():
        assert_same(by_keyword(exposure), expected)


@pytest.mark.parametrize(
    "name", ["histogram", "cumulative_distribution", "equalize_hist", "threshold_otsu"]
)
def test_warnings_point_at_the_caller(name):
    with pytest.warns((UserWarning, RuntimeWarning)) as caught:
        getattr(ours, name)(np.eye(3, dtype=bool)[None])
    assert [each.filename for each in caught] == [__file__] * 2
