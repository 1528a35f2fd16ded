"""A DataFrame that several later steps read, without Spark working it out for each."""

from __future__ import annotations

from typing import Any

from pyspark import StorageLevel
from pyspark.sql import DataFrame, SparkSession


def computed_once(frame: DataFrame, stored: bool = False) -> DataFrame:
    """The same rows, behind a plan of one step. Its shuffles run once, perhaps now. What follows the last of them runs
    for each reader, unless the rows are `stored` on the executors' disks.

    DataFrame.persist would hold the rows until the session ends, and a local checkpoint is lost with its executor. An
    RDD is freed with its last reader, and is computed again if it is lost. Spark Connect has none.
    """
    session: Any = frame.sparkSession
    if not isinstance(frame.sparkSession, SparkSession):
        return frame.localCheckpoint(eager=True, storageLevel=StorageLevel.DISK_ONLY)
    in_jvm: Any = frame._jdf  # DataFrame.rdd would take every row through Python.
    rows = in_jvm.javaRDD()
    if stored:
        rows.persist(session._jvm.org.apache.spark.storage.StorageLevel.DISK_ONLY())
    return DataFrame(session._jsparkSession.createDataFrame(rows, in_jvm.schema()), session)
