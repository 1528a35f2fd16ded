"""The little that `match` and `dedupe` do with a DataFrame, in each library's own terms."""

import sys
from abc import ABC, abstractmethod
from collections.abc import Hashable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._columns import Column, cells, collection


class Frame(ABC):
    def __init__(self, library: Any, table: Any, name: str) -> None:
        self.library, self.table, self.name = library, table, name

    @staticmethod
    def of(table: object, name: str) -> "Frame":
        for module, type_name, kind in (
            ("pandas", "DataFrame", _Pandas),
            ("polars", "DataFrame", _Polars),
            ("pyarrow", "Table", _Arrow),
        ):
            library = sys.modules.get(module)
            if library is not None and isinstance(table, getattr(library, type_name)):
                return kind(library, table, name)
        cure = "call .collect()" if hasattr(table, "collect") else "for lists, use setjoin.best or setjoin.groups"
        raise TypeError(
            f"{name} must be a DataFrame of pandas or Polars, or a Table of pyarrow, not {type(table).__name__}; {cure}"
        )

    def columns(self, labels: Hashable | list[Hashable], keyword: str, *, packed: bool = False) -> list[Column]:
        known = self.labels()
        is_several = isinstance(labels, list) or (isinstance(labels, tuple) and labels not in known)
        found = []
        for label in labels if is_several and isinstance(labels, list | tuple) else [labels]:
            if not isinstance(label, Hashable):
                raise TypeError(f"{keyword} must be a column's name, or a list of names, not {type(label).__name__}")
            if label not in known:
                raise ValueError(f"{self.name} has no column {label!r}; for {keyword}=, choose from {known}")
            if known.count(label) > 1:
                raise ValueError(f"{self.name} has several columns {label!r}; rename all but one")
            data, name = self.column(known.index(label)), f"{self.name}[{label!r}]"
            found.append(collection(data, name, "packed") if packed else cells(data, name, spells_cells=True))
        if packed and len(found) > 1:
            raise ValueError(f"tokens='packed' takes one column, but {keyword}= names {len(found)}")
        return found

    def with_index_as_columns(self) -> "Frame":
        return self

    @abstractmethod
    def labels(self) -> list[Hashable]: ...

    @abstractmethod
    def column(self, position: int) -> Any: ...

    @abstractmethod
    def rows(self, positions: NDArray[np.int64]) -> Any: ...

    @abstractmethod
    def beside(self, right: Any, partners: NDArray[np.int64], scores: NDArray[np.float64], names: list[str]) -> Any:
        """The scores, this table, and the rows of `right` at `partners`, under `names`. A partner of -1 gives nulls."""


class _Pandas(Frame):
    def labels(self) -> list[Hashable]:
        return list(self.table.columns)

    def column(self, position: int) -> Any:
        return self.table.iloc[:, position]

    def rows(self, positions: NDArray[np.int64]) -> Any:
        return self.table.take(positions)

    def with_index_as_columns(self) -> Frame:
        """Its levels come last. One of integers without a name only numbers the rows, as it does after a filter."""
        table, index = self.table.copy(deep=False), self.table.index
        for level, name in enumerate(index.names):
            values = index.get_level_values(level)
            label = name if name is not None else "index" if index.nlevels == 1 else f"level_{level}"
            if (name is not None or (values.dtype.kind not in "iu" and len(values) > 0)) and label not in self.labels():
                table.insert(table.shape[1], label, values, allow_duplicates=True)
        return _Pandas(self.library, table, self.name)

    def beside(self, right: Any, partners: NDArray[np.int64], scores: NDArray[np.float64], names: list[str]) -> Any:
        parts = [self.library.Series(scores), self.table.reset_index(drop=True)]
        has_gaps = (partners < 0).any()
        for _, column in right.reset_index(drop=True).items():
            # NumPy's integers have no null, and as floats the large ones would be rounded.
            needs_nulls = has_gaps and isinstance(column.dtype, np.dtype) and column.dtype.kind in "biu"
            parts.append((column.convert_dtypes() if needs_nulls else column).reindex(partners).reset_index(drop=True))
        return self.library.concat(parts, axis=1, ignore_index=True).set_axis(names, axis=1).set_axis(self.table.index)


