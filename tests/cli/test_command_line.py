"""The command line: results, batches, messages and metadata."""

import struct
import subprocess
import sys
from pathlib import Path

import cv2
import numpy as np
import pytest
from numpy.testing import assert_array_equal
from PIL import Image, ImageCms, ImageOps
from PIL.ExifTags import GPS, IFD
from PIL.ExifTags import Base as Tag

import histeq
from histeq.cli import _command, main
from tests.cli.helpers import GREY, RGB, RGBA, message_of, names, opened, run

SRGB = ImageCms.ImageCmsProfile(ImageCms.createProfile("sRGB")).tobytes()


def test_equalize_agrees_with_opencv_and_prints_nothing():
    assert run("equalize grey.bmp -o out.bmp").output == ""
    assert_array_equal(opened("out.bmp").convert("L"), cv2.equalizeHist(GREY))


COMMANDS = {
    "local --window 5 --method tree": lambda image: histeq.equalize_local(image, 5),
    "local --window 3,8 --rule cdf-floor --border keep --clip-limit 9": lambda image: (
        histeq.equalize_local(image, (3, 8), rule="cdf-floor", border="keep", clip_limit=9)
    ),
    "clahe": histeq.clahe,
    "log --gain 3 --no-from-min": lambda image: histeq.log_enhance(image, 3, from_min=False),
    "exp": histeq.exp_enhance,
    "gamma --exponent 0.5": lambda image: histeq.gamma(image, 0.5),
    "stretch": histeq.stretch,
    "stretch --source 70,120 --target 200,9 --outside 0,255": lambda image: histeq.stretch(
        image, (70, 120), (200, 9), outside=(0, 255)
    ),
    "piecewise --points 80,20 --points 99,200": lambda image: histeq.piecewise(
        image, [(80, 20), (99, 200)]
    ),
    "match --reference grey.bmp --reference rgb.png --rule cdf": lambda image: histeq.match(
        image, [GREY, RGB], rule="cdf"
    ),
    "transfer --reference grey.bmp --space lab --keep-detail 1": lambda image: (
        histeq.transfer_color(image, GREY, space="lab", keep_detail=1)
    ),
    "threshold": lambda image: np.dstack([histeq.threshold(image), image[..., 3]]),
    "threshold --level 99": lambda image: np.dstack([histeq.threshold(image, 99), image[..., 3]]),
    "segment --classes 6 --spread": lambda image: np.dstack(
        [histeq.segment(image, 6) * 51, image[..., 3]]
    ),
    "equalize --edges --strength 0.5": lambda image: histeq.equalize(
        image, mask=histeq.edge_mask(image), strength=histeq.edge_mask(image) / 2
    ),
    "clahe --tiles 2,3 --clip-limit inf --bins 64 --color hsv": lambda image: histeq.clahe(
        image, (2, 3), None, bins=64, color="hsv"
    ),
}


@pytest.mark.parametrize("command", COMMANDS)
def test_commands_are_the_python_functions(command):
    assert run(f"{command} rgba.png -o out.png").output == ""
    assert_array_equal(opened("out.png"), COMMANDS[command](RGBA))


@pytest.mark.parametrize(
    "command",
    [
        "local",
        "local --window 0",
        "local --window nan",
        "clahe --tiles -1",
        "clahe --clip-limit nan",
    ],
)
def test_a_bad_window_grid_or_limit_is_wrong_usage(command):
    option = command.split()[1] if " " in command else "--window"
    assert option in message_of(f"{command} rgb.png -o out.png", 2)


def test_points_out_of_order_are_wrong_usage():
    assert "--points must" in message_of("piecewise rgb.png -o a.png --points 9,9 --points 1,1", 2)


def test_a_missing_reference_is_named():
    assert "gone.png: No such file" in message_of("match rgb.png -o a.png --reference gone.png", 1)


