"""What a row of the benchmark is, and how it is timed."""

import dataclasses
import statistics
import time
from collections.abc import Callable
from typing import Any

import numpy as np

Call = Callable[[], Any]

_PATIENCE = 1.5  # seconds


@dataclasses.dataclass
class Contest:
    """One job, done by us and by its peers."""

    image: np.ndarray
    ours: Call
    peers: dict[str, Call]  # the fastest is the one that counts
    expected: np.ndarray  # our result is checked before it is timed
    tolerance: float = 0
    checked: tuple[slice, ...] = ()  # the part that is expected, if brute force is too slow for all


@dataclasses.dataclass
class Row:
    """A contest, and the ratios that we must reach and aim for with AVX-512."""

    name: str
    prepare: Callable[[], Contest]
    must: float | None
    aim: float | None

    def required(self, simd: str) -> float | None:
        """Return the ratio that an instruction set has to reach, if any."""
        if self.must is None or simd == "avx512":
            return self.must
        if simd != "avx2":
            return None
        return max(self.must / 2, 1.2) if self.must >= 1.2 else self.must / 2


ROWS: list[Row] = []


def row(
    name: str, prepare: Callable[[], Contest], must: float | None = None, aim: float | None = None
) -> None:
    """Add a row to the benchmark."""
    ROWS.append(Row(name, prepare, must, aim))


def verify(contest: Contest) -> None:
    """Raise unless our result is the expected one."""
    result = np.asarray(contest.ours())[contest.checked]
    if result.shape != contest.expected.shape:
        raise AssertionError(f"the result has shape {result.shape}, not {contest.expected.shape}")
    error = np.abs(result.astype(float) - contest.expected).max()
    if not error <= contest.tolerance:
        raise AssertionError(f"the result is off by {error}")


def median_seconds(
    calls: dict[str, Call], seconds: float, set_up: Callable[[str], None] = lambda _: None
) -> dict[str, float]:
    """Time the calls in turn, so that whatever disturbs one disturbs all."""
    batches = {name: _batch_size(call) for name, call in calls.items()}
    samples: dict[str, list[float]] = {name: [] for name in calls}
    deadline, rounds = time.perf_counter() + seconds, 0
    # Peers that take seconds get three rounds, and the rest at least seven.
    while rounds < 3 or time.perf_counter() < deadline + (rounds < 7) * _PATIENCE:
        # Each call takes its turn at following each other one, which may have warmed the cache.
        for name in np.random.default_rng(rounds).permutation(list(calls)):
            set_up(name)
            samples[name].append(_time(calls[name], batches[name]))
        rounds += 1
    return {name: statistics.median(times) for name, times in samples.items()}


def _batch_size(call: Call) -> int:
    """Very short calls are timed in batches of about a millisecond."""
    return 1 if _time(call, 1) > 0.05 else max(1, int(1e-3 / min(_time(call, 1), _time(call, 1))))


def _time(call: Call, repeats: int) -> float:
    start = time.perf_counter()
    for _ in range(repeats):
        call()
    return (time.perf_counter() - start) / repeats
