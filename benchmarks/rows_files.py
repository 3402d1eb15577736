"""Image files."""

import atexit
import shutil
import tempfile
from pathlib import Path

import cv2

import histeq
from benchmarks import workloads
from benchmarks.harness import Contest, row


def read_bmp() -> Contest:
    """Read a 24-bit BMP that the operating system has in its cache."""
    image = workloads.color()
    folder = tempfile.mkdtemp()
    atexit.register(shutil.rmtree, folder)
    path = str(Path(folder, "color.bmp"))
    cv2.imwrite(path, image[..., ::-1])
    return Contest(
        image, lambda: histeq.read(path), {"cv2.imread": lambda: cv2.imread(path)}, image
    )


row("Read a 24-bit BMP", read_bmp, must=3)