def test_advise():
    histeq.write("bright.png", GREY // 2 + 180)
    dull, bright = run("advise grey.bmp bright.png").stdout.splitlines()
    assert dull.startswith("grey.bmp: suitable.")
    assert bright.startswith("bright.png: not suitable.")
    assert "keep_brightness" not in bright


def test_clahe_warns_of_twelve_bits():
    histeq.write("cells.tif", GREY.astype(np.uint16) * 16)
    assert "give --value-range 0,4095" in message_of("clahe cells.tif -o out.tif", 0)


@pytest.mark.parametrize(
    ("options", "arguments"),
    [
        ("--rule below", {"rule": "below"}),
        ("--clip-limit 1.5", {"clip_limit": 1.5}),
        ("--keep-brightness", {"keep_brightness": True}),
        ("--color hsl", {"color": "hsl"}),
        ("--value-range 20,200", {"value_range": (20, 200)}),
        ("--value-range image", {"value_range": "image"}),
        ("--strength 0.5", {"strength": 0.5}),
        ("--color channels --no-alpha", {"color": "channels", "alpha": False}),
    ],
)
def test_options_are_the_python_arguments(options, arguments):
    run(f"equalize rgba.png -o out.png {options}")
    assert_array_equal(opened("out.png"), histeq.equalize(RGBA, **arguments))
    assert not np.array_equal(opened("out.png"), histeq.equalize(RGBA))


def test_depth_is_kept():
    Image.fromarray(GREY.astype(np.uint16) * 16).save("deep.tif")
    run("equalize deep.tif -o out.png --value-range 0,4095")
    assert np.asarray(opened("out.png")).max() == 4095


@pytest.mark.parametrize(
    ("option", "weights"),
    [("", (0.299, 0.587, 0.114)), ("--weights bt709", (0.2126, 0.7152, 0.0722))],
)
def test_gray_keeps_alpha(option, weights):
    run(f"gray rgba.png -o out.png {option}")
    result = np.asarray(opened("out.png"))
    assert np.abs(result[..., 0] - RGB @ weights).max() < 0.51
    assert_array_equal(result[..., 1], RGBA[..., 3])


@pytest.mark.parametrize(
    ("arguments", "expected"),
    [
        ("grey.bmp rgb.png -o new/out", ["grey.bmp", "rgb.png"]),
        ("grey.bmp rgb.png -o new/out --format TIF", ["grey.tif", "rgb.tif"]),
        ("grey.bmp -o new/out", ["grey.bmp"]),
        ("grey.bmp -o new/out/ --format jpg", ["grey.jpg"]),
    ],
)
def test_folders_are_created_and_names_kept(arguments, expected):
    run(f"equalize {arguments}")
    assert names("new/out") == expected
    for path in Path("new/out").iterdir():
        assert opened(path).format == Image.registered_extensions()[path.suffix]


def test_only_force_replaces_a_file():
    before = Path("grey.bmp").read_bytes()
    assert "--force" in message_of("equalize grey.bmp -o grey.bmp", 1)
    assert Path("grey.bmp").read_bytes() == before
    run("equalize grey.bmp -o grey.bmp --force")
    assert_array_equal(opened("grey.bmp").convert("L"), cv2.equalizeHist(GREY))


def test_bad_files_are_named_and_the_rest_are_done():
    Path("cut.bmp").write_bytes(Path("grey.bmp").read_bytes()[:-1])
    Path("cut.png").write_bytes(Path("rgb.png").read_bytes()[:200])
    Path("text.png").write_text("Dear reader")
    Path("folder.png").mkdir()
    bad = ["cut.bmp", "cut.png", "text.png", "missing.png", "folder.png"]
    result = run(f"equalize {' '.join(bad)} rgb.png -o out", 1)
    assert [line.split(": ")[1] for line in result.stderr.splitlines()] == bad
    assert names("out") == ["rgb.png"]


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("rgba.png -o out.jpg", "rgba.png: cannot write alpha as JPEG"),
        ("rgb.png -o missing/out.png", "out.png: "),
        ("missing.png -o out/", "missing.png: "),
    ],
)
def test_a_failure_leaves_nothing_behind(arguments, cause):
    before = names()
    assert cause in message_of(f"equalize {arguments}", 1)
    assert names() == before


