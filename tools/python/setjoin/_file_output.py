"""What `dedupe_files` writes: files that appear only when all are whole, and the list of dropped rows."""

import csv
import json
import os
import secrets
import shutil
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from ._shards import Shards, arrow

LIST_FORMATS = (".csv", ".tsv", ".jsonl", ".parquet")


class Staging:
    """A hidden folder at each output, which is gone again when this is left."""

    def __init__(self, inputs: list[Shards]) -> None:
        self._inputs = {
            (status.st_dev, status.st_ino) for side in inputs for status in (each.path.stat() for each in side.files)
        }
        self._input_folders = [folder.resolve() for side in inputs for folder in side.folders]
        self._hidden: dict[Path, Path] = {}
        self._files: dict[Path, Path] = {}

    def __enter__(self) -> "Staging":
        return self

    def __exit__(self, *_: object) -> None:
        for hidden in self._hidden.values():
            shutil.rmtree(hidden, ignore_errors=True)

    def stage(self, folder: Path, relative: Path) -> Path:
        """Where to write the file that is to be `folder / relative`."""
        folder = folder.resolve()
        target = folder / relative
        if any(target.is_relative_to(each) for each in self._input_folders):
            raise ValueError(f"{target} would be inside the input; name a place outside it")
        if target.exists() and (target.stat().st_dev, target.stat().st_ino) in self._inputs:
            raise ValueError(f"the input {target} would be replaced; name another place")
        if target in self._files:
            raise ValueError(f"two files would be written to {target}; rename one, or name a folder that holds both")
        if target.is_dir():
            raise IsADirectoryError(f"the folder {target} is in the way of a file of that name")
        if folder not in self._hidden:
            hidden = (folder if folder.exists() else folder.parent) / f".setjoin-folder-{secrets.token_hex(4)}"
            hidden.mkdir()
            self._hidden[folder] = hidden
        staged = self._files[target] = self._hidden[folder] / relative
        staged.parent.mkdir(parents=True, exist_ok=True)
        return staged

    def commit(self) -> None:
        for staged in self._files.values():
            with staged.open("rb+") as file:
                os.fsync(file.fileno())
        for folder, hidden in self._hidden.items():
            if not folder.exists():
                hidden.rename(folder)
        for target, staged in self._files.items():
            if staged.exists():
                target.parent.mkdir(parents=True, exist_ok=True)
                staged.replace(target)


def write_list(table: Any, path: Path) -> None:
    """In the format that the extension names. Text formats are as the command's."""
    if path.suffix == ".parquet":
        arrow().parquet.write_table(table, path)
        return
    with path.open("w", encoding="utf-8", newline="") as file:
        if path.suffix == ".jsonl":
            file.writelines(json.dumps(row, ensure_ascii=False, default=str) + "\n" for row in _rows_of(table))
        elif path.suffix == ".tsv":
            file.writelines("\t".join(map(_tsv_cell, row.values())) + "\n" for row in _rows_of(table))
        else:
            writer = csv.writer(file)
            writer.writerow(table.column_names)
            writer.writerows(map(_without_formula, row.values()) for row in _rows_of(table))


def _rows_of(table: Any) -> Iterator[dict[str, Any]]:
    for batch in table.to_batches(4096):
        yield from batch.to_pylist()


_TSV_ESCAPES = {code: f"\\x{code:02X}" for code in range(32)} | {9: "\\t", 10: "\\n", 13: "\\r", 92: "\\\\"}


def _tsv_cell(value: object) -> str:
    text = "" if value is None else str(value).translate(_TSV_ESCAPES)
    return "\\" + text if text.startswith('"') else text


def _without_formula(value: object) -> object:
    is_formula = isinstance(value, str) and (value.lstrip().startswith(tuple("=+-@")) or value.startswith(("\t", "\r")))
    return f"'{value}" if is_formula else value
