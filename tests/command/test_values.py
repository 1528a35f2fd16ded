"""Values, vectors and files that are easily misread."""

import json
import os
import subprocess
from pathlib import Path

import pytest
from harness import PATIENCE, refused, run, tokens_of, words_of, write


def match_within(one, other):
    write("r.csv", f"n,k\nx,{one}\n")
    write("s.csv", f"n,k\nx,{other}\n")
    return run("join r.csv s.csv --column n --same k -t 1")


@pytest.mark.parametrize(
    ("one", "other"),
    [
        ("32771.0", "32771"),
        ("-0.00", "0"),
        ("5e-04", "0.0005"),
        ("1980-03-04 00:00:00", "1980-03-04"),
        ("2024-03-01T00:30:00.50+01:00", "2024-02-29 23:30:00.5Z"),
    ],
)
def test_one_value_in_two_spellings(one, other):
    result = match_within(one, other)
    assert (result.out, result.err) == ("1\t1\t1\n", "")


@pytest.mark.parametrize(("one", "other", "cause"), [("4100", "04100", "leading zero"), ("1.10", "1.1", "one number")])
def test_a_near_miss_is_named(one, other, cause):
    result = match_within(one, other)
    assert (result.out, f"'{one}' and '{other}'" in result.err, cause in result.err) == ("", True, True)


def test_text_beside_a_real_number_is_a_number():
    write("r.jsonl", '{"n": "x", "k": 19.90}')
    write("s.csv", "n,k\nx,19.900\n")
    assert run("join r.jsonl s.csv --column n --same k -t 1").out == "1\t1\t1\n"


@pytest.mark.parametrize(
    ("name", "content", "options", "remark"),
    [
        ("a.jsonl", "[0.41,-0.73,0.15]\n[0.4,-0.7,0.1]\n", "", "embeddings"),
        ("a", "2 1 0 0 0 0\n0 0 0 0 1 2\n", "", "counts"),
        ("a", "今天上午市立图书馆正式对外开放\n", "--tokens shingles:5", "grams"),
        ("a.csv", "smiles\nOc1ccccc1\nCC(=O)O\n", "", "fingerprints"),
        ("a", "late\rread more\nsnow\n", "", "(CR) alone ends line 1"),
        ("a", ">g1\nACGT\n", "", "FASTA"),
        ("a", "0f" * 21 + "\tm1\n", "", "--format fps"),
    ],
)
def test_a_doubtful_reading_has_a_note(name, content, options, remark):
    write(name, content)
    assert remark in run(f"tokenize {name} {options}").err


@pytest.mark.parametrize(
    ("header", "remark"), [("#num_bits=15\n#type=A/1", "15 bits"), ("#type=B/1\n#num_bits=16", "'B/1'")]
)
def test_fingerprints_that_cannot_be_compared(header, remark):
    write("r", f"{header}\n0f01\tm\n")
    write("s.fps", "#FPS1\n#num_bits=16\n#type=A/1\n0f01\tx\n")
    run("index s.fps -o s.sjx")
    assert run("join s.fps s.sjx -t 1").err == ""
    for call in "join r s.fps -t 1", "join r s.sjx -t 1", "index r --add-to s.sjx":
        assert remark in run(call).err


def test_arrays_added_to_an_index_of_words():
    write("one.csv", "name\nElm Cafe\n")
    write("two.jsonl", '{"name": ["Oak"]}')
    run("index one.csv -o n.sjx")
    assert "two.jsonl has tokens that are taken as they are" in run("index two.jsonl --add-to n.sjx").err


@pytest.mark.parametrize(
    ("name", "first", "more", "options"),
    [
        ("a.csv", "Oak\n", "Fir\nYew\n", "--no-header"),
        ("a.csv", "n\nOak\n", 'n\n"Fir\nYew\n', "--no-quotes"),
        ("a.csv", "Oak#1\n", "Fir#2\n", "--no-header --separator '#' --column 1"),
        ("a", "1\tоак\n", "2\tfir\n3\tель\n", "--format keyed --encoding cp1251"),
    ],
)
def test_an_index_remembers_how_its_file_was_read(name, first, more, options):
    write(name, first.encode("cp1251"))
    run(f"index {name} {options} -o n.sjx")
    write(name, more.encode("cp1251"))
    run(f"index {name} --add-to n.sjx")
    assert run("best - n.sjx -k 1", stdin=b"fir").out == "1\t2\t1\n"
    assert "ель" not in more or run("best - n.sjx -k 1", stdin="ель".encode()).out == "1\t3\t1\n"


