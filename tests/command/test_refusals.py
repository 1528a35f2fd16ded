"""A wrong call exits with 2 and a bad file with 1, each with a message that says where, what and how to mend it."""

import gzip
import io
import random
import zipfile

import pytest
from harness import refused, run, write


@pytest.mark.parametrize(
    ("call", "phrase"),
    [
        ("", "join, best, groups or tokenize"),
        ("jion a -t 1", "join, best, groups or tokenize"),
        ("join a", "--threshold is required"),
        ("join -t 1", "R is required"),
        ("join a b c -t 1", "unexpected 'c'"),
        ("groups a b -t 1", "unexpected 'b'"),
        ("join a -t 1 --colum x", "'--colum'"),
        ("join a -t 80", "write -t 0.8"),
        ("join a -t 80%", "write -t 0.8"),
        ("join a -t 3", "-m overlap"),
        ("join a -t 0,8", "-t 0.8"),
        ("join a -t 0", "every pair would match"),
        ("join a -t -0.5", "above 0 and at most 1"),
        ("join a -t nan", "above 0 and at most 1"),
        ("join a -t 3/2", "above 0 and at most 1"),
        ("join a -t 1/0", "above 0 and at most 1"),
        ("join a -t 0.8x", "above 0 and at most 1"),
        ("join a -t 0.5 -m overlap", "count of shared tokens"),
        ("join a -t 0 -m overlap", "every pair would match"),
        ("join a -t 1 -m hamming", "jaccard, cosine"),
        ("join a -t 1 --method quick", "auto, fvt"),
        ("join a -t 1 --isa neon", "auto, portable"),
        ("join a -t 1 --threads -1", "from 0 to 4096"),
        ("join a -t 1 --threads 4097", "from 0 to 4096"),
        ("join a -t 1 --reducers 0", "from 1 to 65536"),
        ("join a -t 1 --reducers 99999999999999999999", "from 1 to 65536"),
        ("join a -t 1 --partition hash", "--reducers"),
        ("join a -t 1 --tokens grams", "grams:N"),
        ("join a -t 1 --tokens grams:0", "from 1 to 64"),
        ("join a -t 1 --tokens shingles:65", "from 1 to 64"),
        ("join a.pairs -t 1 --tokens words", "leave --tokens out"),
        ("join a -t 1 --format xml", "lines, keyed"),
        ("join a -t 1 --format csv --format tsv", "more often than there are files"),
        ("join a -t 1 --format lines --column x", "need a file with columns"),
        ("join a.csv -t 1 --s-column x", "need a second file"),
        ("join a -t 1 --encoding klingon", "'klingon'"),
        ("join a -t 1 --encoding utf-8//IGNORE", "unknown --encoding"),
        ("join a -t 1 --tokens items:", "items:SEPARATOR"),
        ("join a.csv -t 1 --separator ab", "one ASCII character"),
        ("join a.jsonl -t 1 --no-header", "need a table"),
        ("join a -t 1 --count --show", "excludes"),
        ("match a b -k 2 --one-to-one", "--one-to-one"),
        ("dedupe a -t 1 --keep last", "first, longest, central"),
        ("dedupe a -t 1 --keep first --against b", "--keep"),
        ("dedupe a b -t 1", "name a folder"),
        ("dedupe a b -t 1 -o out.jsonl", "name a folder"),
        ("dedupe a - -t 1 -o out", "standard input"),
        ("dedupe x/a y/a -t 1 -o out", "both be written"),
        ("dedupe a -t 1 -o out --dropped out", "same place"),
        ("groups a -t 1 --memory much", "512M"),
        ("groups a -t 1 --memory 1G --weights idf", "--weights idf"),
        ("groups a.csv -t 1 --memory 1G --same x", "--same"),
        ("groups a.csv -t 1 --memory 1G --id x --merge-rows", "--merge-rows"),
        ("groups a.pairs -t 1 --memory 1G", "pairs"),
        ("groups a -t 1 --memory 1G --show", "--show"),
        ("join a -t 1 --memory 1G --reducers 2", "--reducers"),
        ("join a -t 1 --memory 1G --method fvt", "--method"),
        ("join a b.sjx -t 1 --memory 1G", "saved index"),
        ("dedupe a -t 1 --against b --weights idf", "--against"),
        ("join - - -t 1", "only once"),
        ("best a", "-k is required"),
        ("best a -k 0", "from 1 to 1000000"),
        ("best a -k 1000001", "from 1 to 1000000"),
    ],
)
def test_wrong_call(call, phrase):
    refused(call, 2, phrase)


