"""From DataFrames to the pairs that the worker finds in them: the first pass, the plan, and the rounds."""

from __future__ import annotations

import functools
import logging
import os
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction

from pyspark.sql import DataFrame
from pyspark.sql import functions as F
from pyspark.sql.types import ArrayType, DataType, IntegralType, NullType, StringType

from . import _broadcast, _shuffle
from ._reuse import computed_once
from ._transport import Transport
from ._worker import Step, Worker

_log = logging.getLogger("setjoin_spark")


@dataclass(frozen=True)
class Settings:
    """As the caller gave them."""

    threshold: float | Fraction
    measure: str
    reducers: int | None
    partition: str | None
    method: str
    worker: str | os.PathLike[str]


def select_sets(frame: DataFrame, id_column: str, tokens_column: str) -> DataFrame:
    """The columns `id` and `tokens` of the rows that have an id. Null tokens become an empty array."""
    sets = frame.select(id_column, tokens_column).toDF("id", "tokens")
    id_type, tokens_type = (field.dataType for field in sets.schema)
    if not isinstance(id_type, StringType | IntegralType):
        raise TypeError(f"column {id_column} is {id_type.simpleString()}; ids must be strings or integers")
    token_type = tokens_type.elementType if isinstance(tokens_type, ArrayType) else None
    if not isinstance(token_type, StringType | IntegralType | NullType):
        raise TypeError(f"column {tokens_column} is {tokens_type.simpleString()}, not an array of strings or integers")
    if isinstance(token_type, NullType):
        sets = sets.withColumn("tokens", F.col("tokens").cast("array<string>"))
    # A filter on the tokens would be pushed down, and would work them out a second time.
    no_tokens = F.array().cast(sets.schema["tokens"].dataType)
    return sets.where("id IS NOT NULL").withColumn("tokens", F.coalesce("tokens", no_tokens))


def find_pairs(
    sets: Mapping[str, DataFrame], id_types: Sequence[DataType], given: Settings, only_links: bool = False
) -> DataFrame:
    """`sets` has the side "r", and unless it is a self-join, "s". With `only_links`, the result has only enough pairs
    to link the same groups, and no true scores."""
    program = Worker(given.worker)
    session = sets["r"].sparkSession
    is_self = "s" not in sets
    if only_links and not program.has_option("plan", "--groups"):
        raise RuntimeError(f"{os.fspath(given.worker)} is too old to find groups; build it again")
    may_broadcast = given.reducers is None and given.partition is None and not only_links and program.has_step("join")
    limit = _broadcast.byte_limit(session) if may_broadcast else 0
    reducers = _shuffle.default_parallelism(session) if given.reducers is None else given.reducers
    partition = given.partition
    if partition is None:
        partition = "auto" if program.has_option("sizes", "--sample") else "balanced"

    planning = ["plan", f"--threshold={given.threshold}", f"--measure={given.measure}", f"--reducers={reducers}"]
    planning += [f"--partition={partition}", *(["--self"] if is_self else []), *(["--groups"] if only_links else [])]
    planning += [] if given.method == "auto" else [f"--method={given.method}"]  # An older worker lacks the flag.
    settings = program.run(planning)  # Refuses wrong ones before the input is read.

    transport = Transport(session)
    step = functools.partial(Step, program.ship(session))
    sizes = []  # The first pass over a side either finds it small, or counts its sizes for the shuffle's plan.
    for side, other in [("r", "r")] if is_self else [("s", "r"), ("r", "s")]:
        counting = ["sizes", f"--side={side}", *(["--sample"] if partition in ("auto", "prefix") else [])]
        survey_partition = functools.partial(_broadcast.survey_partition, limit, step(counting))
        survey = _broadcast.Survey.of(transport.survey(sets[side], survey_partition))
        if survey.is_whole_within(limit):
            _log.info("%s is small, and is sent to every task", side)
            joining = step(["join", f"--side={other}"], settings, survey.records)
            return transport.join(_broadcast.spread(sets[other], reducers), joining, id_types)
        sizes += [survey.sizes, program.run(counting, survey.records)]

    plan, remark = program.run_with_remark(planning, b"\n".join(sizes))
    _log.log(logging.WARNING if remark.endswith("likely to be slower") else logging.INFO, "%s", remark)
    is_by_prefix = plan.split(b"\n", 2)[1].split(b"\t")[3] == b"prefix"
    mapped = _union(
        transport.map(frame, step(["map", f"--side={side}"], plan), is_by_prefix) for side, frame in sets.items()
    )
    reducing = step(["reduce"], plan)
    if is_by_prefix:
        mapped = _lines_of_last_round(transport, mapped, reducing, reducers)
    return transport.reduce(_shuffle.to_reducers(mapped, reducers), reducing, id_types)


def _lines_of_last_round(transport: Transport, mapped: DataFrame, reducing: Step, reducers: int) -> DataFrame:
    """The partition `prefix` has five rounds. Each gets what the one before wrote, and three get lines from the map."""
    mapped = computed_once(mapped, stored=True)
    lines = _shuffle.of_round(mapped, 1)
    for next_round in (2, 3, 4, 5):
        lines = transport.relay(_shuffle.to_reducers(lines, reducers), reducing)
        if next_round in (2, 4):
            lines = lines.union(_shuffle.of_round(mapped, next_round))
    return lines


def _union(frames: Iterable[DataFrame]) -> DataFrame:
    return functools.reduce(lambda first, second: first.union(second), frames)
