"""Exact set similarity joins of PySpark DataFrames, by way of the program setjoin-worker."""

from __future__ import annotations

import functools
import os
import sys
from collections.abc import Iterable
from fractions import Fraction

from pyspark import cloudpickle
from pyspark.sql import DataFrame
from pyspark.sql import functions as F
from pyspark.sql.types import ArrayType, IntegralType, NullType, StringType

from . import _broadcast, _shuffle
from ._transport import Transport
from ._worker import Step, Worker

__all__ = ["join"]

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
    out, and a row with a null id or no tokens matches nothing. The input may be read twice, once now and once when the
    result is computed, and must be the same both times.

    A side that is within spark.sql.autoBroadcastJoinThreshold is sent to every task, and nothing is shuffled. To give
    `reducers` or `partition` asks for the shuffle, where they default to Spark's default parallelism and "balanced".

    `measure`, `partition` and `method` are as for the setjoin command. `worker` is a path, or a name on this
    program's PATH; it is shipped to the executors.
    """
    program = Worker(worker)
    session = r.sparkSession
    inputs = {"r": r} if s is None else {"r": r, "s": s}
    sets = {side: _select_sets(frame, id_column, tokens_column) for side, frame in inputs.items()}
    id_types = [sets.get(side, sets["r"]).schema["id"].dataType for side in "rs"]

    may_broadcast = reducers is None and partition is None and program.has_step("join")
    limit = _broadcast.byte_limit(session) if may_broadcast else 0
    reducers = _shuffle.default_parallelism(session) if reducers is None else reducers
    planning = ["plan", f"--threshold={threshold}", f"--measure={measure}", f"--reducers={reducers}"]
    planning += [f"--partition={'balanced' if partition is None else partition}", *(["--self"] if s is None else [])]
    planning += [] if method == "auto" else [f"--method={method}"]  # An older worker lacks the flag.
    settings = program.run(planning)  # Refuses wrong ones before the input is read.

    transport = Transport(session)
    step = functools.partial(Step, program.ship(session))
    sizes = []  # The first pass over a side either finds it small, or counts its sizes for the shuffle's plan.
    for side, other in [("r", "r")] if s is None else [("s", "r"), ("r", "s")]:
        counting = ["sizes", f"--side={side}"]
        survey_partition = functools.partial(_broadcast.survey_partition, limit, step(counting))
        survey = _broadcast.Survey.of(transport.survey(sets[side], survey_partition))
        if survey.is_whole_within(limit):
            joining = step(["join", f"--side={other}"], settings, survey.records)
            return transport.join(_broadcast.spread(sets[other], reducers), joining, id_types)
        sizes += [survey.sizes, program.run(counting, survey.records)]

    plan = program.run(planning, b"\n".join(sizes))
    mapped = _union(transport.map(frame, step(["map", f"--side={side}"], plan)) for side, frame in sets.items())
    return transport.reduce(_shuffle.to_reducers(mapped, reducers), step(["reduce"], plan), id_types)


def _select_sets(frame: DataFrame, id_column: str, tokens_column: str) -> DataFrame:
    """The columns `id` and `tokens` of the rows that have both."""
    sets = frame.select(id_column, tokens_column).toDF("id", "tokens")
    id_type, tokens_type = (field.dataType for field in sets.schema)
    if not isinstance(id_type, StringType | IntegralType):
        raise TypeError(f"column {id_column} is {id_type.simpleString()}; ids must be strings or integers")
    token_type = tokens_type.elementType if isinstance(tokens_type, ArrayType) else None
    if not isinstance(token_type, StringType | IntegralType | NullType):
        raise TypeError(f"column {tokens_column} is {tokens_type.simpleString()}, not an array of strings or integers")
    if isinstance(token_type, NullType):
        sets = sets.withColumn("tokens", F.col("tokens").cast("array<string>"))
    return sets.where("id IS NOT NULL AND tokens IS NOT NULL")


def _union(frames: Iterable[DataFrame]) -> DataFrame:
    return functools.reduce(lambda first, second: first.union(second), frames)
