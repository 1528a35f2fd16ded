"""Warnings for records that are probably not read as they were meant, and for sides that cannot be compared."""

import sys
import warnings
from collections.abc import Sequence
from types import FrameType

from . import _core
from ._columns import Column


def warn(message: str) -> None:
    """At the line that called the package."""
    frame: FrameType | None = sys._getframe()
    level = 1
    while frame is not None and frame.f_globals.get("__package__") == __package__:
        frame, level = frame.f_back, level + 1
    warnings.warn(message, stacklevel=level)


def check_side(columns: Sequence[Column], reading: _core.Reading, *, has_own_tokens: bool = False) -> _core.Origin:
    """`has_own_tokens` if the caller named a rule for them, and did not just leave a default."""
    first = columns[0]
    if first.bits > 0:  # Its tokens are positions, which need no look.
        origin, doubt, has_lists = _core.Origin(), "", True
        origin.bits, origin.is_in_bytes = first.bits, first.is_packed
    else:
        found = _core.inspect([column.native for column in columns], reading)
        origin, doubt, has_lists = found.origin, found.doubt, found.has_lists
    for column in columns:
        if column.doubt:
            warn(f"{column.name}: {column.doubt}")
    if doubt and not any(column.doubt for column in columns):
        warn(f"{first.name}: {doubt}")
    if has_own_tokens and has_lists and reading.tokens not in ("bits", "items", "packed"):
        warn(f"{first.name}: tokens={reading.tokens!r} is ignored for lists, whose items are taken as they are")
    return origin


def check_pair(r: _core.Origin, r_name: str, s: _core.Origin, s_name: str) -> None:
    if doubt := _core.doubt_of_sides(r, r_name, s, s_name):
        warn(doubt)


def check_sides(
    r: Sequence[Column], s: Sequence[Column], reading: _core.Reading, *, has_own_tokens: bool = False
) -> None:
    """`s` is empty in a self-join."""
    origins = [check_side(side, reading, has_own_tokens=has_own_tokens) for side in (r, s) if side]
    if s:
        check_pair(origins[0], r[0].name, origins[1], s[0].name)
