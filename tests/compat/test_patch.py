"""Patching changes who does the work, and nothing that a caller can see."""

import os
import pickle
import subprocess
import sys
from unittest import mock

import cv2
import numpy as np
import pytest
import skimage
from PIL import Image, ImageOps
from skimage import exposure, filters

import histeq
from histeq.compat import _peer, patch
from tests.compat.outcomes import assert_same, on_x86, outcome

RAMP = np.arange(256, dtype=np.uint8)[::-1].copy()
DISC = skimage.morphology.disk(2)

COVERED = {
    "equalizeHist": lambda a: cv2.equalizeHist(a),
    "CLAHE": lambda a: cv2.createCLAHE(clipLimit=2, tileGridSize=(4, 4)).apply(a),
    "LUT": lambda a: cv2.LUT(a, RAMP),
    "calcHist": lambda a: cv2.calcHist([a], [0], None, [256], (0, 256)),
    "histogram": lambda a: exposure.histogram(a),
    "cumulative_distribution": lambda a: exposure.cumulative_distribution(a),
    "equalize_hist": lambda a: exposure.equalize_hist(a),
    "equalize_adapthist": lambda a: exposure.equalize_adapthist(a),
    "match_histograms": lambda a: exposure.match_histograms(a, a[:9]),
    "rescale_intensity": lambda a: exposure.rescale_intensity(a),
    "adjust_gamma": lambda a: exposure.adjust_gamma(a, 0.5),
    "adjust_log": lambda a: exposure.adjust_log(a),
    "threshold_otsu": lambda a: filters.threshold_otsu(a),
    "rank.equalize": lambda a: filters.rank.equalize(a, DISC),
    "equalize": lambda a: np.asarray(ImageOps.equalize(Image.fromarray(a))),
    "autocontrast": lambda a: np.asarray(ImageOps.autocontrast(Image.fromarray(a), 2)),
}

ODD_IMAGES = {
    "colour": lambda a: np.dstack([a, a[::-1], a.T]),
    "empty": lambda a: a[:0],
    "constant": lambda a: a * 0,
    "one axis": lambda a: a[0],
    "one channel": lambda a: a[..., None],
    "four axes": lambda a: a.reshape(2, 2, 10, -1),
    "list": lambda a: a.tolist(),
    "none": lambda a: None,
    "masked": lambda a: np.ma.masked_greater(a, 130),
    "bool": lambda a: a > 120,
    "int16": lambda a: a.astype(np.int16) - 120,
    "int64": lambda a: a.astype(np.int64),
    "swapped": lambda a: a.astype(">u2"),
    "float16": lambda a: (a / 255).astype(np.float16),
    "beyond 1": lambda a: a.astype(np.float32),
    "NaN": lambda a: np.where(a > 130, np.nan, a / 255),
    "complex": lambda a: a.astype(complex),
}


@pytest.fixture
def originals_called(monkeypatch):
    """The originals to which the patch has handed a call."""
    called, attempt = [], _peer.attempt

    def spy(adapter, original, args, kwargs):
        def noted(*args, **kwargs):
            called.append(original)
            return original(*args, **kwargs)

        return attempt(adapter, noted, args, kwargs)

    monkeypatch.setattr(_peer, "attempt", mock.Mock(side_effect=spy))
    return called


@on_x86
@pytest.mark.parametrize("name", COVERED)
def test_we_do_the_usual_calls(name, a, originals_called):
    image = np.tile(a, (4, 4))
    expected = COVERED[name](image)
    with patch():
        assert_same(COVERED[name](image), expected, 1e-6)
    assert _peer.attempt.called
    assert not originals_called


@on_x86
@pytest.mark.parametrize("kind", ODD_IMAGES)
@pytest.mark.parametrize("name", COVERED)
def test_odd_images_fare_the_same(name, kind, a):
    image = ODD_IMAGES[kind](a[:40, :40])
    expected, warnings = outcome(lambda: COVERED[name](image))
    with patch():
        result, own_warnings = outcome(lambda: COVERED[name](image))
    assert own_warnings == warnings
    assert_same(result, expected, 1e-6)