@pytest.mark.skipif(sys.platform == "win32", reason="needs symbolic links")
def test_two_names_for_one_output_do_not_overwrite_each_other(monkeypatch):
    Path("out").mkdir()
    Path("out/rgba.png").symlink_to("rgb.png")
    assert "both" in message_of("equalize rgb.png rgba.png -o out --force", 2)
    # As where the file system ignores case, which shows only once the first file is written.
    monkeypatch.setattr(_command, "check_distinct", lambda *_: None)
    assert "another input" in message_of("equalize rgb.png rgba.png -o out --force", 1)
    assert opened("out/rgb.png").mode == "RGB"


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("sharpen rgb.png", "sharpen"),
        ("equalize rgb.png", "--output"),
        ("equalize -o out.png", "INPUT"),
        ("equalize rgb.png -o ''", "no name"),
        ("equalize rgb.png -o out.xyz", "xyz"),
        ("equalize rgb.png -o out --format xyz", "--format"),
        ("equalize rgb.png -o out.png --format jpg", "contradicts"),
        ("equalize rgb.png grey.bmp -o out.png", "need a folder"),
        ("equalize rgb.png other/rgb.png -o out --force", "both"),
        ("equalize rgb.png rgb.bmp -o out --format tif", "both"),
        ("equalize rgb.png -o out.png --rule best", "--rule"),
        *((f"equalize rgb.png -o out --clip-limit {v}", "--clip-limit") for v in (0, -1, "nan")),
        *((f"equalize rgb.png -o out --strength {v}", "--strength") for v in (2, "nan", "x")),
        *((f"equalize rgb.png -o out --value-range {v}", "--value-range") for v in ("9,1", "9")),
        ("equalize rgb.png -o out --value-range 0,inf", "--value-range"),
    ],
)
def test_wrong_usage_is_one_line_and_writes_nothing(line, cause):
    before = names()
    assert cause in message_of(line, 2)
    assert names() == before


def test_a_warning_is_one_line_for_each_file():
    data = bytearray(Path("grey.bmp").read_bytes())
    struct.pack_into("<I", data, 46, 100)  # The number of palette entries.
    for name in ("a.bmp", "b.bmp"):
        Path(name).write_bytes(data)
    lines = run("equalize a.bmp b.bmp -o out").stderr.splitlines()
    assert [line.split(" of ")[0] for line in lines] == [
        f"histeq: {name}: warning: {(GREY >= 100).sum()}" for name in ("a.bmp", "b.bmp")
    ]


def test_an_interruption_is_a_message(monkeypatch):
    def interrupt(*args, **kwargs):
        raise KeyboardInterrupt

    monkeypatch.setattr(histeq.fit, "equalize", interrupt)
    assert run("equalize rgb.png -o out.png", 1).stderr.strip() == "histeq: interrupted"


@pytest.mark.parametrize("command", ["", *main.commands])
def test_help_shows_an_example(command):
    assert f"Example: histeq {command}" in run(f"{command} --help").stdout


def test_no_arguments_show_the_commands():
    assert "equalize" in run("", 2).stderr


def test_info_describes_files():
    Image.fromarray(RGB).save("a.jpg", dpi=(300, 150), icc_profile=SRGB)
    assert run("info a.jpg missing.png rgba.png", 1).stdout.splitlines() == [
        "a.jpg: JPEG, 24 x 16, RGB, uint8, 300 x 150 dpi, ICC profile",
        "rgba.png: PNG, 24 x 16, RGBA, uint8",
    ]


def test_info_alone_through_python_m():
    output = subprocess.check_output([sys.executable, "-m", "histeq", "info"], text=True)
    facts = dict(line.split(": ") for line in output.splitlines())
    assert facts["version"] == histeq.__version__
    assert {"simd", "threads"} <= set(facts)


def save_photo(path):
    """Save a photograph that was taken sideways."""
    exif = Image.Exif()
    exif[Tag.Orientation] = 6
    exif[Tag.Artist] = "Ada"
    exif[IFD.Exif] = {Tag.DateTimeOriginal: "2020:01:02 03:04:05"}
    exif[IFD.GPSInfo] = {GPS.GPSLatitudeRef: "N"}
    Image.fromarray(RGB).save(path, exif=exif.tobytes(), icc_profile=SRGB, dpi=(300, 150))


@pytest.mark.parametrize("source", ["jpg", "png", "tif"])
@pytest.mark.parametrize("target", ["jpg", "png", "tif", "webp"])
def test_upright_exactly_once_and_metadata_kept(source, target):
    save_photo(f"photo.{source}")
    assert run(f"equalize photo.{source} -o out.{target} --strength 0").output == ""
    upright = np.rot90(opened("photo.jpg") if source == "jpg" else RGB, -1)

    with Image.open(f"out.{target}") as result:
        exif = result.getexif()
        assert Tag.Orientation not in exif
        assert exif[Tag.Artist] == "Ada"
        assert exif.get_ifd(IFD.Exif)[Tag.DateTimeOriginal] == "2020:01:02 03:04:05"
        assert exif.get_ifd(IFD.GPSInfo)[GPS.GPSLatitudeRef] == "N"
        assert (Tag.StripOffsets in exif) == (target == "tif")
        assert result.info["icc_profile"] == SRGB
        if target != "webp":
            assert result.info["dpi"] == pytest.approx((150, 300), abs=0.1)
        shown = np.asarray(ImageOps.exif_transpose(result), int)
    assert np.abs(shown - upright).mean() <= (4 if target == "jpg" else 0)


