"""Exact set similarity joins and deduplication of PySpark DataFrames, by way of the program setjoin-worker."""

from __future__ import annotations

import os
import sys
from fractions import Fraction

from pyspark import cloudpickle
from pyspark.sql import Column, DataFrame
from pyspark.sql import functions as F
from pyspark.sql.types import IntegralType, LongType, StringType

from ._components import least_of_components
from ._job import Settings, find_pairs, select_sets

__all__ = ["dedupe", "groups", "join"]

# Tasks then carry this package's code with them, so that only the driver needs it installed.
cloudpickle.register_pickle_by_value(sys.modules[__name__])


def join(
    r: DataFrame,
    s: DataFrame | None = None,
    *,
    threshold: float | Fraction,
    measure: str = "jaccard",
    reducers: int | None = None,
    partition: str | None = None,
    method: str = "auto",
    id_column: str = "id",
    tokens_column: str = "tokens",
    worker: str | os.PathLike[str] = "setjoin-worker",
) -> DataFrame:
    """Returns every pair of a row of `r` and a row of `s` that is at least `threshold` similar.

    The result has the columns `r` and `s`, which hold ids, and `score`. Without `s` it is a self-join, which gives
    each pair once, with the id that is bytewise smaller as text first (for containment, ordered pairs).

    Ids are unique within a DataFrame, and tokens are an array; both may be strings or integers. Null tokens are left
    out, and a row with a null id or no tokens matches nothing. The input is read at most twice, now or when the result
    is computed, and must be the same both times.

    A side that is within spark.sql.autoBroadcastJoinThreshold is sent to every task, and nothing is shuffled. To give
    `reducers` or `partition` asks for the shuffle. There they default to Spark's default parallelism, and to whichever
    of "balanced" and "prefix" is estimated to cost less, as the logger "setjoin_spark" tells.

    `measure`, `partition` and `method` are as for the setjoin command. `worker` is a path, or a name on this
    program's PATH; it is shipped to the executors.
    """
    inputs = {"r": r} if s is None else {"r": r, "s": s}
    sets = {side: select_sets(frame, id_column, tokens_column) for side, frame in inputs.items()}
    id_types = [sets.get(side, sets["r"]).schema["id"].dataType for side in "rs"]
    return find_pairs(sets, id_types, Settings(threshold, measure, reducers, partition, method, worker))


def groups(
    frame: DataFrame,
    *,
    threshold: float | Fraction,
    measure: str = "jaccard",
    reducers: int | None = None,
    partition: str | None = None,
    method: str = "auto",
    id_column: str = "id",
    tokens_column: str = "tokens",
    worker: str | os.PathLike[str] = "setjoin-worker",
) -> DataFrame:
    """Returns the columns `id` and `group` for every row. Rows that a chain of matches links are one group, which is
    named by their least id; strings are ordered by their bytes. A row that matches nothing is a group by itself.

    The arguments are those of `join`. The groups are found now, and the input is read a third time with the result.
    """
    settings = Settings(threshold, measure, reducers, partition, method, worker)
    later, is_its_row = _later_rows(frame, id_column, tokens_column, settings)
    ids = frame[id_column]
    group = F.coalesce(later["low"].cast(frame.select(ids).schema[0].dataType), ids)
    return frame.join(later, is_its_row, "left").select(ids.alias("id"), group.alias("group"))


def dedupe(
    frame: DataFrame,
    *,
    threshold: float | Fraction,
    measure: str = "jaccard",
    reducers: int | None = None,
    partition: str | None = None,
    method: str = "auto",
    id_column: str = "id",
    tokens_column: str = "tokens",
    worker: str | os.PathLike[str] = "setjoin-worker",
) -> DataFrame:
    """Returns the row with the least id of each of the `groups`, with all its columns. Rows with a null id all stay."""
    settings = Settings(threshold, measure, reducers, partition, method, worker)
    later, is_its_row = _later_rows(frame, id_column, tokens_column, settings)
    return frame.join(later, is_its_row, "left_anti")


def _later_rows(frame: DataFrame, id_column: str, tokens_column: str, settings: Settings) -> tuple[DataFrame, Column]:
    """The ids that are not the least of their groups, as `high` beside that `low`, and how to join `frame` to them."""
    sets = select_sets(frame, id_column, tokens_column)
    is_integer = isinstance(sets.schema["id"].dataType, IntegralType)
    plain_type = LongType() if is_integer else StringType()  # With no collation.
    later = least_of_components(find_pairs({"r": sets}, [plain_type] * 2, settings, only_links=True))
    plain_id = frame[id_column].cast(plain_type)
    return later, (plain_id if is_integer else F.make_valid_utf8(plain_id)) == later["high"]
