"""Measure what memory calls need beyond their result, on Linux: `python -m benchmarks.memory`."""

import ctypes
from pathlib import Path

import histeq
from benchmarks import workloads
from benchmarks.resident import resident_megabytes

gray, color, deep = workloads.gray(), workloads.color(), workloads.deep()
CALLS = {
    "equalize RGB": lambda: histeq.equalize(color),
    "equalize uint16": lambda: histeq.equalize(deep),
    "clahe RGB": lambda: histeq.clahe(color),
    "clahe uint16": lambda: histeq.clahe(deep),
    "transfer": lambda: histeq.transfer_color(color, color[:999]),
    "transfer, keeping detail": lambda: histeq.transfer_color(color, color[:999], keep_detail=1),
    "window 7, RGB": lambda: histeq.equalize_local(color, 7),
    "window 127": lambda: histeq.equalize_local(gray, 127),
    "window 127, clipped": lambda: histeq.equalize_local(gray, 127, clip_limit=3),
    "window 1001": lambda: histeq.equalize_local(gray, 1001),
    "window 31, uint16": lambda: histeq.equalize_local(deep, 31),
}

histeq.set_threads(1)
print("| Work | Result MB | Beyond it MB |\n| --- | --: | --: |")
for name, call in CALLS.items():
    # Give freed memory back, so that reusing it shows, and then reset the peak.
    ctypes.CDLL(None).malloc_trim(0)
    Path("/proc/self/clear_refs").write_text("5")
    before = resident_megabytes("VmRSS")
    result = call().nbytes / 2**20
    print(
        f"| {name} | {result:.0f} | {max(resident_megabytes('VmHWM') - before - result, 0):.1f} |"
    )
