"""From a palette BMP to a BMP."""

import struct
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_array_equal
from PIL import Image

import histeq
from histeq import bmp
from tests.cli.helpers import GREY, RGB, message_of, opened, run

# Used unevenly, and the last entry not at all.
INDICES = ((GREY - 60.0) ** 2 // 170).astype(np.uint8)
COLORS = RGB.reshape(-1, 3)[:40]
GREYS = COLORS[:, [0, 0, 0]]


def save_indexed(palette, entries=None):
    image = Image.fromarray(INDICES)
    image.putpalette(palette.tobytes())
    image.save("in.bmp", dpi=(300, 300))
    if entries:
        data = bytearray(Path("in.bmp").read_bytes())
        struct.pack_into("<I", data, 46, entries)
        Path("in.bmp").write_bytes(data)


def assert_same_as_through_pixels(command):
    run(f"{command} in.bmp -o out.bmp")
    run(f"{command} in.bmp -o out.png")
    assert_array_equal(opened("out.bmp").convert("RGB"), opened("out.png").convert("RGB"))


@pytest.mark.parametrize("palette", [COLORS, GREYS], ids=["colour", "grey"])
@pytest.mark.parametrize(
    "command",
    [
        "equalize",
        "equalize --strength 0.3 --mask mask.png",
        "equalize --together",
        "stretch --value-range image",
        "match --reference rgb.png",
        "gray",
        "threshold",
        "threshold --color channels --mask mask.png",
        "segment --spread --value-range image",
    ],
)
def test_only_the_palette_changes(command, palette):
    save_indexed(palette)
    Image.fromarray(GREY > 110).save("mask.png")
    assert_same_as_through_pixels(command)
    assert_array_equal(bmp.read_indexed("out.bmp")[0], INDICES)
    assert opened("out.bmp").info["dpi"] == pytest.approx((300, 300), abs=0.1)


def test_entries_weigh_as_often_as_they_are_used():
    save_indexed(COLORS)
    run("transfer in.bmp -o out.bmp --reference grey.bmp")
    mapping = histeq.fit.transfer_color(COLORS[INDICES], GREY)
    assert_array_equal(bmp.read_indexed("out.bmp")[1], mapping(COLORS[None])[0])


@pytest.mark.parametrize(
    "command",
    [
        "equalize --edges",
        "clahe",
        "local --window 3",
        "transfer --reference rgb.png --keep-detail 1",
    ],
)
def test_what_varies_by_position_writes_pixels(command):
    save_indexed(COLORS)
    assert_same_as_through_pixels(command)
    assert opened("out.bmp").mode == "RGB"


@pytest.mark.parametrize(("policy", "value"), [("black", 0), ("white", 255)])
def test_the_palette_grows_to_cover_undefined_indices(policy, value):
    save_indexed(COLORS, entries=20)
    assert run(f"equalize in.bmp -o out.bmp --undefined {policy}").output == ""
    indices, palette = bmp.read_indexed("out.bmp")
    assert_array_equal(indices, INDICES)
    image = np.where(INDICES[..., None] < 20, COLORS[INDICES], value).astype(np.uint8)
    assert_array_equal(palette[indices], histeq.equalize(image))


def test_ignored_indices_count_nowhere_and_stay_undefined():
    save_indexed(COLORS, entries=20)
    assert run("equalize in.bmp -o out.bmp --undefined ignore").output == ""
    indices, palette = bmp.read_indexed("out.bmp")
    assert_array_equal(indices, INDICES)
    curve = histeq.fit.equalize(COLORS[INDICES], mask=INDICES < 20)
    assert_array_equal(palette, curve(COLORS[None, :20])[0])


def test_a_threshold_does_not_count_ignored_indices():
    save_indexed(COLORS, entries=20)
    run("threshold in.bmp -o out.bmp --undefined ignore")
    defined = INDICES < 20
    expected = histeq.threshold(COLORS[INDICES], mask=defined)
    assert_array_equal(bmp.read("out.bmp", undefined="black")[defined], expected[defined])


def test_undefined_indices_can_be_an_error():
    save_indexed(COLORS, entries=20)
    assert "in.bmp: " in message_of("equalize in.bmp -o out.bmp --undefined error", 1)


def test_every_good_file_of_the_suite(test_data):
    folder = test_data / "bmpsuite" / "g"
    run(f"equalize '{folder}' -o out")
    for path in folder.glob("*.bmp"):
        result, expected = histeq.read(f"out/{path.name}"), histeq.equalize(histeq.read(path))
        assert_array_equal(*np.broadcast_arrays(np.atleast_3d(result), np.atleast_3d(expected)))
        assert bmp.info(f"out/{path.name}").indexed == bmp.info(path).indexed


def test_the_range_of_a_saved_mapping_is_not_sought_in_unused_entries():
    save_indexed(np.vstack([COLORS, np.uint8([[0, 0, 0], [255, 255, 255]])]))
    run("transfer --reference grey.bmp --together rgb.png -o fitted.png --save-mapping look.json")
    assert_same_as_through_pixels("apply --mapping look.json --value-range image")
    assert_array_equal(bmp.read_indexed("out.bmp")[0], INDICES)