def test_a_star_in_a_path_is_every_item():
    turns = [{"from": "a", "value": 'One\t"1"'}, {"from": "b"}, {"from": "a", "value": 'Two\n"2"'}, {"value": "3\n"}]
    write("a.jsonl", json.dumps({"chat": turns, "tags": [["X y"], ["Z"]]}) + '\n{"chat": []}')
    assert tokens_of("tokenize a.jsonl --column chat.*.value") == [["one", "1", "two", "2", "3"], []]
    assert tokens_of("tokenize a.jsonl --column tags.*.*") == [["x", "y", "z"], []]
    refused("tokenize a.jsonl --column chat", 1, "'chat.*.value'")
    refused("tokenize a.jsonl --column chat.*.text", 2, "'chat.*.from'")
    refused("tokenize a.jsonl --column tags.* --id chat.*.from", 1, "for --id")


def test_a_lone_surrogate_is_no_word():
    write("a.jsonl", r'"pier\ud83d\u0041 \ude00"')
    assert tokens_of("tokenize a.jsonl") == [["pier", "a"]]


@pytest.mark.parametrize("indent", [None, 1])
@pytest.mark.parametrize("name", ["a.json", "-"])
def test_a_wrapped_array(name, indent):
    def wrapped(numbers):
        data = [{"t": f"record {number}", "more": ["],", {}]} for number in numbers]
        return json.dumps({"links": [{"to": "["}], "t2": ["x"], "data": data, "next": {"a": [1, 2]}}, indent=indent)

    write("a.json", text := wrapped(number // 2 for number in range(20_000)))
    assert run(f"dedupe {name} --column t -t 1", stdin=text.encode()).out == wrapped(range(10_000))


def test_records_that_only_look_like_a_wrapper():
    record = json.dumps({"notes": [{"t": "inner"}] * 9000, "t": "outer"}) + "\n"
    write("a.jsonl", record * 2)
    assert tokens_of("tokenize a.jsonl --column t") == [["outer"]] * 2
    write("b.json", '{"notes": [{"t": "inner"}], "t": "outer"}')
    assert tokens_of("tokenize b.json --column t") == [["outer"]]
    write("c.json", '{"train": [{"t": "a"}], "test": [{"t": "b"}]}')
    assert "'test' was not read" in run("tokenize c.json --column t").err


@pytest.mark.parametrize(
    ("name", "content", "format_name"),
    [
        ("a", ">g\nACGT\nACGT\n", "FASTA"),
        ("a", "@r\nACGT\n+\nIIII\n", "FASTQ"),
        ("a", "\n  RDKit\n\n  1  0  0  0  0  0  0  0  0  0999 V2000\n", "an SD file"),
        ("a", '<?xml version="1.0"?>\n<a/>\n', "XML"),
        ("a.BIB", "@book{a,\n}\n", "BibTeX"),
    ],
)
def test_dedupe_refuses_what_it_would_corrupt(name, content, format_name):
    write(name, content)
    refused(f"dedupe {name} -t 1", 2, format_name, "--format lines")
    run(f"dedupe {name} -t 1 --format lines")


@pytest.mark.parametrize(("name", "content"), [("a.csv", 'text\n"one\n\ufefftwo"\n'), ("a", "\ufeffone\n\ufefftwo\n")])
def test_dedupe_keeps_a_mark_inside_the_file(name, content):
    write(name, content)
    assert run(f"dedupe {name} -t 1").out == content


def test_fingerprints_of_one_name():
    write("a.fps", "#FPS1\n0f01\taspirin\n0f01\taspirin\n0100\tsalt\n")
    assert run("dedupe a.fps -t 1").out == "#FPS1\n0f01\taspirin\n0100\tsalt\n"
    assert run("groups a.fps -t 1").rows[1:] == [("aspirin", "aspirin"), ("salt", "salt")]


def test_standard_output_may_not_be_an_input():
    write("a", "x\nx\n")
    with open("a", "a") as file:
        refused("dedupe a -t 1", 2, "standard output", stdout=file)
    assert Path("a").read_text() == "x\nx\n"


@pytest.mark.skipif(os.geteuid() != 0, reason="only root can act as several users")
def test_a_teams_index_keeps_its_group_and_permissions():
    write("a", "x\n")
    run("index a -o team.sjx")
    os.chown("team.sjx", 54321, 54323)
    for path, mode in (".", 0o777), ("a", 0o644), ("team.sjx", 0o660):
        os.chmod(path, mode)
    with open(words_of("")[0], "rb") as program:  # Its folder may be closed to that user.
        call = [f"/proc/self/fd/{program.fileno()}", "index", "a", "--add-to", "team.sjx"]
        who = {"user": 54322, "group": 54322, "extra_groups": [54323], "pass_fds": [program.fileno()]}
        subprocess.run(call, check=True, timeout=PATIENCE, **who)
    assert (os.stat("team.sjx").st_gid, os.stat("team.sjx").st_mode & 0o777) == (54323, 0o660)
