"""Matrices whose rows are sets: the offsets of the rows, and the columns in which they are not 0."""

import sys
from collections.abc import Iterable
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Entries: TypeAlias = tuple[NDArray[Any], NDArray[Any]]

_SAMPLED_VALUES = 4096


def is_sparse(data: object) -> bool:
    sparse = sys.modules.get("scipy.sparse")
    return sparse is not None and sparse.issparse(data)


def entries(rows: Any) -> Entries:
    """Of a CSR matrix: those that are neither 0 nor NaN, once duplicates are summed."""
    if rows.nnz > 0 and (rows.dtype.kind == "c" or not rows.data.min() > 0):
        rows = rows.copy()
        rows.check_format()  # SciPy's own loops trust the indices.
        rows.sum_duplicates()
        rows.data = (rows.data != 0) & ~np.isnan(rows.data)
        rows.eliminate_zeros()
    return np.ascontiguousarray(rows.indptr), np.ascontiguousarray(rows.indices)


def doubt_of_values(rows: Any, name: str) -> str:
    """For a CSR matrix whose values say more than where its entries are."""
    sample = rows.data[:: max(rows.nnz // _SAMPLED_VALUES, 1)]
    if len(np.unique(sample[(sample != 0) & ~np.isnan(sample)])) <= 1:
        return ""
    return (
        f"its values are not used as weights, and only where they are not 0 counts; if that is meant, give {name} != 0"
    )


def true_entries(matrix: NDArray[Any]) -> Entries:
    height, width = matrix.shape
    positions = np.flatnonzero(matrix.data & ~matrix.mask if isinstance(matrix, np.ma.MaskedArray) else matrix)
    offsets = np.searchsorted(positions, np.arange(height + 1, dtype=np.int64) * width)
    return offsets, np.remainder(positions, max(width, 1), out=positions)


def may_be_packed(matrix: NDArray[Any]) -> bool:
    """Bytes that repeat within a row, as tokens seldom do."""
    sample = np.sort(matrix[:100], axis=1) if matrix.dtype == np.uint8 and matrix.shape[1] > 2 else matrix[:0]
    return bool((sample[:, 1:] == sample[:, :-1]).any())


def packed_rows(data: Iterable[Any], name: str) -> NDArray[np.uint8]:
    """A matrix of bytes with a row for each record. A missing record has no bits."""
    if isinstance(data, np.ndarray) and data.ndim == 2:
        if data.dtype != np.uint8:
            cure = "leave tokens= out" if data.dtype == bool else "give numpy.packbits(bits, axis=1)"
            raise TypeError(f"{name} is an array of {data.dtype}, but tokens='packed' takes uint8; {cure}")
        return np.ascontiguousarray(data.data * ~data.mask if isinstance(data, np.ma.MaskedArray) else data)
    if isinstance(data, np.ndarray) and data.dtype.kind in "SV":  # An item would lose its final zeros.
        return np.ascontiguousarray(data).view(np.uint8).reshape(len(data), data.itemsize)
    rows = [_bytes_of(row, f"row {number} of {name}") for number, row in enumerate(data)]
    widths = sorted({len(row) for row in rows if row})
    if len(widths) > 1:
        raise ValueError(
            f"{name} has records of {widths[0]} and of {widths[-1]} bytes; packed bits must be of one width"
        )
    blank = bytes(widths[0] if widths else 0)
    return np.frombuffer(b"".join(row or blank for row in rows), np.uint8).reshape(len(rows), len(blank))


def _bytes_of(row: Any, place: str) -> bytes:
    row = row.as_py() if hasattr(type(row), "as_py") else row
    if row is None or (isinstance(row, float) and np.isnan(row)) or type(row).__name__ == "NAType":
        return b""
    if isinstance(row, bytes | bytearray | memoryview):
        return bytes(row)
    numbers = np.asarray(row if isinstance(row, list | tuple) or hasattr(type(row), "__array__") else None)
    if numbers.ndim == 1 and numbers.dtype.kind in "iu" and (numbers.astype(np.uint8) == numbers).all():
        return numbers.astype(np.uint8).tobytes()
    cure = "use bytes.fromhex" if isinstance(row, str) else "for other records, leave tokens= out"
    raise TypeError(f"{place} is {type(row).__name__}, but tokens='packed' takes bytes or arrays of uint8; {cure}")
