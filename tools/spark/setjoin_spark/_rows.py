"""Between rows and the worker's lines, for a Python that lacks pyarrow or pandas. `_batches` is the fast twin."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any

from pyspark.sql import DataFrame
from pyspark.sql.types import StructType

from ._escapes import EMPTY_TOKEN, ESCAPES, ID_PREFIX

_ESCAPE_TABLE = str.maketrans(dict(ESCAPES))


def map_partitions(frame: DataFrame, task: Callable[[Iterable[Any]], Iterator[Any]], schema: StructType) -> DataFrame:
    return frame.sparkSession.createDataFrame(frame.rdd.mapPartitions(task), schema, verifySchema=False)


def collect_blocks(frame: DataFrame) -> list[bytes]:
    return [bytes(row[0]) for row in frame.collect()]


def read_sets(row: tuple[str | int, list[str | int | None]]) -> bytes:
    name, tokens = row
    escaped = " ".join(_escape(token) or EMPTY_TOKEN for token in tokens if token is not None)
    prefix = ID_PREFIX if isinstance(name, str) else ""
    return f"{prefix}{_escape(name)}\t{escaped}".encode()


def read_shuffled(row: tuple[bytearray]) -> bytes:
    return bytes(row[0])


def write_block(block: bytes) -> Iterator[tuple[bytes]]:
    yield (block,)


def write_lines(block: bytes) -> Iterator[tuple[bytes]]:
    return ((line,) for line in block.split(b"\n"))


write_shuffled = write_lines


def write_pairs(are_integers: Sequence[bool], block: bytes) -> Iterator[tuple[str | int, str | int, float]]:
    r_type, s_type = (int if integer else str for integer in are_integers)
    for line in block.decode().split("\n"):
        r, s, score = line.split("\t")
        yield r_type(_real_id(r)), s_type(_real_id(s)), float(score)


def _escape(value: str | int) -> str:
    return str(value).translate(_ESCAPE_TABLE)


def _real_id(text: str) -> str:
    for character, escape in reversed(ESCAPES):
        text = text.replace(escape, character)
    return text.removeprefix(ID_PREFIX)
