"""Shards in, and clean shards and the list of dropped records out: in memory, within --memory and --against."""

import csv
import gzip
import json
import os
import random
import resource
import subprocess
from pathlib import Path

import oracle
import pytest
from harness import refused, run, write

WAYS = pytest.mark.parametrize("way", ["", "--memory 256M"])  # With room for a sanitizer.
SHARDS = {"in/a.jsonl": (0, 30), "in/b/c.jsonl.gz": (30, 50), "in/b/empty.jsonl": (50, 50), "in/d.jsonl.zst": (50, 90)}


def made_texts(count, seed=1):
    rng = random.Random(seed)
    texts = []
    for _ in range(count):
        words = rng.choice(texts).split() if texts and rng.random() < 0.7 else [f"w{rng.randrange(200)}"] * 2
        words = words[rng.randrange(2) :] + [f"w{rng.randrange(200)}" for _ in range(rng.randrange(1, 4))]
        texts.append(" ".join(words))
    return texts


TEXTS = made_texts(90)
SETS = [oracle.tokens(text, "shingles:2") for text in TEXTS]
LINES = [json.dumps({"id": f"k{at}", "text": text}) + "\n" for at, text in enumerate(TEXTS, 1)]
READING = "--column text --tokens shingles:2"


def zstd(content, *options):
    return subprocess.run(["zstd", "-c", *options], input=content, capture_output=True, check=True).stdout


def unpacked(path):
    content = Path(path).read_bytes()
    return (gzip.decompress(content) if ".gz" in path else zstd(content, "-d") if ".zst" in path else content).decode()


def write_shards():
    os.makedirs("in/b")
    os.makedirs("in/_logs")
    for hidden in ("in/_SUCCESS", "in/.crc", "in/_logs/x.jsonl"):
        write(hidden, b"\0")
    for name, (first, end) in SHARDS.items():
        content = "".join(LINES[first:end]).encode()
        write(name, gzip.compress(content) if ".gz" in name else zstd(content) if ".zst" in name else content)


def place_of(number):
    return next([name, str(number - first)] for name, (first, end) in SHARDS.items() if first < number <= end)


def assert_written_without(numbers):
    assert sorted(str(path) for path in Path("out").rglob("*") if path.is_file()) == [
        "out" + name[2:] for name in SHARDS
    ]
    for name, (first, end) in SHARDS.items():
        assert unpacked("out" + name[2:]) == "".join(LINES[at] for at in range(first, end) if at + 1 not in numbers)


def table(path):
    with open(path, newline="") as file:
        return list(csv.reader(file))


@WAYS
@pytest.mark.parametrize(("keep", "measure"), [("first", "jaccard"), ("longest", "containment"), ("central", "dice")])
def test_shards_are_cleaned_and_the_dropped_are_listed(way, keep, measure):
    write_shards()
    expected = oracle.dropped(SETS, measure, "0.6", keep)
    assert len(expected) > 10
    how = f"{READING} -t 0.6 -m {measure} --keep {keep} {way}"
    assert f"dropped {len(expected)} of 90" in run(f"dedupe in {how} --id id -o out --dropped dropped.csv").err
    assert_written_without({i for i, _, _ in expected})
    header, *rows = table("dropped.csv")
    assert header == ["id", "kept", "score", "file", "number", "kept_file", "kept_number"]
    assert [[*row[:2], float(row[2]), *row[3:]] for row in rows] == [
        [f"k{i}", f"k{j}", score, *place_of(i), *place_of(j)] for i, j, score in expected
    ]
    stands_for = {i: j for i, j, _ in expected}
    assert run(f"groups in {how}").rows == [(str(i), str(stands_for.get(i, i))) for i in range(1, 91)]


@WAYS
def test_chains_have_no_score(way):
    write("a.jsonl", "".join(LINES))
    run(
        f"dedupe - --format jsonl {READING} -t 0.6 {way} -o a.jsonl.zst --dropped d.jsonl.gz",
        stdin="".join(LINES).encode(),
    )
    groups = oracle.groups(SETS, "jaccard", "0.6")
    assert unpacked("a.jsonl.zst") == "".join(LINES[i - 1] for i, first in groups if i == first)
    listed = [json.loads(line) for line in unpacked("d.jsonl.gz").splitlines()]
    assert listed == [{"id": i, "kept": first, "score": None} for i, first in groups if i != first]


@WAYS
def test_join_takes_folders(way):
    write_shards()
    write("s.jsonl", "".join(LINES[::3]))
    for s, sets in (("", None), ("s.jsonl", SETS[::3])):
        expected = [(str(i), str(j), score) for i, j, score in oracle.join(SETS, sets, "jaccard", "0.5")]
        assert run(f"join in {s} {READING} -t 0.5 {way}").pairs == expected
        assert sorted(run(f"join in {s} {READING} -t 0.5 {way} --unsorted").pairs) == sorted(expected)
        assert run(f"join in {s} {READING} -t 0.5 {way} --count").out == f"{len(expected)}\n"


@WAYS
@pytest.mark.parametrize("measure", ["containment", "jaccard"])
def test_against_drops_what_a_question_matches(way, measure):
    write_shards()
    questions = [" ".join(text.split()[1:5]) for text in TEXTS[5::9]] + ["w7", "unrelated words here"]
    write("questions.csv", "question\n" + "\n".join(questions))
    pairs = oracle.ordered_pairs([oracle.tokens(each, "shingles:2") for each in questions], SETS, measure, "0.5")
    best = {record: (question, score) for question, record, score in sorted(pairs, key=lambda p: (p[2], -p[0]))}
    assert len(best) > 3
    how = f"{READING} --id id --against questions.csv --s-column question -m {measure} -t 0.5 {way}"
    assert "1 of its 12 records is shorter than one shingle" in run(f"dedupe in {how} -o out --dropped d.csv").err
    assert_written_without(best)
    assert [(row[0], int(row[1]), float(row[2]), row[5]) for row in table("d.csv")[1:]] == [
        (f"k{record}", *best[record], "questions.csv") for record in sorted(best)
    ]


