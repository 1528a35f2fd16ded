"""Parquet files that are read a batch at a time, twice, and must not change meanwhile."""

import os
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from ._arguments import wrong_type
from ._frames import Frame

PathName: TypeAlias = "str | os.PathLike[str]"

_MOST_ROWS_PER_BATCH = 1 << 16


def arrow() -> Any:
    try:
        import pyarrow.parquet
    except ImportError as error:
        raise ImportError("dedupe_files reads Parquet with pyarrow; run pip install pyarrow") from error
    return pyarrow


def checked_path(keyword: str, given: object) -> Path:
    if not isinstance(given, str | os.PathLike):
        raise wrong_type(keyword, "a path", given)
    return Path(given)


def _version_of(path: Path) -> tuple[int, int, int]:
    status = path.stat()
    return status.st_ino, status.st_size, status.st_mtime_ns


class Shard:
    def __init__(self, path: Path, relative: Path) -> None:
        self.path, self.relative = path, relative
        self._version = _version_of(path)
        with self._open() as file:
            self.rows: int = file.metadata.num_rows

    def _open(self) -> Any:
        try:
            # With a buffer, a column is read page by page.
            return arrow().parquet.ParquetFile(self.path, buffer_size=1 << 20, pre_buffer=False)
        except arrow().ArrowInvalid as error:
            raise ValueError(f"{self.path} is no Parquet file, or is cut short: {error}") from None

    def _check_unchanged(self) -> None:
        if _version_of(self.path) != self._version:
            raise OSError(f"{self.path} changed during the run; work on a copy of it")

    def empty_frame(self) -> Frame:
        with self._open() as file:
            return Frame.of(file.schema_arrow.empty_table(), str(self.path))

    def batches(self, columns: list[str] | None, most_bytes: int) -> Iterator[Frame]:
        """A dictionary hides how large the rows are, so each row group's first row is measured."""
        self._check_unchanged()
        first = 0
        with self._open() as file:
            for index in range(file.num_row_groups):
                group = file.metadata.row_group(index)
                if group.num_rows == 0:
                    continue
                sample = next(file.iter_batches(1, [index], columns, use_threads=False))
                row_bytes = max(group.total_byte_size // group.num_rows, sample.nbytes) + 1
                size = min(most_bytes // row_bytes + 1, _MOST_ROWS_PER_BATCH)
                for batch in file.iter_batches(size, [index], columns, use_threads=False):
                    name = f"{self.path}[{first}:]" if first else str(self.path)
                    yield Frame.of(arrow().Table.from_batches([batch]), name)
                    first += batch.num_rows
        self._check_unchanged()

    def copy(self, target: Path, dropped: NDArray[np.int64], most_bytes: int) -> Iterator[int]:
        """Writes all rows but those at the rising positions `dropped`, and yields the number read at each step."""
        self._check_unchanged()
        with self._open() as file:
            schema = file.schema_arrow
            has_int96 = any(column.physical_type == "INT96" for column in file.schema)
            codec = file.metadata.row_group(0).column(0).compression if file.num_row_groups else "NONE"
        codec = {"UNCOMPRESSED": "NONE", "LZ4_RAW": "LZ4"}.get(codec, codec)
        with arrow().parquet.ParquetWriter(
            target, schema, compression=codec, use_deprecated_int96_timestamps=has_int96
        ) as writer:
            first = 0
            for batch in self.batches(None, most_bytes):
                count = batch.table.num_rows
                gone = dropped[np.searchsorted(dropped, first) : np.searchsorted(dropped, first + count)] - first
                if len(gone) < count:
                    writer.write_table(batch.rows(np.delete(np.arange(count), gone)) if len(gone) else batch.table)
                first += count
                yield count


@dataclass
class Shards:
    """Their rows are numbered on through them."""

    files: list[Shard]
    folders: list[Path]

    @staticmethod
    def of(given: object, keyword: str) -> "Shards":
        found = Shards([], [])
        for path in [checked_path(keyword, each) for each in (given if isinstance(given, list | tuple) else [given])]:
            if path.is_dir():
                found.folders.append(path)
                found.files += [Shard(each, each.relative_to(path)) for each in sorted(_files_in(path), key=str)]
            else:
                found.files.append(Shard(path, Path(path.name)))
        if not found.files:
            raise ValueError(f"{keyword} has no files to read")
        return found

    @property
    def is_one_file(self) -> bool:
        return len(self.files) == 1 and not self.folders

    def starts(self) -> NDArray[np.int64]:
        """The number of each file's first row, and then that of all rows."""
        return np.cumsum([0, *(file.rows for file in self.files)], dtype=np.int64)


def _files_in(folder: Path) -> Iterator[Path]:
    for path in folder.iterdir():
        if not path.name.startswith(("_", ".")):
            yield from _files_in(path) if path.is_dir() else [path]