@pytest.mark.parametrize(
    "call",
    [
        lambda a: cv2.calcHist([a, a.T], [0, 1], None, [8, 8], [0, 256, 0, 256]),
        lambda a: cv2.calcHist([a], [0], None, [4], [0, 256], np.full(4, 0.5, "f4"), True),
        lambda a: cv2.equalizeHist(cv2.UMat(a)).get(),
        lambda a: cv2.createCLAHE().apply(cv2.UMat(a)).get(),
        lambda a: cv2.createCLAHE(2, 8),
        lambda a: cv2.equalizeHist(a, np.zeros_like(a).T),
        lambda a: cv2.equalizeHist(a, nonsense=1),
        lambda a: exposure.equalize_adapthist(a, (3,)),
        lambda a: exposure.equalize_adapthist(a, nbins=np.int64(9)),
        lambda a: ImageOps.equalize(Image.fromarray(a).convert("RGBA")),
    ],
)
def test_the_rest_goes_to_the_original(call, a, originals_called):
    expected = outcome(lambda: call(a))
    with patch():
        assert_same(outcome(lambda: call(a)), expected)
    assert originals_called


def test_what_would_kill_opencv_never_reaches_it(a):
    with patch(), pytest.raises(ValueError, match="tileGridSize"):
        cv2.createCLAHE(2, (0, 0)).apply(a)


@on_x86
def test_a_clahe_is_still_opencvs_and_outlives_the_patch(a, originals_called):
    expected = cv2.createCLAHE(3, (2, 5)).apply(a)
    with patch():
        clahe = cv2.createCLAHE()
        clahe.setClipLimit(3)
        clahe.setTilesGridSize((2, 5))
        assert isinstance(clahe, cv2.CLAHE)
        assert_same(clahe.apply(src=a), expected)
    assert_same(clahe.apply(a), expected)


def test_patches_nest_and_are_undone():
    original = cv2.LUT
    outer = patch().start()
    with pytest.raises(KeyError), patch():
        raise KeyError
    assert cv2.LUT is not original
    assert pickle.loads(pickle.dumps(exposure.equalize_hist)) is exposure.equalize_hist
    outer.stop()
    outer.stop()
    assert cv2.LUT is original


def test_a_name_taken_during_the_patch_reverts_after_it(a, originals_called):
    with patch():
        taken = cv2.equalizeHist
    assert_same(taken(a), cv2.equalizeHist(a))
    assert not _peer.attempt.called


def test_missing_peers_are_passed_over():
    code = """if True:
        import sys
        sys.modules["cv2"] = sys.modules["skimage"] = None
        import histeq, numpy
        assert "PIL" not in sys.modules
        from PIL import ImageOps
        original = ImageOps.equalize
        histeq.compat.patch().start()
        assert ImageOps.equalize is not original
        image = numpy.eye(9, dtype="u1")
        histeq.compat.cv2.createCLAHE().apply(image)
        histeq.compat.skimage.equalize_adapthist(image)
    """
    subprocess.run([sys.executable, "-c", code], check=True)


@on_x86
@pytest.mark.parametrize("gray", [False, True])
@pytest.mark.parametrize(
    ("name", "settings"),
    [("CLAHE", {}), ("Equalize", {}), ("Equalize", {"by_channels": False})],
)
def test_albumentations(name, settings, gray, originals_called):
    with mock.patch.dict(os.environ, NO_ALBUMENTATIONS_UPDATE="1"):
        import albumentations

    image = np.tile(skimage.data.chelsea(), (3, 2, 1))
    image = histeq.to_gray(image) if gray else image

    def augment():
        transform = getattr(albumentations, name)(p=1, **settings)
        return albumentations.Compose([transform], seed=7)(image=image)["image"]

    expected = augment()
    with patch():
        assert_same(augment(), expected)
    assert _peer.attempt.called
    assert not originals_called
