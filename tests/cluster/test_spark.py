"""setjoin_spark, as pip installs it, on a Spark cluster with two executor processes and a Spark Connect server."""

import importlib
import json
import os
import shutil
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction
from functools import partial
from itertools import combinations
from pathlib import Path

import pytest
from conftest import DOCUMENTS, TWO_SIZES, FaultyWorker, R, S, write_script
from pyspark.sql import functions as F
from spark_fixtures import collect, frame

HERE = Path(__file__).parent

# Rows move in Arrow batches, unless a test expects this warning.
pytestmark = pytest.mark.filterwarnings("error:install pyarrow")


def reducers_cpu_seconds():
    """Of each reducer that is running."""
    listed = subprocess.run(["ps", "-eww", "-o", "times=,args="], capture_output=True, text=True, check=True).stdout
    return [int(line.split()[0]) for line in listed.splitlines() if "setjoin-worker" in line and " reduce " in line]


def await_end_of_reducers():
    """Goes by their CPU time, which a busy machine does not stretch."""
    while running := reducers_cpu_seconds():
        assert max(running) < 6, "a reducer joins on"
        time.sleep(0.2)


def test_a_killed_reducer_is_retried_and_the_join_stays_exact(spark, join, local_join, tmp_path, capsys):
    worker = FaultyWorker(tmp_path, always=False)
    pairs = join(frame(spark, R), frame(spark, S), threshold=0.6, reducers=3, worker=worker.path)
    pairs.explain()
    plan = capsys.readouterr().out
    assert (plan.count("MapInArrow"), "Sort" in plan, "Python" in plan, "RDD" in plan) == (3, True, False, False)
    assert pairs.dtypes == [("r", "string"), ("s", "string"), ("score", "double")]
    assert collect(pairs) == local_join(R, S, "jaccard", 0.6)
    assert worker.pairs_before_dying() == 20
    assert spark.sparkContext._jsc.sc().getExecutorMemoryStatus().size() == 3  # The driver and two executors.


@pytest.fixture
def limit_broadcast(spark):
    yield partial(spark.conf.set, "spark.sql.autoBroadcastJoinThreshold")
    spark.conf.unset("spark.sql.autoBroadcastJoinThreshold")


def stages_in_python(pairs):
    """One for a broadcast. A shuffle has one for each side, and one to reduce."""
    return pairs._jdf.queryExecution().analyzed().toString().count("MapInArrow")


def test_a_small_side_is_broadcast_and_the_other_is_spread(spark, join, local_join, limit_broadcast):
    limit_broadcast("8k")  # Too little for S, which is tried first. Other tests broadcast S.
    r, s = dict(list(R.items())[:150]), S
    pairs = join(frame(spark, r).coalesce(1), frame(spark, s).coalesce(1), threshold=0.8, measure="containment")
    assert stages_in_python(pairs) == 1
    rows = collect(pairs.withColumn("task", F.spark_partition_id()))
    assert [row[:3] for row in rows] == local_join(r, s, "containment", 0.8)
    assert {row[3] for row in rows} == {0, 1}


def test_a_side_past_the_limit_is_shuffled_and_not_collected(spark, join, local_join, limit_broadcast, monkeypatch):
    survey = importlib.import_module("setjoin_spark._broadcast").Survey
    surveys, original = [], survey.of
    monkeypatch.setattr(survey, "of", lambda blocks: surveys.append(original(blocks)) or surveys[-1])
    limit_broadcast("12k")  # Enough for one of the two partitions.
    pairs = join(frame(spark, R).repartition(2), threshold=0.6)
    assert 0 < len(surveys[0].records) <= 12 << 10 and surveys[0].sizes
    assert stages_in_python(pairs) == 2
    assert collect(pairs) == local_join(R, None, "jaccard", 0.6)


def test_a_reducer_that_always_fails_fails_the_job(spark, join, tmp_path):
    worker = FaultyWorker(tmp_path, always=True)
    with pytest.raises(Exception, match="reduce step ended with status -9"):
        join(frame(spark, R), threshold=0.6, reducers=1, worker=worker.path).collect()


