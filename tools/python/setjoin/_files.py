"""The question about Parquet files."""

from __future__ import annotations

import os
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from . import _core
from ._arguments import Options, Settings, Threshold, checked_integer, keep_order, required
from ._doubts import check_sides
from ._file_output import LIST_FORMATS, Staging, write_list
from ._frames import Frame
from ._running import run
from ._shards import PathName, Shards, arrow, checked_path
from ._tables import DEDUPE_TOKENS, Labels, compared, compared_against

if TYPE_CHECKING:
    from typing_extensions import Unpack

_MEBIBYTE = 1 << 20
_FOR_PYARROW = 48 * _MEBIBYTE  # Its pages and what its allocator keeps, beside the batches.
_RESULT_BYTES_PER_ROW = 80


def dedupe_files(
    inputs: PathName | Sequence[PathName],
    output: PathName,
    on: Labels = None,
    *,
    threshold: Threshold,
    keep: str | None = None,
    against: object = None,
    against_on: Labels = None,
    dropped: PathName | None = None,
    id: str | None = None,
    memory: str | int | None = None,
    measure: str = "jaccard",
    tokens: str = DEDUPE_TOKENS,
    **options: Unpack[Options],
) -> int:
    """Writes Parquet files again without their near-duplicates, and returns the number of rows that were dropped.

    The files need not fit in memory, as the rows' tokens wait in scratch files in TMPDIR. Each keeps its schema.
    Nothing appears at `output` unless the call succeeds. It needs pyarrow.

    Args:
        inputs: A file or a folder, or a list of them. A folder is its files, nested ones too, in the order of their
            paths, without names that start with _ or a dot.
        output: A folder, which gets a file of the same relative name for each input. For one input, a file.
        against: As for `dedupe`, or Parquet files, which are held in memory.
        dropped: A .csv, .tsv, .jsonl or .parquet file for the list of the dropped rows, as the command writes it.
        id: The column that names rows in that list. By default they are numbered from 1.
        memory: About the most that the call adds to the process, as "512M" or in bytes. By default 1G, or what is
            needed if that is more.

    The other arguments are those of `dedupe`.

    >>> import pyarrow.parquet
    >>> pyarrow.parquet.write_table(pyarrow.table({"text": ["Pay by Friday", "pay by friday!"]}), "notes.parquet")
    >>> setjoin.dedupe_files("notes.parquet", "clean.parquet", on="text", threshold=0.8, keep="first")
    1
    """
    for keyword in {"weights", "same", "method"} & options.keys():
        raise TypeError(f"{keyword}= needs all rows in memory, so dedupe_files does not take it; use dedupe")
    settings = Settings.of(tokens, measure, required(threshold), None, options, of_table=True)
    order = keep_order(keep, against)
    list_path = None if dropped is None else checked_path("dropped", dropped)
    if list_path is not None and list_path.suffix not in LIST_FORMATS:
        raise ValueError(f"dropped must name a file that ends in one of {', '.join(LIST_FORMATS)}, not {list_path}")
    shards = Shards.of(inputs, "inputs")
    starts = shards.starts()
    budget = _checked_memory(memory, 0 if against is not None else int(starts[-1]))
    batch_bytes = min(budget // 64, 32 * _MEBIBYTE)
    labels = _compared_labels(shards, on, id, settings)
    test_shards = Shards.of(against, "against") if isinstance(against, str | os.PathLike | list | tuple) else None
    tests = None if against is None else Frame.of(against if test_shards is None else _whole(test_shards), "against")
    question = settings.unchecked_question([], [], [], [])
    if tests is not None:
        question = settings.question(compared_against(tests, on, against_on, settings), [], [], [])
    for batch in shards.files[0].batches(labels, _MEBIBYTE):
        check_sides(
            compared(batch, labels, "on", settings), [], settings.reading, has_own_tokens=settings.has_own_tokens
        )
        break

    def batches() -> Iterator[list[_core.Column]]:
        for shard in shards.files:
            for batch in shard.batches(labels, batch_bytes):
                columns = compared(batch, labels, "on", settings)
                yield [column.native for column in columns]
        arrow().default_memory_pool().release_unused()

    with Staging([shards] if test_shards is None else [shards, test_shards]) as staging:
        targets, staged_list = _stage(staging, shards, output, list_path)

        def work(control: _core.Control) -> int:
            if tests is None:
                found = _core.dropped_within(question, batches(), starts[-1], order, _for_library(budget), control)
            else:
                found = _core.dropped_against(question, batches(), starts[-1], control)
            rows, kept, _, scores = found
            control.start_writing()
            done = 0
            for shard, target, first, own in zip(
                shards.files, targets, starts, np.split(rows, np.searchsorted(rows, starts[1:-1])), strict=False
            ):
                for count in shard.copy(target, own - first, batch_bytes):
                    control.report((done := done + count) / int(starts[-1]))
            if staged_list is not None:
                write_list(_dropped_table(rows, kept, scores, shards, tests, test_shards, id), staged_list)
            return len(rows)

        count = run(work, quiet=settings.quiet)
        staging.commit()
    return count


def _for_library(budget: int) -> int:
    return (budget - _FOR_PYARROW) * 7 // 8


def _checked_memory(memory: object, rows: int) -> int:
    # The result is gathered when the library holds 20 bytes a row.
    least = _FOR_PYARROW + (_core.least_memory(rows) + _RESULT_BYTES_PER_ROW * rows // 2) * 8 // 7 + 8
    if memory is None:
        return max(1024 * _MEBIBYTE, 2 * least)
    size = _core.memory_size(memory if isinstance(memory, str) else str(checked_integer("memory", memory)))
    if size is None:
        raise ValueError(f"memory must be a size such as '512M' or '8G', not {memory!r}")
    if size < least:
        raise ValueError(f"memory={memory!r} is too small for these files; memory='{least // _MEBIBYTE + 1}M' would do")
    return size


def _compared_labels(shards: Shards, on: Labels, id: str | None, settings: Settings) -> list[Any]:
    """Checks that every file has them, before any is read."""
    for shard in shards.files:
        frame = shard.empty_frame()
        compared(frame, on, "on", settings)
        if id is not None:
            frame.columns(id, "id")
        on = frame.labels() if on is None else on
    return list(on) if isinstance(on, list | tuple) else [on]


def _whole(shards: Shards) -> Any:
    tables = [arrow().parquet.ParquetFile(shard.path).read() for shard in shards.files]
    return arrow().concat_tables(tables, promote_options="permissive")


def _stage(
    staging: Staging, shards: Shards, output: PathName, list_path: Path | None
) -> tuple[list[Path], Path | None]:
    path = checked_path("output", output).resolve()
    if shards.is_one_file and not path.is_dir() and not os.fspath(output).endswith("/"):
        targets = [staging.stage(path.parent, Path(path.name))]
    elif path.is_file() or (path.suffix == ".parquet" and not path.exists() and not os.fspath(output).endswith("/")):
        raise ValueError(f"with several inputs or a folder, output must be a folder, not the file {output}")
    else:
        targets = [staging.stage(path, shard.relative) for shard in shards.files]
    if list_path is None:
        return targets, None
    list_path = list_path.resolve()
    folder = path if path in list_path.parents else list_path.parent
    return targets, staging.stage(folder, list_path.relative_to(folder))


def _dropped_table(
    rows: NDArray[np.int64],
    kept: NDArray[np.int64],
    scores: NDArray[np.float64],
    shards: Shards,
    tests: Frame | None,
    test_shards: Shards | None,
    id: str | None,
) -> Any:
    kept_shards = shards if tests is None else test_shards
    columns = {"id": rows + 1, "kept": kept + 1, "score": arrow().array(scores, from_pandas=True)}
    if id is not None:
        columns["id"] = _ids_at(rows, shards, id)
        if tests is None:
            columns["kept"] = _ids_at(kept, shards, id)
        elif id in tests.labels():
            columns["kept"] = list(Frame.of(tests.rows(kept), "against").column(tests.labels().index(id)).to_numpy())
    if not shards.is_one_file or (kept_shards is not None and not kept_shards.is_one_file):
        columns["file"], columns["number"] = _places_of(rows, shards)
        in_table = arrow().nulls(len(kept), arrow().string()), kept + 1
        columns["kept_file"], columns["kept_number"] = (
            in_table if kept_shards is None else _places_of(kept, kept_shards)
        )
    return arrow().table(columns)


def _places_of(rows: NDArray[np.int64], shards: Shards) -> tuple[Any, Any]:
    starts = shards.starts()
    files = np.searchsorted(starts, rows, side="right") - 1
    names = arrow().array([os.fsencode(shard.path).decode(errors="replace") for shard in shards.files])
    return arrow().DictionaryArray.from_arrays(files, names), rows - starts[files] + 1


def _ids_at(rows: NDArray[np.int64], shards: Shards, id: str) -> Any:
    wanted, places = np.unique(rows, return_inverse=True)
    pieces, first = [shards.files[0].empty_frame().table.select([id])], 0
    for shard in shards.files:
        for batch in shard.batches([id], _MEBIBYTE):
            end = first + batch.table.num_rows
            pieces.append(batch.rows(wanted[np.searchsorted(wanted, first) : np.searchsorted(wanted, end)] - first))
            first = end
    return Frame.of(arrow().concat_tables(pieces, promote_options="permissive"), "ids").rows(places).column(0)
