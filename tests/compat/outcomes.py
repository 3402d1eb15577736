"""Comparing what two calls did."""

import platform
import warnings

import numpy as np
import pytest

on_x86 = pytest.mark.skipif(
    platform.machine().lower() not in ("x86_64", "amd64"),
    reason="elsewhere the peer may be built with fused multiplication and addition",
)


def assert_same(ours, theirs, tolerance=0):
    assert type(ours) is type(theirs)
    if isinstance(theirs, tuple):
        for own, their in zip(ours, theirs, strict=True):
            assert_same(own, their, tolerance)
    elif isinstance(theirs, np.ndarray | np.generic):
        np.testing.assert_allclose(ours, theirs, rtol=0, atol=tolerance, strict=True)
    else:
        assert ours == theirs


def outcome(call):
    """The result or the error, and the warnings."""
    with warnings.catch_warnings(record=True, action="always") as caught:
        try:
            result = call()
        except Exception as error:
            result = type(error), str(error)
    return result, [(each.category, str(each.message)) for each in caught]