class _Polars(Frame):
    def labels(self) -> list[Hashable]:
        return list(self.table.columns)

    def column(self, position: int) -> Any:
        return self.table.to_series(position)

    def rows(self, positions: NDArray[np.int64]) -> Any:
        return self.library.DataFrame({each.name: self._gathered(each, positions) for each in self.table.get_columns()})

    @staticmethod
    def _gathered(column: Any, positions: Any) -> Any:
        return column.alias("").gather(positions)  # Polars would take a name such as * or ^a$ for a pattern.

    def beside(self, right: Any, partners: NDArray[np.int64], scores: NDArray[np.float64], names: list[str]) -> Any:
        positions = self.library.Series(partners).scatter(np.flatnonzero(partners < 0), None)
        columns = [
            self.library.Series(scores, nan_to_null=True),
            *self.table.get_columns(),
            *(self._gathered(each, positions) for each in right.get_columns()),
        ]
        return self.library.DataFrame(dict(zip(names, columns, strict=True)))


class _Arrow(Frame):
    def labels(self) -> list[Hashable]:
        return list(self.table.column_names)

    def column(self, position: int) -> Any:
        return self.table.column(position)

    def rows(self, positions: NDArray[np.int64]) -> Any:
        return self.library.table(
            [self._taken(each, positions) for each in self.table.columns], schema=self.table.schema
        )

    def beside(self, right: Any, partners: NDArray[np.int64], scores: NDArray[np.float64], names: list[str]) -> Any:
        taken = [self._taken(self._with_room_for_categories(each), partners) for each in right.columns]
        return self.library.table(
            [self.library.array(scores, mask=partners < 0), *self.table.columns, *taken], names=names
        )

    def _with_room_for_categories(self, column: Any) -> Any:
        """Rows of several chunks come to share one dictionary."""
        kind = column.type
        if not self.library.types.is_dictionary(kind) or kind.index_type.bit_width >= 32:
            return column
        if len({each for chunk in column.chunks for each in chunk.dictionary}) < 2 ** (kind.index_type.bit_width - 1):
            return column
        return column.cast(self.library.dictionary(self.library.int32(), kind.value_type, kind.ordered))

    def _taken(self, column: Any, positions: NDArray[np.int64]) -> Any:
        pieces = self._pieces(column.chunks or [self.library.nulls(0, column.type)], positions)
        return self.library.chunked_array(pieces, column.type)

    def _pieces(self, chunks: list[Any], positions: NDArray[np.int64]) -> list[Any]:
        """pyarrow would join all chunks first, and one array holds only 2 GiB of text, or so many categories."""
        ends = np.cumsum([len(chunk) for chunk in chunks])
        owners = np.minimum(np.searchsorted(ends, positions, side="right"), len(chunks) - 1)
        order = np.argsort(owners, kind="stable")
        try:
            parts = []
            for wanted in np.split(order, np.flatnonzero(np.diff(owners[order])) + 1):
                owner = owners[wanted[0]] if len(wanted) > 0 else 0
                parts.append(self._of_chunk(chunks[owner], positions[wanted] - (ends[owner] - len(chunks[owner]))))
            if (np.diff(owners) >= 0).all():
                return parts
            return [self._of_chunk(self.library.concat_arrays(parts), np.argsort(order))]
        except (self.library.ArrowInvalid, self.library.ArrowCapacityError):
            if len(positions) <= 1:
                raise
            return [piece for half in np.array_split(positions, 2) for piece in self._pieces(chunks, half)]

    def _of_chunk(self, column: Any, positions: NDArray[np.int64]) -> Any:
        try:
            taken = column.take(self.library.array(positions, mask=positions < 0))
        except NotImplementedError:  # As for string_view.
            values = [*column.to_pylist(), None]
            return self.library.array([values[position] for position in positions.tolist()], column.type)
        if taken.get_total_buffer_size() >= 2**31:
            taken.validate(full=True)  # pyarrow 25 lets the offsets overflow without a word.
        return taken
