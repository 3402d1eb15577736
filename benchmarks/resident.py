"""How much memory this process holds, on Linux."""

import re
from pathlib import Path


def resident_megabytes(field: str) -> float:
    """Read the present size, "VmRSS", or the peak, "VmHWM"."""
    return int(re.search(rf"{field}:\s*(\d+)", Path("/proc/self/status").read_text())[1]) / 1024
