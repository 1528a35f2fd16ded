"""The shuffle between the worker's mappers and its reducers, by Spark's own engine."""

from __future__ import annotations

import functools

from pyspark.sql import DataFrame, SparkSession
from pyspark.sql import functions as F

# A mapper's line starts with "key<TAB>side". The key is a number below the count of reducers, spelled as in
# tools/worker/shuffle_line.hpp. The side is one digit, which is lower for S. With the partition `prefix`, a bucket
# stands in its place.
_KEY_LENGTH = 4
HEAD_LENGTH = _KEY_LENGTH + 2
_KEY_BASE = 31
_ZERO_DIGIT = ord("@")
_MAX_REDUCERS = 65_536

# With this many integers for each partition, the chance that a given one gets none is e^-32.
_TRIES_PER_PARTITION = 32


def default_parallelism(session: SparkSession) -> int:
    if isinstance(session, SparkSession):
        return int(session.sparkContext.defaultParallelism)
    # Spark Connect does not tell it, but cuts a range into that many partitions.
    return int(session.range(_MAX_REDUCERS).select(F.spark_partition_id()).distinct().count())


def to_reducers(mapped: DataFrame, reducers: int) -> DataFrame:
    """Gives each reducer a partition of its own, which holds its S and then its R.

    A cell of the column `lines` holds one or more lines that have the same key and side.
    """
    head = f"CAST(substring(lines, 1, {HEAD_LENGTH}) AS STRING)"
    key = "0"
    for position in range(1, _KEY_LENGTH + 1):
        key = f"({key}) * {_KEY_BASE} + ascii(substring({head}, {position}, 1)) - {_ZERO_DIGIT}"
    addresses = _addresses(mapped.sparkSession, reducers)
    return mapped.repartition(reducers, F.expr(f"{addresses}[{key}]")).sortWithinPartitions(F.expr(head))


def of_round(mapped: DataFrame, number: int) -> DataFrame:
    """With the partition `prefix`, a line's third field starts with its round. Each cell must hold one line."""
    return mapped.where(f"CAST(substring(lines, {HEAD_LENGTH + 2}, 1) AS STRING) = '{number}'")


@functools.lru_cache(maxsize=1)
def _addresses(session: SparkSession, partitions: int) -> str:
    """An array, in SQL, with one integer for each partition, which Spark's hash sends there.

    Hashing the keys themselves would leave a third of the partitions empty, and put several reducers in others.
    """
    tries = session.range(_TRIES_PER_PARTITION * partitions, numPartitions=1)
    found = tries.groupBy(F.expr(f"pmod(hash(id), {partitions})")).min("id").collect()
    listed = " ".join(str(address) for _, address in found)  # One literal is quicker to plan than thousands.
    return f"CAST(split('{listed}', ' ') AS ARRAY<LONG>)"