def test_profile_and_resolution_pass_through_bmp():
    save_photo("photo.png")
    run("equalize photo.png -o out.bmp --strength 0")
    assert_array_equal(cv2.imread("out.bmp")[..., ::-1], np.rot90(RGB, -1))
    assert opened("out.bmp").info["dpi"] == pytest.approx((150, 300), abs=0.1)
    data = Path("out.bmp").read_bytes()
    offset, size = struct.unpack_from("<II", data, 126)
    assert data[14 + offset :][:size] == SRGB

    run("equalize out.bmp -o back.png")
    assert opened("back.png").info["icc_profile"] == SRGB
    assert opened("back.png").info["dpi"] == pytest.approx((150, 300), abs=0.1)

    Path("cut.bmp").write_bytes(data[:-1])
    assert "ICC profile" in message_of("info cut.bmp", 1)


def test_a_profile_is_kept_only_for_its_own_color_space():
    grey_profile, cmyk_profile = (SRGB[:16] + space + SRGB[20:] for space in (b"GRAY", b"CMYK"))
    Image.fromarray(RGB).save("a.png", icc_profile=SRGB)
    Image.fromarray(GREY).save("b.png", icc_profile=grey_profile)
    Image.fromarray(RGB).convert("CMYK").save("c.jpg", icc_profile=cmyk_profile)
    run("gray a.png b.png -o out")
    run("equalize c.jpg -o out")
    profiles = [opened(f"out/{name}").info.get("icc_profile") for name in names("out")]
    assert profiles == [None, grey_profile, None]


@pytest.mark.parametrize("source", ["jpg", "tif", "webp"])
def test_no_resolution_is_made_up(source):
    exif = Image.Exif()
    exif[Tag.Artist] = "Ada"
    Image.fromarray(RGB).save(f"a.{source}", exif=exif)
    run(f"equalize a.{source} -o out.png")
    assert "dpi" not in opened("out.png").info


@pytest.mark.parametrize(
    ("alpha", "expected"),
    [
        (np.uint16([0, 1, 257 * 100, 65535]), [0, 1, 100, 255]),
        (np.float32([0, 1e-6, 0.4, 1]), [0, 1, 102, 255]),
    ],
)
@pytest.mark.parametrize(("flag", "labels"), [("", [0, 0, 1, 1]), ("--spread", [0, 0, 255, 255])])
def test_labels_get_alpha_of_their_own_depth(alpha, expected, flag, labels):
    np.save("in.npy", np.dstack([alpha[[1, 1, 3, 3]], alpha]))
    run(f"segment in.npy --classes 2 {flag} -o out.npy")
    assert_array_equal(np.load("out.npy"), np.dstack([labels, expected]).astype("u1"), strict=True)


def test_a_reference_may_have_four_channels_of_data():
    histeq.write("other.png", RGBA // 2)
    run("match rgba.png --reference other.png --no-alpha -o out.png")
    assert_array_equal(histeq.read("out.png"), histeq.match(RGBA, RGBA // 2, alpha=False))


def test_points_may_lie_beyond_16_bits():
    image = np.uint32([[0, 100_000, 300_000]])
    np.save("in.npy", image)
    run("piecewise in.npy --points 100000,200000 -o out.npy")
    assert_array_equal(np.load("out.npy"), histeq.piecewise(image, [(100_000, 200_000)]))


def test_a_long_window_is_judged_by_the_real_image():
    image = np.tile(GREY, 150)[:2]
    histeq.write("wide.png", image)
    run("local wide.png --window 3,5001 --border reflect -o out.png")
    expected = histeq.equalize_local(image, (3, 5001), border="reflect")
    assert_array_equal(histeq.read("out.png"), expected)


def test_two_spellings_of_one_output_are_wrong_usage():
    Path("d").mkdir()
    assert "both" in message_of("equalize rgb.png -o a.png --compare d/../a.png", 2)
