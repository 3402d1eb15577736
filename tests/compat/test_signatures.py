"""The adapters for scikit-image and Pillow are found and called as the originals are."""

import importlib
import inspect

import pytest

from histeq import compat

PEERS = {
    "skimage.exposure": "histeq.compat.skimage.exposure",
    "skimage.filters": "histeq.compat.skimage.filters",
    "skimage.filters.rank": "histeq.compat.skimage.filters.rank",
    "PIL.ImageOps": "histeq.compat.pillow",
}
FUNCTIONS = [
    (peer, name)
    for peer, path in PEERS.items()
    for name in importlib.import_module(path).__all__
    if name != "rank"
]


def parameters(path, name):
    signature = inspect.signature(getattr(importlib.import_module(path), name))
    return [(each.name, each.kind, each.default) for each in signature.parameters.values()]


@pytest.mark.parametrize(("peer", "name"), FUNCTIONS)
def test_signature(peer, name):
    assert parameters(PEERS[peer], name) == parameters(peer, name)


@pytest.mark.parametrize("module", [compat.skimage.exposure, compat.skimage.filters])
def test_everything_is_also_offered_flat(module):
    for name in module.__all__:
        assert name in compat.skimage.__all__
        assert getattr(compat.skimage, name) is getattr(module, name)
