"""How many threads may be started, whatever OpenMP's variables say, and under a limit such as `ulimit -v`.

To try and see would not do. Python waits for ever for a thread that runs out of memory as it starts, and OpenMP ends
the process if the system refuses it one.
"""

import mmap
import os
import re
import sys
from pathlib import Path

from . import _core

if sys.platform == "linux":
    import resource

_MOST_THREADS = 4 * (os.cpu_count() or 1)  # More would gain nothing.

# glibc reserves a heap of 64 MiB for each thread. The rest is for its first allocations.
_BYTES_BESIDE_STACK = 66 << 20
_USUAL_STACK_BYTES = 8 << 20
_LEAST_STACK_BYTES = 256 << 10  # The engine keeps some tables on the stack.


def _openmp_stack_bytes() -> int:
    """0 unless a variable names a size."""
    for name in ("OMP_STACKSIZE", "OMP_STACKSIZE_ALL", "GOMP_STACKSIZE", "KMP_STACKSIZE"):
        if size := re.fullmatch(r"\s*\+?([0-9]{1,30})\s*([bkmg]?)\s*", os.environ.get(name, "").lower()):
            return int(size[1]) << 10 * "bkmg".index(size[2] or "k")
    return 0


_OPENMP_STACK_BYTES = _openmp_stack_bytes()  # OpenMP read it once too, as it was loaded.


def affordable_threads(wanted: int) -> int:
    """As many of those as can be had, with the one that the call runs on. 0 stands for OpenMP's default."""
    if _OPENMP_STACK_BYTES > 0 and not _can_be_stack(_OPENMP_STACK_BYTES):
        return 1
    return max(min(wanted or _core.default_threads(), _MOST_THREADS, room_for_threads(_OPENMP_STACK_BYTES)), 1)


def _can_be_stack(size: int) -> bool:
    try:
        mmap.mmap(-1, size, mmap.MAP_PRIVATE).close()
    except (OSError, OverflowError):
        return False
    return size >= _LEAST_STACK_BYTES


def room_for_threads(stack_bytes: int = 0) -> int:
    if sys.platform != "linux":
        return sys.maxsize
    limit, stack = (resource.getrlimit(kind)[0] for kind in (resource.RLIMIT_AS, resource.RLIMIT_STACK))
    if limit == resource.RLIM_INFINITY:
        return sys.maxsize
    try:
        used = int(Path("/proc/self/statm").read_bytes().split()[0]) * resource.getpagesize()
    except OSError:
        return sys.maxsize
    return max(0, limit - used) // (_BYTES_BESIDE_STACK + max(stack, stack_bytes, _USUAL_STACK_BYTES))
