"""Connected components by Spark's own joins: the alternating large-star and small-star steps of Kiveris, Lattanzi,
Mirrokni, Rastogi and Vassilvitskii (2014). Neither adds to the edges, and each round about halves a chain.

GraphFrames has the same algorithm, but needs a jar that is given when the session starts, and a checkpoint folder.
"""

from __future__ import annotations

import logging

from pyspark.sql import DataFrame, Window
from pyspark.sql import functions as F

from ._reuse import computed_once

_log = logging.getLogger("setjoin_spark")


def least_of_components(pairs: DataFrame) -> DataFrame:
    """For each id in the columns `r` and `s` that is not the least of its component, a row with that id as `high`, and
    the least as `low`."""
    edges = pairs.select(F.greatest("r", "s").alias("high"), F.least("r", "s").alias("low")).where("high > low")
    edges = computed_once(edges.distinct())
    rounds = 0
    while not _is_stars(edges):
        edges = computed_once(_small_star(_large_star(edges)))
        rounds += 1
    _log.info("the groups took %d rounds", rounds)
    return edges


def _large_star(edges: DataFrame) -> DataFrame:
    """Each id hands its higher neighbours to its least one."""
    least = edges.groupBy("high").agg(F.min("low")).toDF("low", "lower")
    return edges.join(least, "low", "left").select("high", F.coalesce("lower", "low").alias("low"))


def _small_star(edges: DataFrame) -> DataFrame:
    """Each id hands its lower neighbours, and itself, to its least one."""
    with_least = edges.withColumn("least", F.min("low").over(Window.partitionBy("high")))
    return with_least.selectExpr("if(low = least, high, low) AS high", "least AS low").distinct()


def _is_stars(edges: DataFrame) -> bool:
    """Whether every id that has a lower neighbour has no other."""
    ends = edges.selectExpr("stack(2, high, 1, low, 0) AS (id, is_high)")
    degrees = ends.groupBy("id").agg(F.count("*").alias("degree"), F.max("is_high").alias("is_high"))
    return not degrees.where("is_high = 1 AND degree > 1").count()
