"""Time histeq beside its peers, and print a Markdown table. Run `python -m benchmarks --help`."""

import contextlib
import importlib
import platform
import re
import sys
from pathlib import Path

import click

import histeq
from benchmarks import harness, peers
from histeq._core import runtime

HEADINGS = ("Work", "Threads", "histeq ms", "Peer", "Peer ms", "Ratio", "Must", "Aim", "Copies")
LINE = "| {:<34} | {:>7} | {:>9} | {:<18} | {:>8} | {:>6} | {:>10} | {:>5} | {:>6} |"


def processor() -> str:
    """Name the processor."""
    with contextlib.suppress(OSError):
        if found := re.search(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text()):
            return found[1]
    return platform.processor() or platform.machine()


def figure(value: float | None) -> str:
    """Show three significant digits, without an exponent."""
    return "" if value is None else f"{float(f'{value:.3g}'):g}"


def report(row: harness.Row, contest: harness.Contest, seconds: float) -> bool:
    """Print one line, and return whether the row reached what it must."""
    harness.verify(contest)
    calls = {"ours": contest.ours, "copy": contest.image.copy, **contest.peers}
    times = harness.median_seconds(calls, seconds)
    peer = min(contest.peers, key=times.__getitem__)
    ratio, required = times[peer] / times["ours"], row.required(histeq.info()["simd"])
    reached = required is None or ratio >= required
    cells = (
        *(row.name, histeq.get_threads(), figure(times["ours"] * 1e3)),
        *(peer, figure(times[peer] * 1e3), figure(ratio)),
        figure(required) + ("" if reached else " MISS"),
        *(figure(row.aim), figure(times["ours"] / times["copy"])),
    )
    click.echo(LINE.format(*cells))
    return reached


@click.command()
@click.argument("patterns", nargs=-1)
@click.option("--threads", type=int, multiple=True, help="By default, 1 and then all.")
@click.option("--simd", type=click.Choice(runtime.SIMD_NAMES), help="Cap the instruction set.")
@click.option("--seconds", default=2.0, show_default=True, help="How long to time each line.")
def main(patterns: list[str], threads: list[int], simd: str | None, seconds: float) -> None:
    """Run the rows whose names match any of PATTERNS, or all. The status is 1 if one misses.

    Ratio is the peer's median time over ours. Copies is our time over that of copying the image.
    """
    for module in sorted(Path(__file__).parent.glob("rows_*.py")):
        importlib.import_module(f"benchmarks.{module.stem}")
    if simd:
        runtime.cap_simd(simd)
    counts = threads or sorted({1, histeq.get_threads()})
    info = histeq.info()
    click.echo(f"histeq {info['version']} ({info['simd']}), {peers.versions()}, {processor()}\n")
    click.echo(LINE.format(*HEADINGS))
    click.echo(LINE.format(*("---" if h in ("Work", "Peer") else "--:" for h in HEADINGS)))

    all_reached = True
    for row in harness.ROWS:
        if patterns and not any(re.search(pattern, row.name) for pattern in patterns):
            continue
        contest = row.prepare()
        for count in counts:
            histeq.set_threads(count)
            peers.set_threads(count)
            all_reached &= report(row, contest, seconds)
    sys.exit(0 if all_reached else 1)


main()