def test_the_papers_job_with_more_reducers_than_sizes(spark, join, local_join, tmp_path):
    plans = tmp_path / "plans"
    noting = f"""[ "$1" = reduce ] && cat "$2" >>{plans}\nexec {shutil.which("setjoin-worker")} "$@\""""
    job = {"method": "fvt", "partition": "load", "worker": write_script(tmp_path / "worker", noting)}
    pairs = join(frame(spark, TWO_SIZES), threshold=Fraction(5, 6), measure="containment", reducers=5, **job)
    assert collect(pairs) == local_join(TWO_SIZES, None, "containment", Fraction(5, 6))
    assert "load\t5\tself\tfvt\n" in plans.read_text()


def test_every_reducer_has_a_task_of_its_own(spark, join, local_join):
    reducers = 32  # The fewest whose keys differ in two digits.
    pairs = join(frame(spark, TWO_SIZES), threshold=5, measure="overlap", reducers=reducers, partition="hash")
    rows = collect(pairs.withColumn("task", F.spark_partition_id()))
    assert [row[:3] for row in rows] == local_join(TWO_SIZES, None, "overlap", 5)
    assert {row[3] for row in rows} == set(range(reducers))


def check_that_any_string_is_safe(spark, join):
    texts = ["", " ", "%20", "a b", "a!", "a", "A", "\t", "\n", "\r\n", "\0", "\x85", "\u2028", "\ufeff", "😀"]
    texts = [*(text.encode() for text in texts), b"!", b"!P", b"!Q", b":", b"\xff"]  # Spark's need not be UTF-8.
    rows = [(text, [text, texts[i - 1], None, text]) for i, text in enumerate(texts)]
    rows += [(None, [b"a"]), (b"null", None), (b"empty", []), (b"also empty", []), (b"only null", [None])]
    named = [(name, tokens) for name, tokens in rows if name is not None and tokens]
    sets = sorted((name.decode(errors="replace"), {*tokens} - {None}) for name, tokens in named)
    expected = [(a, b, len(x & y) / len(x | y)) for (a, x), (b, y) in combinations(sets, 2) if x & y]
    assert len(expected) == len(texts)

    raw = spark.createDataFrame(rows, "id binary, tokens array<binary>")
    strings = raw.select(F.col("id").cast("string"), F.col("tokens").cast("array<string>"))
    assert collect(join(strings, threshold=0.1, reducers=2)) == expected


def check_that_ids_keep_their_type(spark, join):
    r = spark.sql("VALUES (-7L, array(1, 2, 3, 3, NULL)), (1099511627776L, array(4)) AS r(key, items)")
    s = spark.sql("VALUES (1, array('1', '2')), (2, array('4')), (3, array('4', 'a', 'A')) AS s(key, items)")
    s = s.withColumn("items", F.col("items").cast("array<string collate UTF8_LCASE>"))
    pairs = join(r, s, threshold=0.5, measure="dice", id_column="key", tokens_column="items")
    assert pairs.dtypes == [("r", "bigint"), ("s", "int"), ("score", "double")]
    assert collect(pairs) == [(-7, 1, 0.8), (2**40, 2, 1.0), (2**40, 3, 0.5)]


def test_any_string_is_safe_and_null_or_empty_rows_match_nothing(spark, join):
    check_that_any_string_is_safe(spark, join)


def test_executors_with_no_pyarrow_move_rows(spark, join, tmp_path, monkeypatch, request):
    forget_executors = importlib.import_module("setjoin_spark._transport")._executor_has_arrow.cache_clear
    forget_executors()
    request.addfinalizer(forget_executors)
    (tmp_path / "pyarrow.py").write_text("raise ImportError")
    monkeypatch.setitem(spark.sparkContext.environment, "PYTHONPATH", str(tmp_path))
    with pytest.warns(UserWarning, match="install pyarrow and pandas"):
        check_that_any_string_is_safe(spark, join)


