"""Folders, patterns, standard streams, masks and limits."""

import io
import os
import shutil
import sys
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_array_equal
from PIL import Image

import histeq
from tests.cli.helpers import GREY, RGB, RGBA, message_of, names, opened, run

LEFT = np.broadcast_to(np.arange(24) < 9, (16, 24))


@pytest.fixture
def album():
    Path("my [2020]/deeper").mkdir(parents=True)
    for name in ("A.PNG", "b c.png", "写真.Png", "[x].png", "x.png", ".hidden.png", "deeper/d.png"):
        shutil.copy("rgb.png", f"my [2020]/{name}")
    Path("my [2020]/notes.txt").write_text("Dear reader")


@pytest.mark.usefixtures("album")
@pytest.mark.parametrize(
    ("argument", "expected"),
    [
        ("my [2020]", ["A.PNG", "[x].png", "b c.png", "x.png", "写真.Png"]),
        ("my [2020]/*.png", ["A.PNG", "[x].png", "b c.png", "x.png", "写真.Png"]),
        ("MY*/?.png", ["A.PNG", "x.png"]),
        ("**/[ad].png", ["A.PNG", "d.png"]),
        ("my [2020]/[x].png", ["[x].png"]),
    ],
)
def test_folders_and_patterns(argument, expected):
    assert run(f"equalize '{argument}' -o out").output == ""
    assert names("out") == expected
    assert_array_equal(opened(f"out/{expected[-1]}"), histeq.equalize(RGB))


def test_an_absolute_pattern(tmp_path):
    run(f"equalize '{tmp_path / 'RGB*'}' -o out")
    assert names("out") == ["rgb.png", "rgba.png"]


def test_finding_nothing_fails_and_the_rest_are_done():
    Path("empty").mkdir()
    assert run("equalize '*.gif' empty rgb.png -o out", 1).stderr.splitlines() == [
        "histeq: *.gif: no file matches the pattern",
        "histeq: empty: the folder holds no images",
    ]
    assert names("out") == ["rgb.png"]


@pytest.mark.parametrize(
    ("options", "format"), [("", "PNG"), ("--format bmp", "BMP"), ("--together", "PNG")]
)
def test_from_standard_input_to_standard_output(options, format):
    result = run(f"equalize - -o - {options}", input=Path("rgb.png").read_bytes())
    written = opened(io.BytesIO(result.stdout_bytes))
    assert written.format == format
    assert_array_equal(written, histeq.equalize(RGB))


def test_a_file_that_is_named_like_the_standard_streams():
    shutil.copy("rgb.png", "-")
    assert run("info ./-").stdout.startswith("./-: PNG")


def test_empty_standard_input_is_named():
    assert "standard input: " in message_of("equalize - -o out.png", 1, input=b"")


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("equalize - -o out", "no name to keep"),
        ("equalize rgb.png rgba.png -o -", "need a folder"),
        ("equalize - -o out.png --mask -", "only once"),
        ("equalize rgb.png -o - --save-mapping -", "both"),
    ],
)
def test_a_stream_serves_once(line, cause):
    assert cause in message_of(line, 2, input=Path("rgb.png").read_bytes())


@pytest.mark.parametrize(
    ("command", "function"),
    [
        ("equalize", histeq.equalize),
        ("clahe", histeq.clahe),
        ("threshold", histeq.threshold),
        ("local --window 5", lambda image, mask: histeq.equalize_local(image, 5, mask=mask)),
        (
            "equalize --edges",
            lambda image, mask: histeq.equalize(
                image, mask=histeq.edge_mask(image) * mask, strength=histeq.edge_mask(image)
            ),
        ),
    ],
)
def test_mask(command, function):
    Image.fromarray(LEFT).save("mask.png")
    run(f"{command} rgb.png -o out.png --mask mask.png")
    assert_array_equal(opened("out.png"), function(RGB, mask=LEFT))


def test_a_mask_is_what_is_neither_black_nor_transparent():
    painted = np.zeros_like(RGBA)
    painted[:, :12, 2], painted[:, :9, 3], painted[:, 20:, 3] = 1, 255, 255
    histeq.write("mask.png", painted)
    run("equalize rgb.png -o out.png --mask mask.png")
    assert_array_equal(opened("out.png"), histeq.equalize(RGB, mask=LEFT))


@pytest.mark.parametrize("together", ["", "--together"])
@pytest.mark.parametrize(
    ("command", "function"), [("match", histeq.match), ("transfer", histeq.transfer_color)]
)
def test_reference_mask(command, function, together):
    Image.fromarray(LEFT).save("mask.png")
    run(f"{command} rgb.png -o out.png --reference grey.bmp --reference-mask mask.png {together}")
    assert_array_equal(opened("out.png"), function(RGB, GREY, reference_mask=LEFT))


def test_a_mask_of_another_size_is_named():
    histeq.write("mask.png", GREY[:5])
    message = message_of("equalize rgb.png -o out.png --mask mask.png", 1)
    assert message == "histeq: rgb.png: --mask is 24 x 5, but the image is 24 x 16"


@pytest.mark.parametrize("command", ["equalize -o out", "info", "histogram", "advise"])
@pytest.mark.parametrize("name", ["grey.bmp", "rgb.png"])
def test_max_pixels(command, name):
    assert "--max-pixels" in message_of(f"{command} {name} --max-pixels 383", 1)
    run(f"{command} {name} --max-pixels 384")


def test_quality():
    run("equalize rgb.png -o out.jpg --quality 30")
    Image.fromarray(RGB).save("expected.jpg", quality=30)
    assert opened("out.jpg").quantization == opened("expected.jpg").quantization


@pytest.mark.skipif(sys.platform == "win32", reason="needs symbolic links")
def test_a_pattern_does_not_follow_links_in_circles():
    Path("loop").symlink_to(".")
    assert run("info '**/*.bmp'").stdout.count("\n") == 1


@pytest.mark.skipif(os.name != "posix", reason="needs /dev/fd")
@pytest.mark.parametrize(
    ("options", "output"), [("-o out.bmp", "out.bmp"), ("--together -o out --format bmp", "out/*")]
)
def test_a_pipe_is_read_only_once(options, output):
    source, sink = os.pipe()
    os.write(sink, Path("grey.bmp").read_bytes())
    os.close(sink)
    run(f"equalize /dev/fd/{source} {options}")
    os.close(source)
    assert_array_equal(histeq.read(*Path().glob(output)), histeq.equalize(GREY))


def test_a_photograph_with_a_preview_is_a_jpeg():
    photo = Image.fromarray(RGB)
    photo.save("a.jpg", "MPO", save_all=True, append_images=[photo.resize((6, 4))])
    assert run("info a.jpg").stdout.startswith("a.jpg: JPEG, 24 x 16")
    assert opened(io.BytesIO(run("equalize a.jpg -o -").stdout_bytes)).format == "JPEG"
