"""What a join needs to skip the shuffle: a side that is small enough for every task to hold all of it."""

from __future__ import annotations

import itertools
import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

from pyspark import TaskContext
from pyspark.sql import DataFrame, SparkSession

from ._worker import Step

# What starts a block that a task sends to the driver.
_RECORDS = b"r"
_SIZES = b"s"


def byte_limit(session: SparkSession) -> int:
    """How large a side may be, as lines. With 0, none is broadcast."""
    if not isinstance(session, SparkSession):  # Spark Connect does not tell how many partitions a DataFrame has.
        return 0
    setting = str(session.conf.get("spark.sql.autoBroadcastJoinThreshold"))
    size = re.fullmatch(r"(\d+)([kmgtp]?)b?", setting.strip().lower())
    return int(size[1]) << 10 * " kmgtp".index(size[2] or " ") if size else 0


def survey_partition(limit: int, count_sizes: Step, blocks: Iterable[bytes]) -> Iterator[bytes]:
    """A task's part in the first pass: gives its records if they are few enough, and else only their sizes.

    A task does not know how many others there are, so the nth may give limit / n bytes. Then even partitions all pass
    if their sum does, and give at most `limit` if it does not. Uneven ones give at most limit * (1 + ln n).
    """
    context = TaskContext.get()
    assert context
    room = limit // (1 + context.partitionId())
    unread = iter(blocks)
    kept = []
    for block in unread:
        kept.append(block)
        room -= len(block) + 1
        if room < 0:
            counted = count_sizes.in_task(context.partitionId())(itertools.chain(kept, unread))
            yield from (_SIZES + sizes for sizes in counted)
            return
    if kept:
        yield _RECORDS + b"\n".join(kept)


@dataclass(frozen=True)
class Survey:
    """What the first pass over a side brought to the driver."""

    records: bytes
    sizes: bytes  # Of the other records.

    @classmethod
    def of(cls, blocks: Sequence[bytes]) -> Survey:
        return cls(*(b"\n".join(block[1:] for block in blocks if block[:1] == kind) for kind in (_RECORDS, _SIZES)))

    def is_whole_within(self, limit: int) -> bool:
        return not self.sizes and len(self.records) < limit


def spread(sets: DataFrame, tasks: int) -> DataFrame:
    """With at least so many partitions, since each is joined on one core."""
    # To count the partitions of a plan that has an exchange or a subquery would run those now, and again later.
    plan = sets._jdf.queryExecution().executedPlan()
    is_unknown = re.search(r"Exchange|[Ss]ubquery|AdaptiveSparkPlan", plan.toString())
    return sets.repartition(tasks) if is_unknown or sets.rdd.getNumPartitions() < tasks else sets