@pytest.mark.parametrize("length", [1, 3, 4, 5, 9, 64])
@pytest.mark.parametrize("is_list", [False, True])
def test_against_finds_one_shingle_wherever_it_stands(length, is_list):
    words = [f"q{at}" * (1 + at % 7) for at in range(length)]
    question = " ".join(words)
    texts = []
    for before in range(300):
        start, end = [f"a{at}" for at in range(before)], ["z"] * (before % 4)
        texts += [" ".join(start + words + end), " ".join(start + words[:-1] + ["near"] + end)]
    odd_spaces = ["a        b", " c d e f ", ""]
    questions = [[question], odd_spaces] if is_list else [question]
    write("texts.jsonl", "".join(json.dumps({"text": text}) + "\n" for text in texts))
    write("questions.jsonl", "".join(json.dumps({"text": each}) + "\n" for each in questions))
    how = f"--column text --tokens shingles:{length} -m containment -t 1 --against questions.jsonl"
    run(f"dedupe texts.jsonl {how} -o out.jsonl")
    assert [json.loads(line)["text"] for line in unpacked("out.jsonl").splitlines()] == texts[1::2]


def test_against_finds_one_gram_wherever_it_stands():
    texts = ["c" * (1 + before) + middle + "d" for before in range(600) for middle in ("xyz", "xy")]
    write("texts.txt", "\n".join(texts))
    write("questions.txt", "axyzb")
    run("dedupe texts.txt --tokens grams:3 -m overlap -t 1 --against questions.txt -o out.txt")
    assert unpacked("out.txt").split() == texts[1::2]


def test_a_folder_that_is_there_keeps_its_other_files_and_may_hold_the_list():
    write("a", "x\ny\n")
    write("b", "y\nz\n")
    os.mkdir("out")
    write("out/a", "old")
    write("out/other", "stays")
    run("dedupe a -t 1 b -o out --dropped out/_dropped.tsv")
    assert {path.name: path.read_text() for path in Path("out").iterdir()} == {
        "a": "x\ny\n",
        "b": "z\n",
        "other": "stays",
        "_dropped.tsv": "3\t2\t\tb\t1\ta\t2\n",
    }


def test_no_output_may_touch_an_input():
    write_shards()
    os.symlink("in/b", "link")
    for output in ("in", "in/clean", "link/clean", "out --dropped in/d.csv"):
        refused(f"dedupe in {READING} -t 1 -o {output}", 2, "inside the input in")
    refused(f"dedupe in/a.jsonl in/d.jsonl.zst {READING} -t 1 -o in", 2, "would replace the input in/a.jsonl")
    assert sorted(os.listdir()) == ["in", "link"]


@WAYS
def test_more_shards_than_files_may_be_open(way):
    os.mkdir("in")
    for shard in range(300):
        write(f"in/{shard:03}", f"own{shard}\nshared\n")
    run(f"dedupe in -t 1 -o out {way}", limits={resource.RLIMIT_NOFILE: 40})
    assert [Path(f"out/{shard:03}").read_text() for shard in range(1, 300)] == [f"own{n}\n" for n in range(1, 300)]
    assert sorted(os.listdir()) == ["in", "out"]


@WAYS
@pytest.mark.parametrize(
    ("name", "options", "head", "bad", "good"),
    [
        (
            "a.jsonl",
            "--column t",
            b"",
            b'{"t": "a b\n{"t": {"u": 1}}\n{"t": "a \xff b \xc3\xa9\xc3\xa9"}\n',
            b'{"t": "a b"}\n',
        ),
        ("a.jsonl", "--column t --column u", b"", b'{"t": ["a", "b"], "u": "\\x"}\n' * 3, b'{"t": "a", "u": "b"}\n'),
        ("a.csv", "--column t", b"n,t\n", b"1,a b\0\n2,a b,c\n3,a b,c\n", b"4,a b\n"),
        ("a.txt", "", b"", b"a b\0\n" * 3, b"a b\n"),
    ],
)
def test_bad_records_stay_and_match_nothing(way, name, options, head, bad, good):
    write(name, head + good + bad + good)
    refused(f"dedupe {name} {options} -t 0.5 {way}", 1, f"line {2 + bool(head)}")
    notes = run(f"dedupe {name} {options} -t 0.5 {way} --skip-bad -o out").err
    assert f"3 records could not be read, and match nothing. The first is in {name}, line {2 + bool(head)}: " in notes
    assert Path("out").read_bytes() == head + good + bad


def test_a_bad_record_is_named_by_its_place():
    write("a.keyed", "k\tx\nno tab\nl\tx\n")
    assert run("groups a.keyed -t 1 --skip-bad").rows == [("k", "k"), ("a.keyed:2", "a.keyed:2"), ("l", "k")]
    write("a.json", '[{"n": 1, "t": "x", "z": 5},\n{"t": "x", "z": []},\n{"n": 3, "t": "x", "z": 5}]')
    assert run("join a.json --id n --column t --same z -t 1 --skip-bad").pairs == [("1", "3", 1)]


def test_match_gives_up_to_k_rows():
    write("r", "a b\nq\n")
    write("s", "a\na b\nb c d\n")
    rows = run("match r s -k 2 --tokens words -m jaccard --weights none").table[1:]
    assert rows == [["1", "1", "a b", "2", "a b"], ["0.5", "1", "a b", "1", "a"], ["", "2", "q", "", ""]]
