"""Running native work so that Ctrl-C stops it and a person sees its progress.

Python sees to signals only in its main thread, and between its own instructions. So the work gets a thread, and the
caller's thread waits for it.
"""

import contextlib
import math
import sys
import threading
import time
from collections.abc import Callable
from typing import TypeVar

from ._core import Control
from ._doubts import warn
from ._threads import room_for_threads

Result = TypeVar("Result")

_SECONDS_BEFORE_PROGRESS = 1
_SECONDS_BETWEEN_LOOKS = 0.1
_SECONDS_TO_WIND_DOWN = 0.2


def run(work: Callable[[Control], Result], *, quiet: bool) -> Result:
    control = Control()
    result = _run_watched(work, control, quiet=quiet)
    for message in control.warnings:
        warn(message)
    return result


def _run_watched(work: Callable[[Control], Result], control: Control, *, quiet: bool) -> Result:
    results: list[Result] = []
    failures: list[BaseException] = []
    done = threading.Event()  # Before Python 3.13, an interrupted Thread.join takes a running thread for ended.

    def work_and_tell() -> None:
        try:
            results.append(work(control))
        except BaseException as failure:
            failures.append(failure)
        done.set()

    # No daemon: the interpreter must not free the data under work that has yet to notice that it is cancelled.
    worker = threading.Thread(target=work_and_tell, name="setjoin", daemon=False)
    line = _StatusLine()
    try:
        if not _starts(worker):
            return work(control)
        while not done.wait(_SECONDS_BETWEEN_LOOKS):
            if not quiet:
                line.update(control.phase, control.share)
    except BaseException:
        control.cancel()
        done.wait(_SECONDS_TO_WIND_DOWN if worker.is_alive() else 0)
        raise
    finally:
        line.wipe()
    worker.join()
    if failures:
        raise failures.pop()
    return results.pop()


def _starts(thread: threading.Thread) -> bool:
    """No thread can be had while the interpreter exits, or past a limit of the system's."""
    if room_for_threads() == 0:
        return False
    try:
        thread.start()
    except RuntimeError:
        return False
    return True


def _is_watched() -> bool:
    """Whether standard error is a terminal or a notebook's cell."""
    ipython = sys.modules.get("IPython")
    return (ipython is not None and hasattr(ipython.get_ipython(), "kernel")) or sys.stderr.isatty()


def _duration(seconds: float) -> str:
    if seconds < 120:
        return f"{math.ceil(seconds)} s"
    return f"{math.ceil(seconds / 60)} min" if seconds < 7200 else f"{math.ceil(seconds / 3600)} h"


class _StatusLine:
    """It uses no escape sequence, since a notebook knows only the carriage return."""

    def __init__(self) -> None:
        self._start = self._phase_start = time.monotonic()
        self._phase = ""
        self._shown = ""

    def update(self, phase: str, share: float) -> None:
        now = time.monotonic()
        if phase != self._phase:
            self._phase, self._phase_start = phase, now - _SECONDS_BETWEEN_LOOKS
        if now - self._start < _SECONDS_BEFORE_PROGRESS:
            return
        status = f"setjoin: {phase}"
        if 0 < share < 1:
            status += f" {int(100 * share)}%, {_duration((now - self._phase_start) * (1 - share) / share)} left"
        self._show(status)

    def wipe(self) -> None:
        self._show("")

    def _show(self, status: str) -> None:
        if status == self._shown:
            return
        with contextlib.suppress(AttributeError, OSError, ValueError):  # Standard error may be None, or closed.
            if _is_watched():
                sys.stderr.write("\r" + status.ljust(len(self._shown)) + ("" if status else "\r"))
                sys.stderr.flush()
        self._shown = status
