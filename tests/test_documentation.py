"""The examples in the docstrings and the manual run, and give what they show."""

import doctest
import inspect
import re
from pathlib import Path

import numpy as np
import pytest

import histeq
from tests.cli.helpers import run

ROOT = Path(__file__).parent.parent


def public_objects(namespace, prefix):
    for name in namespace.__all__:
        member = getattr(namespace, name)
        if inspect.ismodule(member):
            yield from public_objects(member, f"{prefix}.{name}")
            continue
        yield f"{prefix}.{name}", member
        if inspect.isclass(member):
            for method, function in inspect.getmembers(member, inspect.isfunction):
                is_ours = function.__module__.startswith("histeq")
                if is_ours and (method == "__call__" or not method.startswith("_")):
                    yield f"{prefix}.{name}.{method}", function


PUBLIC = dict(public_objects(histeq, "histeq"))
ALL_PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
PAGES = [page for page in ALL_PAGES if ">>>" in page.read_text("utf-8")]


def run_examples(text, name):
    test = doctest.DocTestParser().get_doctest(text, {"histeq": histeq, "np": np}, name, name, 0)
    results = doctest.DocTestRunner(optionflags=doctest.NORMALIZE_WHITESPACE).run(test)
    assert results.attempted
    assert not results.failed


@pytest.mark.parametrize("name", PUBLIC)
def test_docstring(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert "**options" not in PUBLIC[name].__doc__
    run_examples(PUBLIC[name].__doc__, name)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_page(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "photo.jpg").write_bytes((ROOT / "examples" / "rocket.jpg").read_bytes())
    # A fence would be read as part of the output above it.
    run_examples(page.read_text("utf-8").replace("```", ""), page.name)


def commands_in(page):
    """The lines that run histeq. The tests of the cluster have the one that needs a scheduler."""
    blocks = re.findall(r"```sh\n(.*?)```", page.read_text("utf-8"), re.DOTALL)
    lines = [line for block in blocks for line in block.splitlines()]
    return [re.sub(r"^histeq | --scheduler \S+", "", s) for s in lines if s.startswith("histeq ")]


@pytest.mark.parametrize(
    "page", [p for p in ALL_PAGES if commands_in(p)], ids=lambda page: page.name
)
def test_commands(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    photo = histeq.read(ROOT / "examples" / "rocket.jpg")[::4, ::4]
    folders = ["scans/a.bmp", "frames/a.png", "frames/b.png", "more-frames/a.png"]
    for name in ["dark.jpg", "scene.bmp", "scene.zarr", "slide.zarr", *folders]:
        Path(name).parent.mkdir(exist_ok=True)
        histeq.write(name, photo)
    for line in commands_in(page):
        run(line + " --force" * (" -o " in line))
