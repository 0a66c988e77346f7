"""The cores and the memory that a run may use."""

import math
import os
from contextlib import suppress
from pathlib import Path

_CGROUP = Path("/sys/fs/cgroup")


def core_count() -> int:
    """Those that this process may use, within any container's quota."""
    count = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    for files in (["cpu.max"], ["cpu/cpu.cfs_quota_us", "cpu/cpu.cfs_period_us"]):
        with suppress(OSError, ValueError):  # no quota is written as `max` or as −1
            text = " ".join((_CGROUP / file).read_text("ascii") for file in files)
            quota, period = map(int, text.split())
            if quota > 0 < period:
                count = min(count or 1, math.ceil(quota / period))
    return count or 1


def free_memory() -> float:
    """In bytes, within any container's limit. Where the system does not say, all that it has."""
    known = [math.inf]
    with suppress(AttributeError, ValueError, OSError):
        known.append(os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE"))
    with suppress(OSError, IndexError):
        available = Path("/proc/meminfo").read_text("ascii").split("MemAvailable:")[1]
        known.append(1024 * int(available.split()[0]))
    for limit in ("memory.max", "memory/memory.limit_in_bytes"):
        with suppress(OSError, ValueError):
            known.append(int((_CGROUP / limit).read_text("ascii")))
    return float(min(known))
