import pytest
from PIL import Image

import histeq
from tests.cli.helpers import GREY, RGB, RGBA


@pytest.fixture(autouse=True)
def folder_with_inputs(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, image in {"grey.bmp": GREY, "rgb.png": RGB, "rgba.png": RGBA}.items():
        Image.fromarray(image).save(name)


@pytest.fixture(autouse=True)
def several_workers():
    histeq.set_threads(3)
    yield
    histeq.set_threads(None)
