"""join, best and groups give the oracle's answers, however they are run."""

import json
import random
import shutil
from pathlib import Path

import oracle
import pytest
from harness import attempt, run, write

THRESHOLDS = {
    "jaccard": "0.4",
    "cosine": "0.5",
    "dice": "2/3",
    "overlap": "3",
    "containment": "0.75",
    "overlap-coefficient": "0.8",
}


def random_sets(seed, count):
    chance = random.Random(seed)
    return [chance.choices(range(14), k=chance.randrange(9)) for _ in range(count)]


R, S = random_sets(1, 90), random_sets(2, 70)
EACH_MEASURE = pytest.mark.parametrize(("measure", "threshold"), THRESHOLDS.items())
BOTH_JOINS = pytest.mark.parametrize(("files", "s"), [("r s", S), ("r", None)], ids=["two files", "one file"])


@pytest.fixture(autouse=True)
def set_files(in_empty_folder):
    for name, sets in ("r", R), ("s", S):
        write(name, "".join(" ".join(map(str, tokens)) + "\n" for tokens in sets))


def assert_same(found, expected):
    assert expected
    assert [(int(r), int(s)) for r, s, _ in found] == [(r, s) for r, s, _ in expected]
    assert [pair[2] for pair in found] == pytest.approx([pair[2] for pair in expected], rel=1e-15)


@EACH_MEASURE
@BOTH_JOINS
def test_join(measure, threshold, files, s):
    call = f"join {files} -m {measure} -t {threshold}"
    expected = oracle.join(R, s, measure, threshold)
    assert_same(run(call).pairs, expected)
    assert_same(run(call + " --reducers 3").pairs, expected)
    assert sorted(run(call + " --unsorted").rows) == sorted(run(call).rows)
    assert run(call + " --count").out == f"{len(expected)}\n"


@EACH_MEASURE
@BOTH_JOINS
def test_best(measure, threshold, files, s):
    call = f"best {files} -m {measure} -k 3"
    assert_same(run(call).pairs, oracle.best(R, s, measure, 0, 3))
    expected = oracle.best(R, s, measure, threshold, 3)
    assert_same(run(f"{call} -t {threshold}").pairs, expected)
    assert run(f"{call} -t {threshold} --count").out == f"{len(expected)}\n"


@pytest.mark.parametrize(("measure", "threshold"), [("jaccard", "0.6"), ("overlap", "5"), ("containment", "1")])
def test_groups(measure, threshold):
    found = run(f"groups r -m {measure} -t {threshold}").rows
    assert [(int(record), int(group)) for record, group in found] == oracle.groups(R, measure, threshold)


def test_many_pairs_come_sorted():
    write("many", "a\n" * 3000)
    write("few", "a\nb\n" * 50)
    expected = [(str(r), str(s), "1") for r in range(1, 3001) for s in range(1, 101, 2)]
    assert run("join many few -t 1 --threads 2").rows == expected
    assert run("join few many -t 1 --threads 2").rows == [
        (str(r), str(s), "1") for r in range(1, 101, 2) for s in range(1, 3001)
    ]


@pytest.mark.parametrize("method", ["fvt", "lfvt", "sliced", "pruned", "counted"])
@pytest.mark.parametrize("isa", ["portable", "avx2", "avx512"])
def test_forced_method_and_instruction_set_run(method, isa):
    result = attempt(f"join r s -t 0.4 --method {method} --isa {isa} --threads 1 --stats --quiet")
    if result.status == 2 and f"this CPU lacks {isa}" in result.err and isa != "portable":
        pytest.skip(result.err)
    assert_same(result.pairs, oracle.join(R, S, "jaccard", "0.4"))
    stats = json.loads(result.err)
    assert (stats["method"], stats["threads"], stats["pairs"]) == (method, 1, len(result.rows))
    assert stats["isa"] == isa
    assert stats["seconds"] >= stats["read_seconds"] > 0
    assert "reducers" not in stats


def test_prefix_partition_gives_the_same_pairs():
    assert run("join r s -t 0.4 --reducers 3 --partition prefix").pairs == run("join r s -t 0.4").pairs != []


@pytest.mark.parametrize("partition", ["load", "balanced", "hash"])
@pytest.mark.parametrize("count", [1, 4, 40])
def test_reducers_report_their_shares(partition, count):
    result = run(f"join r s -t 0.4 --reducers {count} --partition {partition} --stats --quiet")
    assert_same(result.pairs, oracle.join(R, S, "jaccard", "0.4"))
    reducers = json.loads(result.err)["reducers"]
    assert len(reducers) == count
    assert set(reducers[0]) == {"min_size", "max_size", "r_sets", "s_sets", "estimated_load", "seconds"}
    filled = sum(1 for tokens in S if tokens)
    if partition == "load":
        assert sum(reducer["s_sets"] for reducer in reducers) == filled
    if partition == "hash":
        assert reducers[0]["s_sets"] == filled


@pytest.mark.parametrize("call", ["best r s -k 2", "groups r -t 0.5"])
def test_stats_of_other_questions(call):
    stats = json.loads(run(call + " --stats --quiet --threads 1").err)
    assert stats["threads"] == 1
    assert stats["pairs"] > 0


@pytest.mark.parametrize(
    ("r", "s", "options", "expected"),
    [
        ("p x y z", "p", "-t 0.5", ""),
        ("k k k m", "k k", "-t 0.5", "1\t1\t0.5\n"),
        ("a b", "a b c", "-m dice -t 0.8", "1\t1\t0.8\n"),
        ("a b c d e f g h i", "a b c d e f g h i j", "-t 0.9", "1\t1\t0.9\n"),
        ("a b", "a b c", "-t 2/3", "1\t1\t0.6666666666666666\n"),
        ("a b", "a b c", "-t 0.6667", ""),
        ("a", "a b", "-t .5 -m tanimoto", "1\t1\t0.5\n"),
        ("a", "a b", "-t 50E-2", "1\t1\t0.5\n"),
        ("a", "a b", "-t 0.0051e+2", ""),
        ("\n", "\n", "-t 0.1", ""),
        ("", "a", "-t 0.1", ""),
        ("\n\na", "\nA\na", "-t 1", "3\t3\t1\n"),
    ],
)
def test_exact_answers(r, s, options, expected):
    write("s", s)
    assert run(f"join - s {options}", stdin=r.encode()).out == expected


def test_files_may_be_named_like_questions():
    write("best", "x\n")
    write("groups", "x\n")
    assert run("join best groups -t 1").pairs == [("1", "1", 1)]


def test_sample_tables():
    for table in (Path(__file__).parents[2] / "examples" / "data").glob("*.csv"):
        shutil.copy(table, ".")
    result = run(
        "join suppliers.csv invoices.csv --column name --s-column payee --id id --s-id invoice "
        "--tokens grams:3 -t 0.5 --show"
    )
    assert ("S01", "1050", "1", "Blue Heron Bakery Ltd", "Blue Heron Bakery Ltd.") in result.rows
    assert {row[1] for row in result.rows} == {"1041", "1042", "1043", "1045", "1046", "1047", "1049", "1050"}
