"""The histogram command."""

import csv
import io
import json
import shutil
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_array_equal

import histeq
from tests.cli.helpers import GREY, RGB, message_of, names, opened, run


def rows_of(text):
    return list(csv.DictReader(io.StringIO(text)))


@pytest.mark.parametrize(("charset", "full"), [("utf-8", "█"), ("ascii", "#")])
def test_the_drawing(charset, full, monkeypatch):
    monkeypatch.setenv("COLUMNS", "80")
    histeq.write("a.png", np.uint8([[0, 0, 255]]))
    assert run("histogram a.png", charset=charset).stdout.splitlines() == [
        "a.png",
        "gray: 3 pixels, 0 to 255, median 0, mean 85",
        *[full] * 6,
        *[full + " " * 62 + full] * 6,
        "0" + " " * 60 + "255",
    ]


def test_the_drawing_has_a_chart_for_each_channel():
    lines = run("histogram rgb.png --bins 5").stdout.splitlines()
    assert [line.split(":")[0] for line in lines if ":" in line] == ["red", "green", "blue"]


def test_the_drawing_of_nothing():
    np.save("a.npy", np.full((2, 2), np.nan))
    assert run("histogram a.npy").stdout.splitlines()[1] == "gray: 0 pixels"


def test_the_picture():
    run("histogram rgb.png -o out.bmp --color luma --scale 5000")
    assert_array_equal(opened("out.bmp"), histeq.histogram(RGB, color="luma").picture(5000))


def test_pictures_in_a_folder_are_png():
    run("histogram rgb.png grey.bmp -o out")
    assert names("out") == ["grey.png", "rgb.png"]
    assert_array_equal(opened("out/grey.png"), histeq.histogram(GREY).picture())


def test_one_csv_file_holds_every_input_that_can_be_read():
    run("histogram rgb.png gone.png grey.bmp -o OUT.CSV", 1)
    rows = rows_of(Path("OUT.CSV").read_text("utf-8"))
    assert [int(row["count"]) for row in rows] == [
        *opened("rgb.png").histogram(),
        *opened("grey.bmp").histogram(),
    ]
    assert rows[257] == {"file": "rgb.png", "channel": "green", "value": "1", "count": "0"}
    assert "--force" in message_of("histogram rgb.png -o OUT.CSV", 1)


@pytest.mark.parametrize("name", ["=1+1.png", "+1.png", "-1.png", "@a.png", " =1.png"])
def test_a_name_in_a_csv_file_is_never_a_formula(name):
    shutil.copy("rgb.png", name)
    assert rows_of(run(f"histogram --format csv -- '{name}'").stdout)[0]["file"] == f"./{name}"


def test_json():
    (found,) = json.loads(run("histogram rgb.png --format json --bins 3 --color hsv").stdout)
    assert found == {
        "file": "rgb.png",
        "value_range": [0, 255],
        "values": [0, 127.5, 255],
        "counts": {"hsv": histeq.histogram(RGB, bins=3, color="hsv").counts.tolist()},
    }


def test_a_folder_gets_a_table_for_each_input():
    run("histogram rgb.png grey.bmp -o out --format json")
    assert names("out") == ["grey.json", "rgb.json"]
    (found,) = json.loads(Path("out/grey.json").read_text())
    assert found["counts"] == {"gray": opened("grey.bmp").histogram()}


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ("--bins 1", "--bins must"),
        ("-o a.png --scale 0", "--scale must"),
        ("-o a.png --format csv", "contradicts"),
        ("-o a.csv --format json", "contradicts"),
        ("-o a.json --format png", "contradicts"),
        ("-o a.txt", "txt"),
    ],
)
def test_wrong_usage(options, cause):
    assert cause in message_of(f"histogram rgb.png {options}", 2)


def test_the_picture_as_a_zarr_store():
    run("histogram grey.bmp -o h.zarr")
    assert_array_equal(histeq.read("h.zarr"), histeq.histogram(GREY).picture())
