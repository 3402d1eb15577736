"""`compat.pillow`, beside Pillow's `ImageOps`."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from PIL import Image, ImageOps

from histeq.compat import patch, pillow
from tests.compat.images import assert_alike, generators, one_of, random_image
from tests.compat.outcomes import outcome

modes = st.sampled_from(["L", "L", "L", "RGB", "RGB", "P"])


def check(name, *args, **kwargs):
    # Images are equal if their class, mode, size, info, palette and pixels are.
    assert_alike(getattr(pillow, name), ImageOps, name, *args, **kwargs)


def random_picture(rng, mode):
    """An image and a mask for it, or None."""
    shape = tuple(rng.integers(1, 90, 2).tolist())
    image = Image.fromarray(np.dstack([random_image(rng, "u1", shape) for _ in "RGB"]))
    image.info["dpi"] = (72, 72)
    pixels = rng.random(shape) < one_of(rng, 0, 0.5, 0.9)
    masks = Image.fromarray(pixels), Image.fromarray(pixels * np.uint8(3))
    return image.convert(mode), one_of(rng, None, None, *masks)


@given(generators, modes)
def test_equalize(rng, mode):
    check("equalize", *random_picture(rng, mode))


@given(generators, modes, st.booleans())
def test_autocontrast(rng, mode, preserve_tone):
    image, mask = random_picture(rng, mode)
    cutoff = one_of(rng, 0, None, 2, 60, 20 * rng.random(), (1, 30.5), (-5, 10), (110, -3), (0, 0))
    darkest = int(np.min(image))
    ignore = one_of(rng, None, None, darkest, [darkest, -1], range(100), np.arange(9, 200))
    check("autocontrast", image, cutoff, ignore, mask, preserve_tone)


def test_the_patch_leaves_an_iterator_unread(a):
    image = Image.fromarray(a).convert("RGB")
    expected = ImageOps.autocontrast(image, ignore=iter([100, 101]))
    with patch():
        assert ImageOps.autocontrast(image, ignore=iter([100, 101])) == expected


def test_white_falls_short_as_in_pillow():
    assert pillow.autocontrast(Image.fromarray(np.uint8([[0, 25]]))).getextrema() == (0, 254)


@pytest.mark.parametrize("name", pillow.__all__)
@pytest.mark.parametrize("mode", ["L", "RGB"])
class TestEachMode:
    @pytest.mark.parametrize("size", [(0, 3), (3, 0)])
    def test_no_pixels(self, name, mode, size):
        check(name, Image.new(mode, size))

    def test_a_file_gives_an_image_that_can_be_changed(self, name, mode, a, tmp_path):
        Image.fromarray(a).convert(mode).save(tmp_path / "a.png", dpi=(90, 90))
        with Image.open(tmp_path / "a.png") as image:
            result = getattr(pillow, name)(image)
            assert result == getattr(ImageOps, name)(image)
            assert result.info is not image.info
        result.load()[0, 0] = 1


@pytest.mark.parametrize(
    "call",
    [
        lambda m, image: m.equalize(image.convert("RGBA")),
        lambda m, image: m.equalize(image.convert("1")),
        lambda m, image: m.equalize(image, image.convert("RGB")),
        lambda m, image: m.equalize(image, image.resize((3, 3))),
        lambda m, image: m.autocontrast(image.convert("F")),
        lambda m, image: m.autocontrast(image, [1, 2]),
        lambda m, image: m.autocontrast(image, ignore=256),
        lambda m, image: m.autocontrast(image, ignore=[1.0]),
        lambda m, image: m.autocontrast(image, ignore=np.uint8(1)),
    ],
)
def test_both_refuse(call, a):
    (kind, _), _ = outcome(lambda: call(ImageOps, Image.fromarray(a)))
    with pytest.raises(kind):
        call(pillow, Image.fromarray(a))
