"""From whatever holds the caller's records to a column that the native code reads."""

import re
from collections.abc import Iterable, Mapping, Set
from dataclasses import dataclass
from typing import Any, Protocol, TypeAlias

import numpy as np
from numpy.typing import NDArray

from . import _core
from ._matrices import doubt_of_values, entries, is_sparse, may_be_packed, packed_rows, true_entries
from ._objects import Converter


class ArrowStream(Protocol):
    def __arrow_c_stream__(self, requested_schema: Any = None) -> Any: ...


class ArrowArray(Protocol):
    def __arrow_c_array__(self, requested_schema: Any = None) -> Any: ...


class SparseMatrix(Protocol):
    def tocsr(self) -> Any: ...


class BitVector(Protocol):
    def GetOnBits(self) -> Iterable[int]: ...


Collection: TypeAlias = Iterable[Any] | SparseMatrix | ArrowStream | ArrowArray
Record: TypeAlias = Iterable[Any] | SparseMatrix | BitVector | None

_NARROW_FLOAT = re.compile("float16|float32|halffloat", re.IGNORECASE)


@dataclass
class Column:
    native: _core.Column
    name: str
    doubt: str = ""  # What speaks against reading it so, and the cure.
    bits: int = 0  # The width of its vectors, if its tokens are their positions.
    is_packed: bool = False

    def __len__(self) -> int:
        return len(self.native)


def collection(data: Any, name: str, tokens: str | None) -> Column:
    """A column with a row for each set or text."""
    if is_sparse(data):
        if data.ndim != 2:
            raise ValueError(f"{name} must have two dimensions, with a row for each set; use {name}.reshape(1, -1)")
        if tokens in ("bits", "packed"):
            raise TypeError(f"{name} is a sparse matrix, whose rows are sets already; leave tokens= out")
        rows = data.tocsr()
        return Column(_core.column_of_offsets(*entries(rows), name), name, doubt_of_values(rows, name), rows.shape[1])
    if tokens == "packed":
        packed = packed_rows(_checked_rows(data, name), name)
        return Column(_core.column_of_packed(packed, name), name, bits=8 * packed.shape[1], is_packed=True)
    if isinstance(data, np.ndarray) and data.ndim == 2 and data.dtype.kind in "biuf":
        return _of_matrix(data, name, reads_bits=tokens == "bits")
    return cells(data, name)


def for_index(data: Any, name: str, tokens: str | None) -> Column:
    """An index of packed bits takes the other forms of bits too."""
    is_unpacked = is_sparse(data) or getattr(data, "dtype", None) == np.dtype(bool)
    return collection(data, name, None if tokens == "packed" and is_unpacked else tokens)


def one_record(record: Any, name: str, tokens: str | None) -> Column:
    if isinstance(record, np.ndarray) and record.ndim == 1 and record.dtype.kind == "b":
        return for_index(record.reshape(1, -1), name, tokens)
    if tokens == "packed" and (isinstance(record, bytes | bytearray | memoryview) or hasattr(record, "__array__")):
        return collection([record], name, tokens)
    return _of_objects((record,), name)


def cells(data: Any, name: str, *, spells_cells: bool = False) -> Column:
    """With `spells_cells`, a cell such as a date is its text."""
    if (column := _of_arrow(_checked_rows(data, name), name)) is not None:
        return Column(column, name)
    # These would give their items as doubles, with digits that nobody wrote.
    if _NARROW_FLOAT.fullmatch(str(getattr(data, "dtype", getattr(data, "type", "")))):
        data = np.asanyarray(data)
    try:
        rows = iter(data)
    except TypeError:
        hint = "; give a threshold as threshold=0.8" if isinstance(data, float) else ""
        raise TypeError(f"{name} must be a list or a column of records, not {type(data).__name__}{hint}") from None
    return _of_objects(rows, name, spells_cells=spells_cells)


def _checked_rows(data: Any, name: str) -> Any:
    if isinstance(data, str | bytes):
        raise TypeError(f"{name} is a single text; give a list with an item for each record")
    if isinstance(data, Mapping | Set):
        raise TypeError(f"{name} is a {type(data).__name__}, which has no positions; give a list of the records")
    if hasattr(type(data), "columns"):
        raise TypeError(
            f"{name} is a table; give one of its columns, or its booleans by .to_numpy(), or use setjoin.match"
        )
    return data


def _of_objects(rows: Iterable[Any], name: str, *, spells_cells: bool = False) -> Column:
    converter = Converter(spells_cells=spells_cells)
    column = Column(_core.column_of_objects(rows, name, converter), name, converter.doubt)
    if widths := sorted(converter.widths):
        column.bits = widths[0]
        if len(widths) > 1:
            column.doubt = f"it has vectors of {widths[0]} and of {widths[-1]} bits; see that all are of one kind"
    return column


def _of_matrix(matrix: NDArray[Any], name: str, *, reads_bits: bool) -> Column:
    height, width = matrix.shape
    if matrix.dtype.kind == "b" and not reads_bits:
        return Column(_core.column_of_offsets(*true_entries(matrix), name), name, bits=width)
    if not reads_bits and width > 2 and height > 0 and matrix.min() >= 0 and matrix.max() <= 1:
        raise ValueError(
            f"{name} has no number above 1, so its rows look like vectors, not lists of tokens; give {name} != 0"
        )
    if isinstance(matrix, np.ma.MaskedArray) or not np.can_cast(matrix.dtype, np.int64):
        return _of_objects(matrix.tolist(), name)
    items = np.ascontiguousarray(matrix, np.int32 if np.can_cast(matrix.dtype, np.int32) else np.int64)
    column = Column(
        _core.column_of_offsets(np.arange(height + 1, dtype=np.int64) * width, items.reshape(-1), name), name
    )
    if not reads_bits and may_be_packed(matrix):
        column.doubt = (
            f"each of its bytes is taken for a token; for packed bits give tokens='packed', and for counts {name} != 0"
        )
    return column


def _of_arrow(data: Any, name: str) -> _core.Column | None:
    """None for what is better read as Python objects, or only so."""
    if not hasattr(type(data), "__arrow_c_stream__") and not hasattr(type(data), "__arrow_c_array__"):
        return None
    if str(getattr(data, "dtype", "")).lower() == "object":
        return None
    try:
        return _core.column_of_arrow(data, name)
    except (ImportError, TypeError, ValueError, NotImplementedError):
        # pandas exports through pyarrow, which may be missing, and has no type for some of its columns.
        if type(data).__module__.startswith("pandas") and "struct" not in str(data.dtype):
            return None
        raise
