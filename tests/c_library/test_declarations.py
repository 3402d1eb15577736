"""The installed .pxd declares what the installed header does."""

import re
from pathlib import Path

import histeq
from histeq import cython_api

INCLUDE = Path(histeq.get_include())
HEADER = re.sub(r"/\*.*?\*/", "", (INCLUDE / "histeq.h").read_text(), flags=re.DOTALL)
PXD = Path(histeq.__file__).with_name("cython_api.pxd").read_text()


def test_every_name_is_declared():
    public = r"\b(?:histeq|HISTEQ)_\w+"
    left_out = set(re.findall(public, HEADER)) - set(re.findall(public, PXD))
    assert left_out == {"HISTEQ_H", "HISTEQ_EXPORT", "HISTEQ_BUILDING_SHARED"}


def test_every_field_is_declared():
    in_c = re.findall(r"typedef struct (\w+) \{(.*?)\}", HEADER, re.DOTALL)
    in_cython = dict(re.findall(r"ctypedef struct (\w+):\n(.*?\n)\n", PXD, re.DOTALL))
    assert in_c
    for name, fields in in_c:
        assert re.findall(r"(\w+);", fields) == re.findall(r"(\w+)\n", in_cython[name])


def test_every_function_can_be_imported():
    assert set(re.findall(r"(histeq_\w+)\(", HEADER)) == set(cython_api.__pyx_capi__)
