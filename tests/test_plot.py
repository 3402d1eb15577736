import io
import sys

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import histeq
from tests.pictures import photograph, random_image


def test_the_sheet_shows_both_images_their_histograms_and_the_curve():
    before = photograph("chelsea")
    curve = histeq.fit.equalize(before)
    after = curve(before)
    *panels, chart, _ = histeq.plot.compare(before, after, curve).axes
    for image, picture, bars in zip((before, after), panels[::2], panels[1::2], strict=True):
        assert_allclose(picture.images[0].get_array()[..., :3], image / 255)
        for channel, stairs in enumerate(bars.patches):
            counts = np.bincount(image[..., channel].ravel(), minlength=256)
            assert_array_equal(stairs.get_data().values, counts)
    assert_array_equal(chart.lines[-1].get_xydata().T, [np.arange(256), curve.table])


@pytest.mark.parametrize("dtype", ["uint8", "int16", "int32", "float32"])
@pytest.mark.parametrize("shape", [(1, 1), (9, 3000), (30, 9, 2), (9, 9, 4)])
def test_any_image_can_be_drawn(rng, dtype, shape):
    image, file = random_image(rng, shape, dtype), io.BytesIO()
    histeq.plot.compare(image, histeq.equalize(image)).savefig(file, format="png", dpi=20)
    assert file.getvalue().startswith(b"\x89PNG")


def test_missing_pixels_are_transparent_and_the_range_is_obeyed():
    image = np.ma.masked_equal([[0, 4095, np.nan, 7]], 7)
    figure = histeq.plot.compare(image, image, value_range=(0, 8190))
    assert figure.axes[0].images[0].get_array()[0].T.tolist()[2:] == [[0, 0.5, 0, 0], [1, 1, 0, 0]]


def test_a_title_stays_text(a):
    figure, file = histeq.plot.compare(a, a, title=r"$\nonsense{$.png"), io.BytesIO()
    figure.savefig(file, format="svg")
    assert rb"$\nonsense{$.png" in file.getvalue()


def test_without_matplotlib_the_install_command_is_given(a, monkeypatch):
    monkeypatch.setitem(sys.modules, "matplotlib.figure", None)
    with pytest.raises(ImportError, match=r"pip install .*\[plot\]"):
        histeq.plot.compare(a, a)


def test_bad_arguments(a):
    with pytest.raises(TypeError, match="curve must be a Curve"):
        histeq.plot.compare(a, a, histeq.fit.clahe(a))
    with pytest.raises(ValueError, match="after must have two spatial axes"):
        histeq.plot.compare(a, a[0])
    with pytest.raises(ValueError, match="before must have pixels"):
        histeq.plot.compare(a[:0], a)
