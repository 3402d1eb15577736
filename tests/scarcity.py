"""Short rations for a child process."""

import mmap
import sys
from pathlib import Path

import pytest

needs_linux = pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")


def cap_memory(spare_bytes):
    """Let the address space grow by only so much; or with None, as far as it may."""
    import resource

    _, most = resource.getrlimit(resource.RLIMIT_AS)
    if spare_bytes is None:
        resource.setrlimit(resource.RLIMIT_AS, (most, most))
        return
    used = int(Path("/proc/self/statm").read_text().split()[0]) * mmap.PAGESIZE
    resource.setrlimit(resource.RLIMIT_AS, (used + spare_bytes, most))