def test_a_driver_with_no_pandas_moves_rows(spark, join, monkeypatch):
    monkeypatch.setitem(sys.modules, "pandas", None)
    with pytest.warns(UserWarning, match="install pyarrow and pandas.* needs pyarrow 11.0.0 and pandas 2.0.0, or"):
        check_that_ids_keep_their_type(spark, join)
    sets = spark.sql("VALUES ('a', array('x')), ('b', array('x')) AS sets(id, tokens)")
    with pytest.warns(UserWarning, match="install pyarrow and pandas") as warned:
        twins = join(sets, threshold=1, reducers=1, partition="prefix")
    assert warned[0].filename == __file__
    assert collect(twins) == [("a", "b", 1.0)]


def test_integer_ids_keep_their_type_and_tokens_are_compared_as_bytes(spark, join):
    check_that_ids_keep_their_type(spark, join)


def test_an_empty_side_gives_no_pairs(spark, join):
    assert join(frame(spark, R), frame(spark, {}), threshold=0.5).count() == 0
    assert join(spark.sql("SELECT 1 AS id, array() AS tokens"), threshold=0.5).count() == 0


def test_a_worker_may_be_a_link_may_share_its_name_and_may_be_older(spark, join, tmp_path):
    sets = frame(spark, {"a": ["x"], "b": ["x"]})
    link = tmp_path / "link"
    link.symlink_to(shutil.which("setjoin-worker"))
    assert collect(join(sets, threshold=1, worker=link)) == [("a", "b", 1.0)]

    lacking_join = (
        f'case "$*" in *--help) {link} "$@" | grep -v -e "^  join" -e --sample; exit ;; *auto*) exit 2 ;; esac'
    )
    namesake = write_script(
        tmp_path / "setjoin-worker", f'{lacking_join}\necho "$1" >>{tmp_path}/steps\nexec {link} "$@"'
    )
    assert collect(join(sets, threshold=1, worker=namesake)) == [("a", "b", 1.0)]
    assert "reduce" in (tmp_path / "steps").read_text()


def test_taking_a_few_rows_does_not_wait_for_the_rest(spark, join):
    twins = spark.range(30_000).select("id", F.array(F.lit("a")).alias("tokens"))
    assert [row.score for row in join(twins, threshold=1, reducers=1).take(3)] == [1.0] * 3
    await_end_of_reducers()


def test_a_killed_task_leaves_no_worker_and_no_file(spark, join, executors_temp):
    # No two sets are equal, so the worker has no pair to write. The FVT takes minutes to find that out.
    tokens = F.array(-1 - F.col("id"), *(F.pmod(F.hash("id", F.lit(i)), F.lit(100)) for i in range(30)))
    pairs = join(spark.range(100_000).select("id", tokens.alias("tokens")), threshold=0.99, reducers=1, method="fvt")
    with ThreadPoolExecutor() as background:
        job = background.submit(pairs.collect)
        while not job.done() and reducers_cpu_seconds() < [1]:
            time.sleep(0.2)
        spark.sparkContext.cancelAllJobs()  # Spark then sends SIGKILL to the task's Python.
        assert "cancel" in str(job.exception())
    await_end_of_reducers()
    assert not list(executors_temp.iterdir())


def test_spark_connect(spark, site, local_join):
    job = {"r": R, "s": S, "threshold": 0.6}
    client = [sys.executable, HERE / "connect_client.py", "sc://127.0.0.1"]
    environment = {**os.environ, "PYTHONPATH": str(site)}
    output = subprocess.check_output(client, input=json.dumps(job), env=environment, text=True)
    answer = json.loads(output)
    assert sorted(map(tuple, answer["pairs"])) == local_join(R, S, "jaccard", 0.6)
    assert sorted(map(tuple, answer["self_pairs"])) == local_join(R, None, "cosine", 0.6)
    assert sorted(map(tuple, answer["by_prefix"])) == local_join(R, S, "jaccard", 0.6)
    assert sorted(answer["groups"]) == [[0, 0], [1, 0], [2, 0], [3, 0]]
    assert answer["tasks"] == spark.sparkContext.defaultParallelism


