"""setjoin_spark.groups and dedupe."""

import random
import re
from itertools import pairwise
from pathlib import Path

import pytest
from conftest import DOCUMENTS, too_slow_for_ci
from pyspark.sql import functions as F
from spark_fixtures import collect, frame


def naive_groups(records, threshold):
    sets = {name: set(tokens) for name, tokens in records.items()}
    group = {}
    for first in sorted(sets):
        reached = [] if first in group else [first]
        group.setdefault(first, first)
        for a in reached:
            near = [b for b in sets if b not in group and len(sets[a] & sets[b]) >= threshold * len(sets[a] | sets[b])]
            group.update(dict.fromkeys(near, first))
            reached += near
    return sorted(group.items())


@pytest.mark.parametrize("partition", ["prefix", "balanced"])
def test_groups_are_those_of_a_naive_search(spark, setjoin_spark, partition):
    expected = naive_groups(DOCUMENTS, 0.75)
    assert len({group for _, group in expected}) < 0.9 * len(expected)
    found = setjoin_spark.groups(frame(spark, DOCUMENTS), threshold=0.75, reducers=3, partition=partition)
    assert found.dtypes == [("id", "string"), ("group", "string")]
    assert collect(found) == expected


@pytest.mark.parametrize("is_shuffled", [False, pytest.param(True, marks=too_slow_for_ci)])
def test_a_chain_takes_rounds_by_its_logarithm(spark, setjoin_spark, caplog, is_shuffled):
    """The worker links all that one reducer sees, so this gives the pairs themselves."""
    caplog.set_level("INFO", "setjoin_spark")
    ids = list(range(512))
    if is_shuffled:
        random.Random(1).shuffle(ids)
    pairs = spark.createDataFrame([*pairwise(ids), (601, 600), (700, 700)], "r long, s long")
    found = setjoin_spark._components.least_of_components(pairs)
    assert collect(found) == [*((i, 0) for i in range(1, 512)), (601, 600)]
    assert int(re.search(r"took (\d+) rounds", caplog.text)[1]) <= 10


@too_slow_for_ci
def test_a_family_does_not_become_its_pairs(spark, setjoin_spark):
    # It has five billion.
    family = spark.range(100_000).select(
        "id", F.concat(F.sequence(F.lit(-20), F.lit(-1)), F.array("id")).alias("tokens")
    )
    assert [row.id for row in setjoin_spark.dedupe(family, threshold=0.8, partition="prefix").collect()] == [0]


def test_dedupe_keeps_every_column_and_the_rows_that_match_nothing(spark, setjoin_spark):
    rows = [("b", ["x"], 1), ("B", ["x"], 2), ("a", None, 3), ("c", [], 4), ("d", [], 5), (None, ["x"], 6)]
    rows += [("é", ["y"], 7), ("z", ["y"], 8)]
    named = spark.createDataFrame(rows, "key string, high array<string>, low int")
    named = named.withColumn("key", F.col("key").cast("string collate UTF8_LCASE"))
    arguments = {"threshold": 1, "id_column": "key", "tokens_column": "high"}
    kept = setjoin_spark.dedupe(named, **arguments)
    assert kept.dtypes == named.dtypes
    assert sorted(row.low for row in kept.collect()) == [2, 3, 4, 5, 6, 8]
    groups = {row.id: row.group for row in setjoin_spark.groups(named, **arguments).collect()}
    assert groups == {"b": "B", "B": "B", "a": "a", "c": "c", "d": "d", None: None, "é": "z", "z": "z"}


def test_integer_ids_are_ordered_as_numbers_and_an_empty_frame_has_no_groups(spark, setjoin_spark):
    sets = spark.sql("VALUES (10, array(1)), (9, array(1)), (-3, array(2)), (-20, array(2)) AS sets(id, tokens)")
    found = setjoin_spark.groups(sets, threshold=1)
    assert found.dtypes == [("id", "int"), ("group", "int")]
    assert collect(found) == [(-20, -20), (-3, -20), (9, 9), (10, 9)]
    assert setjoin_spark.groups(sets.limit(0), threshold=1).count() == 0


def test_the_example_in_the_docs(spark, setjoin_spark):
    page = (Path(__file__).parents[2] / "docs" / "cluster.md").read_text()
    example = next(code for code in re.findall(r"```python\n(.*?)```", page, re.DOTALL) if "dedupe(" in code)
    names = {"spark": spark, "setjoin_spark": setjoin_spark}
    exec(example, names)
    assert sorted(row.id for row in names["kept"].collect()) == [1, 3, 4]
    assert names["kept"].columns == ["id", "text"]
