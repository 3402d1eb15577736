import os
from pathlib import Path

import numpy as np
import pytest
from hypothesis import HealthCheck, settings

import histeq
from histeq._core import runtime

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    max_examples=60,
    suppress_health_check=[HealthCheck.function_scoped_fixture, HealthCheck.too_slow],
)
settings.load_profile("seeded")

STARTING_SIMD = runtime.simd()


def pytest_collection_modifyitems(items):
    for item in items:
        if "engines" in item.fixturenames:
            item.add_marker("tries_every_instruction_set")


@pytest.fixture(scope="session")
def test_data():
    """A folder with BMP Suite and real photographs, which are not part of the repository."""
    folder = os.environ.get("HISTEQ_TEST_DATA")
    if not folder:
        pytest.skip("HISTEQ_TEST_DATA does not name a folder of test pictures")
    return Path(folder)


@pytest.fixture
def rng():
    return np.random.default_rng(2001)


@pytest.fixture
def a(rng):
    """Low-contrast noise."""
    return rng.integers(100, 140, (256, 256), np.uint8)


@pytest.fixture
def engines():
    """A function that puts each instruction set and several thread counts in force, in turn."""

    def each():
        for simd in runtime.SIMD_NAMES:
            runtime.cap_simd(simd)
            if runtime.simd() == simd:
                for threads in (1, 3):
                    histeq.set_threads(threads)
                    yield simd, threads

    yield each
    runtime.cap_simd(STARTING_SIMD)
    histeq.set_threads(None)
