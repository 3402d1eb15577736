"""The BMP codec against files built by hand, Pillow, OpenCV and BMP Suite."""

import contextlib
import io
import json
import struct
import tracemalloc
import warnings
from fractions import Fraction

import cv2
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_array_equal
from PIL import Image

import histeq

RGB565 = (0xF800, 0x7E0, 0x1F)
BGRA = (0xFF0000, 0xFF00, 0xFF, 0xFF000000)


def bmp(rows, bits, *, palette=(), masks=(), header=40, top_down=False, gap=0, **fields):
    """Build a file from rows of stored bytes, top row first. Fields override the header's."""
    tail = struct.pack(f"<{len(masks)}I", *masks).ljust(header - 40, b"\0")
    tail += b"".join(bytes([blue, green, red, 0]) for red, green, blue in palette) + bytes(gap)
    ordered = rows if top_down else rows[::-1]
    pixels = b"".join(bytes(row) + b"\xaa" * (-len(row) % 4) for row in ordered)
    values = {
        "file_size": 54 + len(tail) + len(pixels),
        "offset": 54 + len(tail),
        "header_size": header,
        "width": len(rows[0]) * 8 // bits,
        "height": -len(rows) if top_down else len(rows),
        "planes": 1,
        "depth": bits,
        "compression": 3 if masks else 0,
        "colors": len(palette),
    }
    return struct.pack("<2sI4xIIiiHHI12xI4x", b"BM", *(values | fields).values()) + tail + pixels


def read(data, **options):
    return histeq.read(io.BytesIO(data), **options)


def written(image):
    file = io.BytesIO()
    histeq.write(file, image, format="bmp")
    return file.getvalue()


def noise(*shape, seed=0):
    return np.random.default_rng(seed).integers(0, 256, shape, np.uint8)


def greys(*levels):
    return [(level,) * 3 for level in levels]


sides = st.integers(1, 9)
seeds = st.integers(0, 2**32 - 1)
headers = st.sampled_from([40, 52, 56, 108, 124])
SAMPLES = {
    "palette": bmp([[0, 1, 1], [1, 0, 1]], 8, palette=[(1, 2, 3), (4, 5, 6)]),
    "565": bmp([bytes(6)] * 2, 16, masks=RGB565),
    "24": bmp([bytes(9)] * 2, 24, top_down=True),
    "alpha": bmp([bytes(8)] * 2, 32, masks=BGRA, header=124),
}


