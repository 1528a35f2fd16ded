"""keep=, against=, k= and dedupe_files."""

import csv
import datetime
import json
import os
import random
from pathlib import Path

import oracle
import pandas as pd
import polars as pl
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
import setjoin

_rng = random.Random(1)
SETS = [_rng.sample("abcdefghijkl", _rng.randrange(2, 7)) for _ in range(60)]
TABLE = pa.table(
    {
        "key": [f"=k{at}" for at in range(60)],
        "text": pa.array([" ".join(each) for each in SETS], pa.large_string()),
        "when": pa.array([datetime.datetime(2020, 1, 2)] * 60, pa.timestamp("ms", "UTC")),
        "tags": pa.array([[1, None]] * 60, pa.list_(pa.field("element", pa.int8()))),
    },
    metadata={"origin": "test"},
)
SHARDS = {"a.parquet": (0, 25), "b/empty.parquet": (25, 25), "c.parquet": (25, 60)}
LIBRARIES = pytest.mark.parametrize("make", [pd.DataFrame, pl.DataFrame, pa.table])


def write_shards():
    os.makedirs("in/b")
    Path("in/_SUCCESS").touch()
    for name, (first, end) in SHARDS.items():
        pq.write_table(TABLE[first:end], f"in/{name}", row_group_size=10, compression="zstd")


def assert_written_without(rows):
    for name, (first, end) in SHARDS.items():
        written = pq.read_table(f"out/{name}")
        assert written.schema.equals(TABLE.schema, check_metadata=True)
        assert written.to_pylist() == [TABLE.to_pylist()[at] for at in range(first, end) if at not in rows]
    assert pq.read_metadata("out/c.parquet").row_group(0).column(0).compression == "ZSTD"


@pytest.mark.parametrize(("keep", "measure"), [("first", "jaccard"), ("longest", "containment"), ("central", "dice")])
def test_keep(keep, measure):
    how = {"threshold": "0.7", "measure": measure, "keep": keep}
    expected = oracle.representatives(SETS, **how)
    gone = [at for at, kept in enumerate(expected) if kept != at]
    assert setjoin.groups(SETS, **how).tolist() == expected
    assert setjoin.dedupe(TABLE, "text", **how)["key"].to_pylist() == [f"=k{at}" for at in range(60) if at not in gone]

    write_shards()
    assert setjoin.dedupe_files("in", "out", "text", **how, dropped="d.csv", id="key", memory="80M") == len(gone) > 3
    assert_written_without(gone)
    with open("d.csv", newline="") as file:
        listed = [(row["id"], row["kept"], row["file"], int(row["number"])) for row in csv.DictReader(file)]
    assert listed == [
        (f"'=k{at}", f"'=k{expected[at]}", *(("in/a.parquet", at + 1) if at < 25 else ("in/c.parquet", at - 24)))
        for at in gone
    ]


def test_one_file_with_chains():
    pq.write_table(TABLE, "a.parquet")
    firsts = oracle.groups(SETS, threshold="0.7")
    setjoin.dedupe_files("a.parquet", "b.parquet", "text", threshold=0.7, dropped="d.jsonl")
    assert pq.read_table("b.parquet") == TABLE.take(sorted(set(firsts)))
    assert [json.loads(line) for line in Path("d.jsonl").read_text().splitlines()] == [
        {"id": at + 1, "kept": first + 1, "score": None} for at, first in enumerate(firsts) if first != at
    ]
    assert sorted(os.listdir()) == ["a.parquet", "b.parquet", "d.jsonl"]


@LIBRARIES
def test_against(make):
    tests = {"key": ["q1", "q2"], "question": ["A b", "c d e"]}
    pairs = oracle.join([["a", "b"], ["c", "d", "e"]], SETS, threshold=1, measure="containment")
    gone = {row: f"q{question + 1}" for question, row, _, _ in reversed(pairs)}
    how = {"threshold": 1, "measure": "containment", "against_on": "question"}
    assert setjoin.dedupe(TABLE, "text", against=make(tests), **how) == TABLE.take(
        [at for at in range(60) if at not in gone]
    )

    write_shards()
    pq.write_table(pa.table(tests), "tests.parquet")
    for against in (make(tests), "tests.parquet"):
        setjoin.dedupe_files(["in"], "out/", "text", against=against, id="key", dropped="out/_d.parquet", **how)
        assert_written_without(gone)
        assert pq.read_table("out/_d.parquet")["kept"].to_pylist() == [gone[row] for row in sorted(gone)]
    with pytest.warns(UserWarning, match="1 of its 2 records is shorter than one shingle"):
        setjoin.dedupe(TABLE, "text", against=make(tests), tokens="shingles:3", **how)


@LIBRARIES
def test_match_gives_up_to_k_rows(make):
    left, right = make({"name": ["q", "a b"]}), make({"name": ["a", "a b", "b c d"]})
    found = setjoin.match(left, right, k=2, tokens="words", measure="jaccard", weights=None)
    assert pa.table(found).select(["score", "r_name", "s_name"]).to_pydict() == {
        "score": [None, 1, 0.5],
        "r_name": ["q", "a b", "a b"],
        "s_name": [None, "a b", "a"],
    }


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"output": "in/clean"}, "inside the input"),
        ({"inputs": ["in/a.parquet", "in/c.parquet"], "output": "in"}, "would be replaced"),
        ({"inputs": ["in", "in/a.parquet"]}, "two files"),
        ({"inputs": "in/_SUCCESS"}, "no Parquet file"),
        ({"output": "out.parquet"}, "must be a folder"),
        ({"memory": "1M"}, r"memory='\d+M' would do"),
        ({"memory": "lots"}, "such as '512M'"),
        ({"on": "body"}, "has no column 'body'"),
        ({"on": "tags", "tokens": "bits", "id": "name"}, "has no column 'name'"),
        ({"tokens": "bits"}, "only 0s and 1s"),
        ({"keep": "last"}, "keep must be"),
        ({"dropped": "d.xlsx"}, ".csv"),
        ({"weights": "idf"}, "weights="),
    ],
)
def test_a_refusal_leaves_nothing(arguments, message):
    write_shards()
    with pytest.raises((ValueError, TypeError), match=message):
        setjoin.dedupe_files(**{"inputs": "in", "output": "out", "on": "text", "threshold": 0.7} | arguments)
    assert os.listdir() == ["in"]
    assert sorted(os.listdir("in")) == ["_SUCCESS", "a.parquet", "b", "c.parquet"]


@pytest.mark.parametrize("moment", ["release_unused", "iter_batches"])
def test_a_shard_that_changes_fails_the_call(monkeypatch, moment):
    """It changes after all are read, or while they are."""
    write_shards()
    owner, name = (pa, "default_memory_pool") if moment == "release_unused" else (pq.ParquetFile, moment)
    unpatched = getattr(owner, name)

    def changing(*arguments, **keywords):
        os.utime("in/c.parquet", ns=(1, 1))
        return unpatched(*arguments, **keywords)

    monkeypatch.setattr(owner, name, changing)
    with pytest.raises(OSError, match="changed during the run"):
        setjoin.dedupe_files("in", "out", "text", threshold=0.7)
    assert os.listdir() == ["in"]
