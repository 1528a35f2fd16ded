"""A client of Spark Connect, with no JVM. Takes the server's address, reads a job as JSON, and writes what it found."""

import json
import sys

import setjoin_spark
from pyspark.sql import SparkSession
from pyspark.sql import functions as F

job = json.load(sys.stdin)
spark = SparkSession.builder.remote(sys.argv[1]).getOrCreate()
r, s = (spark.createDataFrame(list(job[side].items()), "id string, tokens array<string>") for side in "rs")
rows = setjoin_spark.join(r, s, threshold=job["threshold"]).withColumn("task", F.spark_partition_id()).collect()
self_pairs = setjoin_spark.join(r, threshold=job["threshold"], measure="cosine").collect()
by_prefix = setjoin_spark.join(r, s, threshold=job["threshold"], partition="prefix").collect()
chain = spark.range(4).select("id", F.sequence("id", F.col("id") + 8).alias("tokens"))
groups = setjoin_spark.groups(chain, threshold=0.8).collect()
spark.stop()
answer = {"pairs": [row[:3] for row in rows], "tasks": len({row.task for row in rows}), "self_pairs": self_pairs}
json.dump({**answer, "by_prefix": by_prefix, "groups": groups}, sys.stdout)