@pytest.mark.parametrize("question", ["", "join", "best", "groups", "tokenize"])
def test_help_has_examples(question):
    assert f"Examples:\n  setjoin {question}" in run(f"{question} --help").out


def test_version():
    assert run("--version").out.startswith("setjoin 1.")


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("a.csv", "id,name,town\n1,x,y\n2,title,z\n"),
        ("a.csv", "Our suppliers\n\nid;name;town\n1;x, y;z\n"),
        ("a.jsonl", '{"id": 1, "name": "x"}\n{"id": 2, "town": "y"}\n'),
    ],
)
def test_unknown_column_lists_the_known(name, text):
    write(name, text)
    write("b.csv", "title\nx\n")
    refused(f"join {name} -t 1 --column title", 2, name, "no column 'title'", "'id', 'name', 'town'")
    refused(f"join {name} -t 1 --column name --id key", 2, "no column 'key'", "'id', 'name'")
    refused(f"join b.csv {name} -t 1 --column title", 2, name, "--s-column")
    refused(f"join {name} -t 1", 2, "--column", "'id', 'name'")


def workbook():
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        archive.writestr("xl/workbook.xml", "<workbook/>")
    return content.getvalue()


PACKED = gzip.compress(b"a b\nc d\n")
BAD_FILES = {
    "unclosed quote": ("a.csv", 'id,t\n1,x\n2,"y\n3,z\n', 3, "never closed", "twice"),
    "quote closed by a later cell": ("a.csv", 'id,t\n1,"x\n2,"y"\n', 2, "on line 3", "twice"),
    "text after a quote": ("a.csv", 'id,t\n1,"a\nb"\n2,"x" y\n', 4, "follows the closing quote", "twice"),
    "unclosed quote in tsv": ("a.tsv", 'id\tt\n1\t"x\n2\ty\n', 2, "never closed", "twice"),
    "unclosed quote in the header": ("a.csv", 'id,"t\n1,x\n2,y\n', 1, "never closed", "twice"),
    "too many cells": ("a.csv", "id,t\n1,x, y\n", 2, "3 cells", "quotes"),
    "two columns of one name": ("a.csv", "id,t,t\n1,x,y\n", 1, "several columns", "rename"),
    "repeated id": ("a.csv", "id,t\n7,x\n\n7,y\n", 4, "'7' is repeated from line 2", "id of its own"),
    "repeated json id": ("a.jsonl", '{"id":7,"t":"x"}\n{"id":"7"}\n', 2, "repeated from line 1", "id of its own"),
    "repeated key": ("a.keyed", "k\tx\nk\ty\n", 2, "repeated from line 1", "id of its own"),
    "empty id": ("a.csv", "id,t\n,x\n", 2, "no id", "give it one"),
    "missing json id": ("a.jsonl", '{"id":7,"t":"x"}\n{"t":"y"}\n', 2, "no id", "give it one"),
    "bad json": ("a.jsonl", '{"id":1,"t":"x"}\n\n{"id":2,"t":}\n', 3, "bad JSON", "one whole JSON value"),
    "two json values": ("a.jsonl", '{"id":1,"t":"x"} {"id":2}\n', 1, "bad JSON", "one whole JSON value"),
    "cut json array": ("a.json", '[\n{"id":1,"t":"x"},\n', 3, "not closed", "again"),
    "json array without a comma": ("a.json", '[\n{"id":1}\n{"id":2}]', 3, "bad JSON", "mend"),
    "two json arrays": ("a.json", '[{"id":1}]\n[{"id":2}]', 2, "bad JSON", "mend"),
    "json that is no object": ("a.json", '[{"id":1},\n"x"]', 2, "not a JSON object", "make it one"),
    "bad escape": ("a.jsonl", '{"id":1,"t":"\\ud80"}', 1, "bad JSON", "bad escape"),
    "bare word": ("a.jsonl", '{"id":1,"t":x}', 1, "bad JSON", "quotes"),
    "nested value": ("a.jsonl", '{"id":1,"t":[["x"]]}', 1, "nested array in 't'", "flatten"),
    "huge number": ("a.jsonl", '{"id":1e999,"t":"x"}', 1, "too large", "quotes"),
    "keyed without a tab": ("a.keyed", "k\tx\nk2 y\n", 2, "no tab", "id<TAB>tokens"),
    "pair of one": ("a.pairs", "1 2\n3\n", 2, "'3'", "two fields"),
    "pair of three": ("a.edges", "1 2 0.5\n", 1, "'1 2 0.5'", "two fields"),
    "cut gzip": ("a.gz", PACKED[:-4], 3, "cut off", "again"),
    "gzip with a wrong checksum": ("a.gz", PACKED[:-8] + b"\0\0\0\0" + PACKED[-4:], 3, "damaged", "again"),
    "gzip with a tail": ("a.gz", PACKED + b"e f\n", 3, "damaged", "again"),
    "random bytes": ("a", b"\x7fELF\2\1\0\0" + random.Random(1).randbytes(4000), 1, "binary file", "export"),
    "late nul": ("a", b"a b\rc d\r\0", 3, "binary file", "export"),
    "workbook": ("a.xlsx", workbook(), 1, "workbook", "save the sheet as CSV"),
    "old workbook": ("a.csv", b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1\0\0", 1, "workbook", "save the sheet as CSV"),
    "stray byte": ("a", "é\nü\n".encode() + b"\xe9\n", 3, "not valid UTF-8", "--encoding"),
    "utf-8 glued to legacy": ("a", b"\xe9\n" * 9 + "é ü\nö à\n".encode(), 10, "mixes UTF-8", "--encoding"),
    "other code page": ("a", "x\nМосква и Казань\n".encode("cp1251"), 2, "not UTF-8", "--encoding"),
    "half a surrogate pair": ("a", "a\nb\nc".encode("utf-16") + b"\0\xdd\n\0", 3, "not valid UTF-16LE", "--encoding"),
    "cut utf-16": ("a", "a\nbc".encode("utf-16")[:-1], 2, "not valid UTF-16LE", "--encoding"),
}


@pytest.mark.parametrize("fault", BAD_FILES)
def test_bad_file(fault):
    name, content, line, cause, cure = BAD_FILES[fault]
    write(name, content)
    columns = "--column t --id id" if name.endswith(("sv", "json", "jsonl")) else ""
    refused(f"join {name} -t 0.5 {columns}", 1, f"{name}, line {line}: ", cause, cure)


def test_unreadable_files():
    refused("join absent -t 1", 1, "absent", "No such file")
    refused("join . -t 1", 1, "has no files")


def test_messages_carry_no_terminal_codes():
    write("a.keyed", "\x1b[2Jx\n")
    refused("tokenize a.keyed", 1, "'?[2Jx'")


@pytest.mark.parametrize("value", ["[[aabb]]", "[a,b]", "[]", "{}", "%%"])
def test_values_arrive_as_typed(value):
    write(value, f"{value}\tother\nx\ty\n")
    assert run(f"tokenize '{value}' --format tsv --column '{value}' --id='{value}'").out == "x\tx\n"
    refused(f"tokenize a '{value}'", 2, f"unexpected '{value}'")
