"""`rank.equalize`, beside scikit-image's."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from skimage.filters import rank

from histeq.compat import patch
from histeq.compat.skimage.filters.rank import equalize
from tests.compat.images import NUMBERS, assert_alike, generators, laid_out, one_of, random_image
from tests.compat.outcomes import assert_same, outcome

BOX = np.ones((3, 3), bool)


def check(*args, **kwargs):
    assert_alike(equalize, rank, "equalize", *args, **kwargs)


def random_arguments(rng, axes):
    shape = tuple(rng.integers(1, 40 if axes == 2 else 9, axes).tolist())
    image = rng.integers(0, one_of(rng, 2, 30, 256, 256, 1000, 3000), shape)
    sides = rng.integers(1, 10 if axes == 2 else 5, axes)
    shifts = (rng.integers(0, sides) - sides // 2).tolist()
    names = ("shift_y", "shift_x") if axes == 2 else ("shift_x", "shift_y", "shift_z")
    pixels = rng.random(shape) < rng.random()
    return {
        "image": laid_out(rng, image.astype(one_of(rng, "u1", "u2"))),
        "footprint": one_of(rng, np.ones(sides, "u1"), rng.random(sides) - rng.random()),
        "mask": one_of(rng, None, None, laid_out(rng, pixels), pixels * np.uint8(9)),
        **dict(zip(names, shifts, strict=True) if rng.random() < 0.5 else ()),
    }


@pytest.mark.parametrize("axes", [2, 3])
@given(generators)
def test_random_windows(axes, rng):
    check(**random_arguments(rng, axes))


@given(generators, st.sampled_from(["u1", "u2", "f4", "f8"]))
def test_out_is_filled(rng, dtype):
    arguments = random_arguments(rng, one_of(rng, 2, 2, 3))
    own, theirs = np.ones((2, *arguments["image"].shape), dtype)
    result, _ = outcome(lambda: equalize(out=own, **arguments))
    outcome(lambda: rank.equalize(out=theirs, **arguments))
    assert result is own
    assert_same(own, theirs)


@given(generators, st.sampled_from([*NUMBERS, "f2"]))
def test_other_dtypes_become_bytes(rng, dtype):
    image = random_image(rng, dtype, (9, 11))
    check(image, BOX)
    check(rng.integers(0, 256, image.shape, np.uint8), BOX, mask=image)


def test_unscaled_integers_far_below_zero_wrap():
    check(np.int32([[-65_500, 20, 50, -3]]), BOX)


@pytest.mark.parametrize(
    ("name", "call"),
    [
        ("image", lambda f, a: f(a > 120, BOX)),
        ("image", lambda f, a: f(a[:0], BOX)),
        ("image", lambda f, a: f(a[0], BOX[0])),
        ("footprint", lambda f, a: f(a, BOX[None])),
        ("shift", lambda f, a: f(a, BOX, shift_x=2)),
        ("out", lambda f, a: f(a, BOX, a)),
        ("out", lambda f, a: f(a, BOX, a.astype(np.int32))),
    ],
)
def test_both_refuse(name, call, a):
    (kind, _), _ = outcome(lambda: call(rank.equalize, a))
    with pytest.raises(kind, match=name):
        call(equalize, a)


@pytest.mark.parametrize(
    "call",
    [
        lambda a: rank.equalize(np.broadcast_to(a, a.shape), BOX),
        lambda a: rank.equalize(a, BOX, mask=np.broadcast_to(a, a.shape)),
        lambda a: rank.equalize(a, BOX, mask=np.ones((20, 20), bool)),
        lambda a: rank.equalize(a, BOX, np.zeros_like(a).T),
        lambda a: rank.equalize(a, BOX, a[:]),
        lambda a: rank.equalize(a, BOX, shift_x=True),
        lambda a: rank.equalize(a, BOX, shift_z=True),
        lambda a: rank.equalize(a, np.ones((1, 301)), shift_x=130),
        lambda a: rank.equalize(a, BOX.tolist()),
        lambda a: rank.equalize((a * np.uint16(9)).astype(">u2"), BOX),
    ],
)
def test_the_patch_keeps_the_peers_oddities(call, a):
    expected = outcome(lambda: call(a[:16, :16].copy()))
    with patch():
        assert_same(outcome(lambda: call(a[:16, :16].copy())), expected)
