"""An index that answers queries one at a time, grows, and is saved."""

from __future__ import annotations

import numbers
import os
from collections.abc import Iterable
from pathlib import Path

from . import _core
from ._arguments import (
    MAX_COUNT,
    Threshold,
    checked_flag,
    checked_integer,
    checked_k,
    checked_threads,
    measure_of,
    reading_of,
    required,
    wrong_type,
)
from ._columns import Collection, Record, collection, one_record
from ._doubts import check_pair, check_side
from ._pairs import Pairs
from ._running import run


class Index:
    """Sets or texts, prepared for queries by any measure and threshold. They have the positions from 0.

    It takes what `join` does, and can stand for `s` there and in `best`. With `tokens`, it keeps the texts, and cuts
    every later text by the same rule. Any threads may use it at once, and it can be pickled.

    >>> index = setjoin.Index(["Blue Heron Bakery", "Copper Kettle"], tokens="grams:3")
    >>> index.insert("Heron Books")
    2
    >>> [index.text_of(found.s) for found in index.top_k("blue herron", 2)]
    ['Blue Heron Bakery', 'Heron Books']
    """

    def __init__(
        self,
        sets: Collection = (),
        *,
        tokens: str | None = None,
        ignore_accents: bool = False,
        missing: str | Iterable[str] = (),
        threads: int | None = None,
        quiet: bool = False,
    ) -> None:
        reading = reading_of(tokens, ignore_accents, missing, takes_any_cell=False)
        team = checked_threads(threads)
        records = collection(sets, "sets", reading.tokens)
        origin = check_side([records], reading)
        self._native = run(
            lambda control: _core.Index(records.native, reading, origin, team, control),
            quiet=checked_flag("quiet", quiet),
        )

    @classmethod
    def open(cls, path: str | os.PathLike[str], *, threads: int | None = None) -> Index:
        """Reads a file that `save`, the command or a C++ program wrote. Integer tokens become their digits.

        Raises OSError if it cannot be read, and ValueError if it is damaged or no index.
        """
        file, team = _checked_path(path), checked_threads(threads)
        index = cls.__new__(cls)
        index._native = run(lambda _: _core.Index(file, team), quiet=True)
        return index

    def save(self, path: str | os.PathLike[str]) -> None:
        """Replaces the file in one step, or raises OSError and leaves it as it was.

        >>> setjoin.Index([{1, 2}, {3}]).save("numbers.sjx")
        >>> len(setjoin.Index.open("numbers.sjx"))
        2
        """
        file = _checked_path(path)
        run(lambda _: self._native.save(file), quiet=True)

    def insert(self, set: Record, *, id: str | int | None = None) -> int:
        """Adds a set or a text, and returns its position. No position is ever used twice.

        `id` is what `id_of` and the command call it. Raises ValueError if another record has that id.
        """
        if isinstance(id, bool) or not isinstance(id, str | numbers.Integral | None):
            raise wrong_type("id", "a string or an integer", id)
        if id == "":
            raise ValueError("id is empty; give one, or leave id= out")
        return self._native.insert(self._read(set, "the new record"), "" if id is None else str(id))

    def erase(self, position: int) -> bool:
        """Removes the record, and says whether there was one. The others keep their positions.

        >>> index = setjoin.Index([{1, 2}, {3}])
        >>> index.erase(0), index.erase(0), 0 in index, len(index)
        (True, False, False, 1)
        """
        return self._native.erase(_checked_position(position))

    def probe(self, set: Record, threshold: Threshold, *, measure: str = "jaccard") -> Pairs:
        """The records that reach the threshold with `set`, by position. Those are `s`, and `r` is 0.

        >>> setjoin.Index([{1, 2}, {3}, {1, 2, 3}]).probe({1, 2}, threshold=0.5).s
        array([0, 2])
        """
        return self._query(set, measure_of(measure, required(threshold)), None)

    def top_k(self, set: Record, k: int, *, threshold: Threshold | None = None, measure: str = "jaccard") -> Pairs:
        """The `k` records most like `set`, best first. Ties go to the lower position.

        >>> setjoin.Index([{1, 2}, {3}, {1, 2, 3}]).top_k({2, 3}, 2).s
        array([2, 1])
        """
        return self._query(set, measure_of(measure, threshold), checked_k(k))

    def text_of(self, position: int) -> str:
        """The record's text, which is empty if the index keeps none. Raises KeyError if there is no such record."""
        return self._native.text_of(self._live(position))

    def id_of(self, position: int) -> str:
        """What the command calls the record: the id that it read, or else the position plus 1."""
        return self._native.id_of(self._live(position))

    @property
    def tokens(self) -> str | None:
        """The rule that cuts texts, if there is one."""
        return self._native.reading.tokens

    def __len__(self) -> int:
        return self._native.size()

    def __contains__(self, position: int) -> bool:
        return self._native.contains(_checked_position(position))

    def __repr__(self) -> str:
        return f"<setjoin.Index: {len(self)} records, tokens={self.tokens!r}>"

    def __getstate__(self) -> bytes:
        return self._native.to_bytes()

    def __setstate__(self, saved: bytes) -> None:
        self._native = _core.Index(saved)

    def _read(self, record: Record, name: str) -> _core.Column:
        reading = self._native.reading
        column = one_record(record, name, reading.tokens)
        if not isinstance(record, str):  # A text is cut as the index's own were.
            check_pair(check_side([column], reading), name, self._native.origin, "the Index")
        return column.native

    def _query(self, set: Record, measure: _core.Measure, k: int | None) -> Pairs:
        found = self._native.query(self._read(set, "the query"), measure, k)
        return Pairs(*found, (1, self._native.next_position()))

    def _live(self, position: int) -> int:
        if position not in self:
            raise KeyError(position)
        return int(position)


def _checked_position(given: object) -> int:
    """No record ever has the position MAX_COUNT."""
    position = checked_integer("position", given)
    return position if 0 <= position < MAX_COUNT else MAX_COUNT


def _checked_path(given: str | os.PathLike[str]) -> Path:
    name = os.fsdecode(given)
    if "\0" in name:
        raise ValueError("path has a null character; remove it")
    return Path(name)
