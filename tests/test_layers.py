"""Imports point down only, and no kernel is left out."""

import ast
import graphlib
import re
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent
FRONT_ENDS = {"cli", "compat", "dask", "plot"}
OPTIONAL = {"PIL", "click", "dask", "distributed", "imagecodecs", "matplotlib", "tifffile", "zarr"}
C_LAYERS = ["runtime", "kernels", "pixels", "bmp", "ops", "api"]


def imports_of(path, modules):
    for node in ast.walk(ast.parse(path.read_text("utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            names = (f"{node.module}.{alias.name}" for alias in node.names)
            yield from (name if name in modules else node.module for name in names)


def test_python():
    source = ROOT / "src"
    modules = {
        ".".join(path.relative_to(source).with_suffix("").parts).removesuffix(".__init__"): path
        for path in source.glob("histeq/**/*.py*")
        if path.suffix in (".py", ".pyi")
    }
    graph = {name: set(imports_of(path, modules)) for name, path in modules.items()}
    graphlib.TopologicalSorter(graph).prepare()  # It raises at any cycle.
    del graph["histeq"], graph["histeq.__main__"]
    for name, imported in graph.items():
        layer = name.split(".")[1]
        reached = {each.split(".")[1] for each in imported if each.startswith("histeq.")}
        assert reached & FRONT_ENDS <= ({"cli", "plot"} if layer == "cli" else {layer}), name
        if layer not in (*FRONT_ENDS, "io"):
            assert not {each.split(".")[0] for each in imported} & OPTIONAL, name


def test_c():
    paths = [path for layer in C_LAYERS for path in ROOT.glob(f"csrc/src/{layer}/**/*.[ch]")]
    assert paths
    for path in paths:
        own = C_LAYERS.index(path.relative_to(ROOT / "csrc/src").parts[0])
        for layer in re.findall(r'#include "(\w+)/', path.read_text("utf-8")):
            assert C_LAYERS.index(layer) <= own, path


@pytest.mark.parametrize("simd", ["avx512", "neon"])
def test_every_family_that_is_built_is_installed(simd):
    built = {path.stem.removesuffix(f"_{simd}") for path in ROOT.glob(f"csrc/simd/*_{simd}.c")}
    installer = (ROOT / f"csrc/simd/install_{simd}.c").read_text("utf-8")
    assert set(re.findall(r"INSTALLER\((\w+)\)", installer)) == built - {"install"}
