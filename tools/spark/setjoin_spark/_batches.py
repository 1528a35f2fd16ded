"""Between Arrow batches and the worker's lines, with no Python step for each row."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from pyarrow import csv
from pyspark.sql import DataFrame
from pyspark.sql.types import StructType

from ._escapes import EMPTY_TOKEN, ESCAPES, ID_PREFIX
from ._shuffle import HEAD_LENGTH

# Spark's shuffle costs more by the row than by the byte, so lines for one reducer and side share a row. It stays this
# small because Spark hands a reducer 10,000 rows at a time.
_SHUFFLED_ROW_BYTES = 2048


def map_partitions(
    frame: DataFrame, task: Callable[[Iterable[pa.RecordBatch]], Iterator[pa.RecordBatch]], schema: StructType
) -> DataFrame:
    return frame.mapInArrow(task, schema)


def collect_blocks(frame: DataFrame) -> list[bytes]:
    return [block.as_py() for block in frame.toArrow().column(0)]


def read_sets(batch: pa.RecordBatch) -> bytes:
    ids, sets = batch.columns
    tokens = _escape(sets.values)
    if not pa.types.is_integer(sets.values.type) and pc.any(empty := pc.equal(tokens, "")).as_py():
        tokens = pc.if_else(empty, EMPTY_TOKEN, tokens)
    if tokens.null_count:
        tokens = tokens.fill_null("")
    joined = pc.binary_join(pa.ListArray.from_arrays(sets.offsets, tokens), " ")
    prefix = "" if pa.types.is_integer(ids.type) else ID_PREFIX
    return _as_block(pc.binary_join_element_wise(prefix, _escape(ids), "\t", joined, ""))


def read_shuffled(batch: pa.RecordBatch) -> bytes:
    return _as_block(batch.column(0))


def write_block(block: bytes) -> Iterator[pa.RecordBatch]:
    yield pa.record_batch([pa.array([block])], names=["lines"])


def write_lines(block: bytes) -> Iterator[pa.RecordBatch]:
    yield pa.record_batch([pc.split_pattern(pa.array([block]), b"\n").flatten()], names=["lines"])


def write_shuffled(block: bytes) -> Iterator[pa.RecordBatch]:
    lines = pc.split_pattern(pa.array([block], pa.string()), "\n").flatten()
    heads = pc.utf8_slice_codeunits(lines, 0, HEAD_LENGTH).dictionary_encode().indices
    order = pc.sort_indices(heads)
    lines, heads = lines.take(order), heads.take(order).to_numpy()
    stretches = np.cumsum(pc.binary_length(lines).to_numpy()) // _SHUFFLED_ROW_BYTES
    cuts = 1 + np.flatnonzero(np.diff(heads) | np.diff(stretches))
    rows = pa.ListArray.from_arrays(np.concatenate([[0], cuts, [len(lines)]]), lines)
    yield pa.record_batch([pc.binary_join(rows, "\n").view(pa.binary())], names=["lines"])


def write_pairs(are_integers: Sequence[bool], block: bytes) -> Iterator[pa.RecordBatch]:
    r_type, s_type = (pa.int64() if integer else pa.string() for integer in are_integers)
    schema = pa.schema({"r": r_type, "s": s_type, "score": pa.float64()})
    table = csv.read_csv(
        pa.py_buffer(block),
        csv.ReadOptions(use_threads=False, block_size=len(block) + 1, column_names=schema.names),
        csv.ParseOptions(delimiter="\t", quote_char=False),
        csv.ConvertOptions(column_types=schema, null_values=[]),
    )
    for batch in table.to_batches():
        columns = [_real_ids(column) if column.type == pa.string() else column for column in batch.columns]
        yield pa.record_batch(columns, names=schema.names)


def _escape(values: pa.Array) -> pa.Array:
    if pa.types.is_integer(values.type):
        return values.cast(pa.string())
    return _replace(_as_utf8(values.cast(pa.string())), ESCAPES)


def _real_ids(ids: pa.Array) -> pa.Array:
    undone = [(escape, character) for character, escape in reversed(ESCAPES)]
    return _replace(pc.utf8_slice_codeunits(ids, len(ID_PREFIX), 2**31), undone)


def _as_utf8(texts: pa.Array) -> pa.Array:
    """Spark lets a string hold any bytes. Those that are not UTF-8 become U+FFFD, as they do in a collected row."""
    try:
        texts.validate(full=True)
    except pa.ArrowInvalid:
        return pa.array([raw and raw.decode(errors="replace") for raw in texts.view(pa.binary()).to_pylist()], "string")
    return texts


def _replace(texts: pa.Array, replacements: Iterable[tuple[str, str]]) -> pa.Array:
    all_bytes = bytes(texts.buffers()[2] or b"")
    for old, new in replacements:
        if old.encode() in all_bytes:  # Far quicker than a replacement that finds nothing.
            texts = pc.replace_substring(texts, old, new)
    return texts


def _as_block(lines: pa.Array) -> bytes:
    whole = pa.ListArray.from_arrays([0, len(lines)], lines.cast(pa.binary()))
    return bytes(pc.binary_join(whole, b"\n")[0].as_buffer())