@pytest.mark.parametrize("way", ["shuffled", "broadcast", "passing a broadcast"])
def test_a_failure_of_the_input_fails_the_job(spark, join, way):
    # The worker has had its first batch by then.
    ids = F.coalesce(F.when(F.col("id") == 999, F.raise_error("row 999 is broken")), F.col("id"))
    broken = spark.range(1000, numPartitions=1).select(ids.alias("id"), F.array("id").alias("tokens"))
    if way == "passing a broadcast":
        passing = spark.range(2000, numPartitions=2).select(ids.alias("id"), F.array("id").alias("tokens"))
        pairs = join(passing, frame(spark, {"a": ["1"]}), threshold=1)
        assert stages_in_python(pairs) == 1
        run = pairs.collect
    else:
        run = partial(join, broken, threshold=1, reducers=1 if way == "shuffled" else None)
    with pytest.raises(Exception, match="row 999 is broken"):
        run()


@pytest.mark.parametrize(
    ("arguments", "by_the_call", "in_all"),
    [({}, 0, 1), ({"partition": "balanced"}, 1, 2), ({"partition": "prefix"}, 2, 2)],
)
def test_what_leads_to_the_input_runs_at_most_twice(spark, join, arguments, by_the_call, in_all):
    rows_made = spark.sparkContext.accumulator(0)

    def count_rows(batches):
        for batch in batches:
            rows_made.add(len(batch))
            yield batch

    made = spark.range(100, numPartitions=2).mapInArrow(count_rows, "id long")
    r = made.groupBy("id").agg(F.array(F.max("id")).alias("tokens"))  # A shuffle, which adaptive execution plans late.
    pairs = join(r, frame(spark, {"a": ["1"]}), threshold=1, **arguments)
    assert rows_made.value == 100 * by_the_call
    assert collect(pairs) == [(1, "a", 1.0)]
    assert rows_made.value == 100 * in_all


def test_prefix_stays_exact_when_a_reducer_of_each_round_is_killed(spark, join, local_join, tmp_path, caplog):
    worker = FaultyWorker(tmp_path, always=False, in_each_round=True)
    r, s = (dict(list(DOCUMENTS.items())[start::3]) for start in (0, 1))
    pairs = join(frame(spark, r), frame(spark, s), threshold=0.8, reducers=2, partition="prefix", worker=worker.path)
    assert collect(pairs) == local_join(r, s, "jaccard", 0.8)
    assert worker.pairs_before_dying() == 5
    assert [record.levelname for record in caplog.records if "likely to be slower" in record.message] == ["WARNING"]


def test_with_no_partition_named_the_cheaper_is_taken_and_logged(spark, join, caplog):
    caplog.set_level("INFO", "setjoin_spark")
    join(frame(spark, TWO_SIZES), threshold=0.6, reducers=12)
    assert "so the partition is balanced" in caplog.text
    pairs = join(frame(spark, DOCUMENTS), threshold=0.8, reducers=12)
    assert "so the partition is prefix" in caplog.text
    assert stages_in_python(pairs) == 5


def test_wrong_calls_say_what_is_wrong(spark, join):
    sets = frame(spark, R)
    with pytest.raises(ValueError, match="80"):
        join(sets, threshold=80)
    with pytest.raises(ValueError, match="jaccard"):
        join(sets, threshold=0.8, measure="jacard")
    with pytest.raises(ValueError, match="lfvt"):
        join(sets, threshold=0.8, method="fast")
    with pytest.raises(ValueError, match="65536"):
        join(sets, threshold=0.8, reducers=10**6)
    with pytest.raises(TypeError, match="column id is string, not an array"):
        join(sets, threshold=0.8, tokens_column="id")
    with pytest.raises(FileNotFoundError, match="worker="):
        join(sets, threshold=0.8, worker="no-such-worker")
