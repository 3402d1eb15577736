"""Parallel batches, and what is left after a full disk or Ctrl-C."""

import contextlib
import os
import signal
import subprocess
import sys
import threading
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_array_equal

import histeq
from histeq.cli import _writer
from tests.cli.helpers import GREY, RGB, message_of, names, opened, run

COMMAND = [sys.executable, "-m", "histeq"]
posix_only = pytest.mark.skipif(os.name != "posix", reason="needs signals and terminals")


@pytest.fixture
def frames():
    Path("frames").mkdir()
    images = {f"{number:02}.png": RGB + np.uint8(number) for number in range(20)}
    for name, image in images.items():
        histeq.write(f"frames/{name}", image)
    return images


def test_each_result_is_that_of_its_own_input(frames):
    assert run("log frames -o out").output == ""
    for name, image in frames.items():
        assert_array_equal(opened(f"out/{name}"), histeq.log_enhance(image))


def test_files_are_worked_on_at_the_same_time(monkeypatch):
    meeting, to_gray = threading.Barrier(3, timeout=60), histeq.to_gray

    def meet(image, **settings):
        if image.dtype == np.uint8:
            meeting.wait()
        return to_gray(image, **settings)

    monkeypatch.setattr(histeq, "to_gray", meet)
    run("gray grey.bmp rgb.png rgba.png -o out --format png")
    assert len(names("out")) == 3


def test_each_warning_comes_under_its_own_file():
    for number in range(30):
        histeq.write(f"{number:02}.tif", np.uint16([[0, 100 + number * 100]]))
    lines = run("clahe *.tif -o out").stderr.splitlines()
    assert [line.split(" of ")[0] for line in lines] == [
        f"histeq: {n:02}.tif: warning: this uint16 image reaches only {100 + n * 100}"
        for n in range(30)
    ]


def test_a_file_name_is_not_taken_for_an_option():
    Path("value_range.json").write_text("{")
    message = message_of("apply rgb.png -o out.png --mapping value_range.json", 1)
    assert message.startswith("histeq: value_range.json is not")


@pytest.fixture
def heeding_ctrl_c():
    """A shell starts its background jobs with the signal ignored."""
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, before)


@posix_only
def test_ctrl_c_in_the_middle_of_a_write(frames, monkeypatch, heeding_ctrl_c):
    write_pieces = _writer.write_pieces

    def interrupted(path, pieces):
        yield from pieces
        if path.name == "02.png":
            signal.raise_signal(signal.SIGINT)

    monkeypatch.setattr(_writer, "write_pieces", lambda p, x: write_pieces(p, interrupted(p, x)))
    assert run("equalize frames -o frames --force", 1).stderr.strip() == "histeq: interrupted"
    assert names("frames") == list(frames)
    for name, image in frames.items():
        expected = histeq.equalize(image) if name < "02.png" else image
        assert_array_equal(opened(f"frames/{name}"), expected)


@posix_only
def test_a_full_disk_damages_nothing():
    histeq.write("small.png", GREY[:2])
    before = {name: Path(name).read_bytes() for name in names()}
    limit = "import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (500, 500))"
    program = [sys.executable, "-B", "-c", f"from histeq.cli import main; {limit}; main()"]
    arguments = ["equalize", "rgb.png", "small.png", "-o", ".", "--force"]
    result = subprocess.run(program + arguments, capture_output=True, text=True)
    assert (result.returncode, result.stderr) == (1, "histeq: rgb.png: File too large\n")
    assert names() == list(before)
    assert [name for name in before if Path(name).read_bytes() != before[name]] == ["small.png"]


@posix_only
def test_a_reader_that_leaves_ends_the_run_quietly():
    reading, writing = os.pipe()
    os.close(reading)
    arguments = ["equalize", "rgb.png", "-o", "-"]
    result = subprocess.run(COMMAND + arguments, stdout=writing, stderr=subprocess.PIPE)
    os.close(writing)
    assert (result.returncode, result.stderr) == (1, b"")


def on_a_terminal(line):
    screen, terminal = os.openpty()
    streams = dict.fromkeys(("stdin", "stdout", "stderr"), terminal)
    shown = b""
    with subprocess.Popen(COMMAND + line.split(), **streams):
        os.close(terminal)
        with contextlib.suppress(OSError):  # Linux reports the end as an error.
            while piece := os.read(screen, 4096):
                shown += piece
    os.close(screen)
    return shown.decode()


@posix_only
def test_the_progress_bar_makes_way_for_messages():
    shown = on_a_terminal("equalize rgb.png gone.png grey.bmp -o out")
    assert "3/3 [###" in shown
    assert " \rhisteq: gone.png: No such file or directory\r\n" in shown
    assert shown.endswith(" \r")


@posix_only
def test_a_terminal_neither_gives_nor_takes_images():
    assert "not written to a terminal" in on_a_terminal("equalize rgb.png -o -")
    assert "nothing is piped" in on_a_terminal("equalize - -o out.png")
