"""How a DataFrame's partitions pass through the worker's steps: in Arrow batches, or else row by row."""

from __future__ import annotations

import functools
import gc
import itertools
import re
import sys
import warnings
import zipimport
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any

from pyspark.sql import DataFrame, SparkSession
from pyspark.sql import functions as F
from pyspark.sql.types import BinaryType, DataType, DoubleType, IntegralType, LongType, StringType, StructType

from . import _rows

_Filter = Callable[[Iterable[bytes]], Iterator[bytes]]  # From blocks of lines to blocks of lines, as a Step is.
_ARROW_PACKAGES = ("pyarrow", "pandas")
_LINES = StructType().add("lines", BinaryType())  # Spark would read all of a string to take its first characters.


class Transport:
    """Runs steps by way of `_batches` or `_rows`. Both have the same functions, on a batch or on a row: each
    `read_` one gives a block of lines for the worker, and each `write_` one takes such a block from it."""

    def __init__(self, session: SparkSession) -> None:
        self._form: Any = _rows
        if _can_move_batches(session):
            from . import _batches

            self._form = _batches
        else:
            advice = "install pyarrow and pandas on the driver and the executors, and setjoin_spark will be faster"
            needs = " and ".join(f"{name} {_least_version(name)}" for name in _ARROW_PACKAGES)
            warnings.warn(f"{advice}; this PySpark needs {needs}, or later", stacklevel=4)

    def survey(self, sets: DataFrame, step: _Filter) -> list[bytes]:
        """Runs at once, and brings the step's blocks to the driver."""
        surveyed = self._pipe(sets, self._form.read_sets, step, self._form.write_block, _LINES)
        return list(self._form.collect_blocks(surveyed))

    def map(self, sets: DataFrame, step: _Filter, is_packed: bool) -> DataFrame:
        """With `is_packed`, the worker's lines hold many records each, and so each gets a row."""
        write = self._form.write_lines if is_packed else self._form.write_shuffled
        return self._pipe(sets, self._form.read_sets, step, write, _LINES)

    def relay(self, shuffled: DataFrame, step: _Filter) -> DataFrame:
        """Reduces a round whose output is shuffled again."""
        return self._pipe(shuffled, self._form.read_shuffled, step, self._form.write_lines, _LINES)

    def reduce(self, shuffled: DataFrame, step: _Filter, id_types: Sequence[DataType]) -> DataFrame:
        return self._pairs(shuffled, self._form.read_shuffled, step, id_types)

    def join(self, sets: DataFrame, step: _Filter, id_types: Sequence[DataType]) -> DataFrame:
        return self._pairs(sets, self._form.read_sets, step, id_types)

    def _pairs(
        self, frame: DataFrame, read: Callable[[Any], bytes], step: _Filter, id_types: Sequence[DataType]
    ) -> DataFrame:
        are_integers = [isinstance(id_type, IntegralType) for id_type in id_types]
        written = [LongType() if integer else StringType() for integer in are_integers]
        schema = StructType().add("r", written[0]).add("s", written[1]).add("score", DoubleType())
        pairs = self._pipe(frame, read, step, functools.partial(self._form.write_pairs, are_integers), schema)
        if written == list(id_types):
            return pairs
        return pairs.select(F.col("r").cast(id_types[0]), F.col("s").cast(id_types[1]), "score")

    def _pipe(
        self,
        frame: DataFrame,
        read: Callable[[Any], bytes],
        step: _Filter,
        write: Callable[[bytes], Iterable[Any]],
        schema: StructType,
    ) -> DataFrame:
        def task(partition: Iterable[Any]) -> Iterator[Any]:
            blocks = map(read, partition)
            if (first := next(blocks, None)) is not None:  # No step makes anything of nothing.
                for block in step(itertools.chain([first], blocks)):
                    yield from write(block)
            _hasten_next_task()

        return self._form.map_partitions(frame, task, schema)


def _hasten_next_task() -> None:
    """Between two tasks, PySpark lists every archive on its path anew and collects garbage among all that pyarrow and
    pandas have loaded. That can take as long as a task. An import restores what it needs of the cache."""
    for path, finder in list(sys.path_importer_cache.items()):
        if isinstance(finder, zipimport.zipimporter):
            del sys.path_importer_cache[path]
    if not gc.get_freeze_count():  # Only once, since what is frozen is never collected.
        gc.freeze()


def _can_move_batches(session: SparkSession) -> bool:
    if not isinstance(session, SparkSession):  # Spark Connect, which has no other way.
        return True
    return _has_arrow() and _executor_has_arrow(session.sparkContext)


@functools.lru_cache(maxsize=1)
def _executor_has_arrow(context: Any) -> bool:
    return bool(context.parallelize([0], 1).map(lambda _: _has_arrow()).collect()[0])


def _has_arrow() -> bool:
    """Whether this Python has what PySpark asks for before it moves Arrow batches."""
    try:
        for name in _ARROW_PACKAGES:
            _version_check(name)()
    except ImportError:
        return False
    return True


def _version_check(package: str) -> Any:
    from pyspark.sql.pandas import utils

    return getattr(utils, f"require_minimum_{package}_version")


def _least_version(package: str) -> str:
    """PySpark tells it only by its check: in the error, or if there is none here, as a constant of the code."""
    check = _version_check(package)
    said = check.__code__.co_consts
    try:
        check()
    except ImportError as error:
        said = (str(error), *said)
    found = re.search(r"\d+(\.\d+)+", " ".join(text for text in said if isinstance(text, str)))
    return found[0] if found else "of a recent version"