@given(sides, sides, seeds, headers, st.booleans(), st.sampled_from([24, 32]), st.integers(0, 7))
def test_true_color(height, width, seed, header, top_down, bits, gap):
    stored = noise(height, width, bits // 8, seed=seed)
    data = bmp(stored.reshape(height, -1), bits, header=header, top_down=top_down, gap=gap)
    assert_array_equal(read(data), stored[..., 2::-1], strict=True)


@given(sides, sides, seeds, headers, st.booleans(), st.integers(1, 300))
def test_color_palette(height, width, seed, header, top_down, colors):
    palette = noise(colors, 3, seed=seed)
    palette[0] = 1, 2, 3
    indices = (noise(height, width, seed=seed).astype(int) % colors).astype(np.uint8)
    data = bmp(indices, 8, palette=palette, header=header, top_down=top_down)
    assert_array_equal(read(data), palette[indices], strict=True)


@given(st.data(), st.sampled_from([16, 32]), st.sampled_from([3, 4]))
def test_any_bit_fields_are_scaled_exactly(data, bits, channels):
    count = channels + 1
    edges = sorted(data.draw(st.sets(st.integers(0, bits), min_size=count, max_size=count)))
    masks = data.draw(st.permutations([2 ** edges[i + 1] - 2 ** edges[i] for i in range(channels)]))
    values = data.draw(st.lists(st.integers(0, 2**bits - 1), min_size=1, max_size=5))
    row = b"".join(value.to_bytes(bits // 8, "little") for value in values)

    expected = [[round(Fraction(255 * (value & mask), mask)) for mask in masks] for value in values]
    file = bmp([row], bits, masks=masks, compression=6 if channels == 4 else 3)
    assert read(file).tolist() == [expected]


@pytest.mark.parametrize("masks", [RGB565, ()])
def test_16_bit_white_is_white(masks):
    assert read(bmp([b"\xff\xff"], 16, masks=masks)).tolist() == [[[255, 255, 255]]]


@pytest.mark.parametrize("header", [40, 124])
def test_32_bits_with_a_zero_fourth_byte_are_opaque(header):
    assert read(bmp([[1, 2, 3, 0]], 32, header=header)).tolist() == [[[3, 2, 1]]]


def test_black_and_white_palette():
    assert read(bmp([[0, 1, 1, 0]], 8, palette=greys(0, 255))).tolist() == [[0, 255, 255, 0]]


def test_grey_palette_gives_its_greys_and_not_the_indices():
    indices = noise(5, 7)
    data = bmp(indices, 8, palette=greys(*range(255, -1, -1)), colors=0)
    assert_array_equal(read(data), 255 - indices, strict=True)


@pytest.mark.parametrize("stated_colors", [2, 0, 256])
def test_indices_past_the_palette_are_black_and_counted(stated_colors):
    data = bmp([[0, 2, 1], [255, 1, 9]], 8, palette=greys(10, 20), colors=stated_colors)
    with pytest.warns(UserWarning, match="3 of 6 pixels point past the palette") as caught:
        assert read(data).tolist() == [[10, 0, 20], [0, 20, 0]]
    assert [warning.filename for warning in caught] == [__file__]


@pytest.mark.parametrize("file_size", [0, 7, 2**32 - 1])
def test_wrong_size_stray_bytes_and_capital_suffix(tmp_path, file_size):
    path = tmp_path / "PHOTO.BMP"
    path.write_bytes(bmp([[1, 2, 3], [4, 5, 6]], 24, file_size=file_size) + b"stray")
    assert histeq.read(path).tolist() == [[[3, 2, 1]], [[6, 5, 4]]]


@pytest.mark.parametrize("top_down", [False, True])
def test_a_file_of_several_strips(top_down):
    image = noise(700, 333, 3)
    assert_array_equal(read(bmp(image[..., ::-1].reshape(700, -1), 24, top_down=top_down)), image)
    assert_array_equal(Image.open(io.BytesIO(written(image))), image)


@pytest.mark.parametrize("data", SAMPLES.values(), ids=SAMPLES)
def test_truncation_at_every_length(data):
    assert read(data).shape[0] == 2
    for length in range(2, len(data)):
        with pytest.raises(histeq.FormatError, match="truncated BMP"):
            read(data[:length])


@pytest.mark.parametrize(
    ("fields", "cause"),
    [
        ({"header_size": 12}, "OS/2"),
        ({"header_size": 64}, "OS/2"),
        ({"depth": 1}, "1-bit"),
        ({"depth": 2}, "2-bit"),
        ({"depth": 4}, "4-bit"),
        ({"depth": 64}, "64-bit"),
        ({"depth": 8, "compression": 1}, "RLE8"),
        ({"depth": 4, "compression": 2}, "RLE4"),
        ({"depth": 0, "compression": 4}, "JPEG"),
        ({"depth": 0, "compression": 5}, "PNG"),
        ({"compression": 11}, "CMYK"),
        ({"compression": 99}, "unknown compression"),
        ({"header_size": 2**32 - 1}, "no header"),
        ({"depth": 7}, "bits per pixel"),
        ({"planes": 3}, "planes"),
        ({"width": 0}, "width or the height"),
        ({"width": -1}, "width or the height"),
        ({"height": 0}, "width or the height"),
        ({"height": -(2**31)}, "too large"),
        ({"width": 2**31 - 1, "height": 2**31 - 1}, "too large"),
        ({"offset": 53}, "inside the header"),
        ({"offset": 2**32 - 1}, "more pixels than the file holds"),
        ({"depth": 8}, "palette is missing"),
        ({"masks": (0, 0, 0)}, "bit fields"),
        ({"masks": (0b101, 0xF0, 0xF00)}, "bit fields"),
        ({"masks": (0xFF, 0xFF, 0xF00)}, "bit fields"),
        ({"masks": BGRA[:3], "depth": 16}, "bit fields"),
        ({"masks": BGRA[:3], "depth": 24}, "bit fields"),
    ],
)
def test_refusals_name_their_cause(fields, cause):
    with pytest.raises(histeq.FormatError, match=cause):
        read(bmp([bytes(8)], 32, **fields))


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (bmp([bytes(3)], 24, width=30000, height=30000), "more pixels than the file holds"),
        (bmp([bytes(1000)] * 1000, 8, palette=[(1, 2, 3)]), "max_pixels"),
    ],
    ids=["file", "limit"],
)
def test_oversized_images_are_refused_before_allocation(data, cause):
    tracemalloc.start()
    try:
        with pytest.raises(histeq.FormatError, match=cause):
            read(data, max_pixels=999_999)
        assert tracemalloc.get_traced_memory()[1] < 100_000
    finally:
        tracemalloc.stop()


@given(st.sampled_from(list(SAMPLES.values())), st.data())
def test_a_damaged_header_is_refused_or_obeyed(sample, data):
    damaged = bytearray(sample)
    for _ in range(3):
        damaged[data.draw(st.integers(2, 69))] = data.draw(st.integers(0, 255))
    width, height = struct.unpack_from("<ii", damaged, 18)
    with contextlib.suppress(histeq.FormatError), warnings.catch_warnings(action="ignore"):
        assert read(damaged).shape[:2] == (abs(height), width)


@given(sides, sides, seeds, st.sampled_from([(), (3,), (4,)]))
def test_pillow_and_opencv_read_what_is_written(height, width, seed, channels):
    image = noise(height, width, *channels, seed=seed)
    data = written(image)
    from_opencv = cv2.imdecode(np.frombuffer(data, np.uint8), cv2.IMREAD_UNCHANGED)
    if channels:
        from_opencv = from_opencv[..., [2, 1, 0, 3][: channels[0]]]
    assert_array_equal(from_opencv, image, strict=True)
    assert_array_equal(np.asarray(Image.open(io.BytesIO(data))), image, strict=True)
    assert_array_equal(read(data), image, strict=True)
    assert struct.unpack_from("<I", data, 2) == (len(data),)


def test_fully_transparent_rgba_survives():
    image = noise(3, 5, 4)
    image[..., 3] = 0
    assert_array_equal(read(written(image)), image)


def test_a_file_above_4_gib_is_refused():
    with pytest.raises(histeq.FormatError, match="too large for BMP"):
        written(np.broadcast_to(np.uint8(0), (70000, 70000)))


def rgba(image):
    """Return RGBA samples, without the colours that cannot be seen."""
    samples = np.asarray(image.convert("RGBA")).astype(int)
    return samples * (samples[..., 3:] > 0)


def test_bmp_suite_is_read_right_or_refused_by_name(test_data):
    suite = test_data / "bmpsuite"
    refusals, wrong, right = [], [], []
    for name, references in json.loads((suite / "expected.json").read_text()).items():
        try:
            ours = rgba(Image.fromarray(histeq.read(suite / name)))
        except histeq.FormatError as error:
            refusals.append(str(error))
            continue
        choices = [rgba(Image.open(io.BytesIO((suite / r).read_bytes()))) for r in references]
        matches = any(c.shape == ours.shape and np.abs(c - ours).max() <= 1 for c in choices)
        (right if matches else wrong).append(name)

    assert all(message.endswith("not supported") for message in refusals)
    assert wrong == ["q/rgb24prof2.bmp"]  # It looks right only through its ICC profile.
    assert len(right) == 43
