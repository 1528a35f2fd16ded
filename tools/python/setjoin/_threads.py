"""How many threads may be started, also under a limit on the address space such as `ulimit -v`.

To try and see would not do. Python waits for ever for a thread that runs out of memory as it starts, and OpenMP ends
the process if the system refuses it one.
"""

import os
import sys
from pathlib import Path

if sys.platform == "linux":
    import resource

_CORES = os.cpu_count() or 1
_MOST_THREADS = 4 * _CORES  # More would gain nothing.

# glibc reserves a heap of 64 MiB for each thread. The rest is for its first allocations.
_BYTES_BESIDE_STACK = 66 << 20
_USUAL_STACK_BYTES = 8 << 20


def affordable_threads(wanted: int) -> int:
    """As many of those as can be had, with the one that the call runs on. 0 stands for OpenMP's default."""
    setting = os.environ.get("OMP_NUM_THREADS", "")
    default = int(setting) if setting.isdecimal() else _CORES
    wanted, room = min(wanted, _MOST_THREADS), room_for_threads()
    return wanted if (wanted or default) <= room else max(room, 1)


def room_for_threads() -> int:
    if sys.platform != "linux":
        return sys.maxsize
    limit, stack = (resource.getrlimit(kind)[0] for kind in (resource.RLIMIT_AS, resource.RLIMIT_STACK))
    if limit == resource.RLIM_INFINITY:
        return sys.maxsize
    try:
        used = int(Path("/proc/self/statm").read_bytes().split()[0]) * resource.getpagesize()
    except OSError:
        return sys.maxsize
    return max(0, limit - used) // (_BYTES_BESIDE_STACK + max(stack, _USUAL_STACK_BYTES))
