"""The package beside the command. With SETJOIN_EVERY_CHARACTER=1, their tokens are compared over all of Unicode."""

import csv
import io
import json
import os
import random
import sys
import unicodedata
from pathlib import Path

import pandas as pd
import pytest
import setjoin

TEXTS = [
    "Café  No. 5, Cafe\u0301",
    "STRAßE İstanbul ΟΔΟΣ ᾀ\u0345\u0301 Łódź Æther Þór",
    "東京タワー ｶﾞｷﾞ ㎏ 5㎏x aⒷⒸ ㈱ 한국어 \u1112\u1161\u11ab",
    "नमस्ते दुनिया কো\u09c7\u09be สวัสดี مَرْحَبًا שָׁלוֹם",
    "Acme™ №5 ½kg l´eau ≠ soft\u00adhyphen zero\u200dwidth 👩\u200d💻 ❤\ufe0f KX\u2013TG9 O’Neil",
    "\u00a0NA\u2003",
    "['é', \"b\", 12.0, None]",
    "a" + "\u0301\u0323" * 600,
]

# Unicode 15.1 added these. Python 3.13 has them, and Debian 12's ICU does not.
NEWER_THAN_ICU = [range(0x2FFC, 0x3000), range(0x31EF, 0x31F0), range(0x2EBF0, 0x2EE5E)]


def characters():
    """Those that Python's Unicode has. Without the switch, a seeded sample in which the odd ones weigh more."""
    known = [chr(code) for code in range(sys.maxunicode) if unicodedata.category(chr(code)) not in ("Cn", "Cs", "Co")]
    known = [each for each in known if not any(ord(each) in block for block in NEWER_THAN_ICU)]
    odd = [each for each in known if unicodedata.decomposition(each) or unicodedata.category(each)[0] in "MCZ"]
    if os.environ.get("SETJOIN_EVERY_CHARACTER"):
        return known, odd
    generator = random.Random(1)
    return generator.sample(known, 500) + generator.sample(odd, 1500), odd


@pytest.fixture(scope="module")
def every_script():
    generator = random.Random(2)
    sample, odd = characters()
    return [f"{c} a{c}É {c}\u0301 ΐ{c}{c} x{c}{''.join(generator.choices(odd, k=3))}" for c in sample]


def assert_same_tokens(command, texts, tokens, ignore_accents):
    """We cut the texts for an index, and the command cuts them again to look each one up."""
    texts = [f"row{row} {text}" for row, text in enumerate(texts, 1)]
    setjoin.Index(texts, tokens=tokens, ignore_accents=ignore_accents).save("ours.sjx")
    Path("texts.jsonl").write_text("".join(json.dumps(text) + "\n" for text in texts))
    pairs = set(command("join", "texts.jsonl", "ours.sjx", "-t", "1").splitlines())
    assert [ascii(text) for row, text in enumerate(texts, 1) if f"{row}\t{row}\t1" not in pairs][:5] == []


@pytest.mark.parametrize("ignore_accents", [False, True])
@pytest.mark.parametrize("tokens", ["split", "words", "grams:3", "shingles:2", "mixed", "items", "items: "])
def test_every_rule(command, tokens, ignore_accents):
    assert_same_tokens(command, TEXTS, tokens, ignore_accents)


@pytest.mark.parametrize(("tokens", "ignore_accents"), [("words", False), ("mixed", False), ("split", True)])
def test_every_script(command, every_script, tokens, ignore_accents):
    assert_same_tokens(command, every_script, tokens, ignore_accents)


def test_the_command_opens_our_index(command):
    index = setjoin.Index(["Blue Heron", "Gone", "Café Zed"], tokens="grams:3", ignore_accents=True)
    index.erase(1)
    index.insert("Zed")
    index.save("names.sjx")
    printed = command("best", "-", "names.sjx", "-k", "1", "--show", stdin="CAFE ZÉD\nzed\n")
    assert printed == "1\t3\t1\tCAFE ZÉD\tCafé Zed\n2\t4\t1\tzed\tZed\n"

    setjoin.Index([[1, 2], [2, "x"]]).save("sets.sjx")
    assert command("join", "-", "sets.sjx", "-t", "1", stdin="x 2\n") == "1\t2\t1\n"


def test_we_open_the_commands_index(command):
    Path("names.csv").write_text("id,name\nS1,Blue Heron\nS2,Café Zed\n", encoding="utf-8")
    command("index", "names.csv", "--column", "name", "--id", "id", "--tokens", "shingles:2", "-o", "names.sjx")
    index = setjoin.Index.open("names.sjx")
    assert [(index.id_of(found.s), index.text_of(found.s)) for found in index.probe("CAFÉ, zed", 1)] == [
        ("S2", "Café Zed")
    ]

    index.insert("Copper Kettle")
    index.save("names.sjx")
    assert command("join", "-", "names.sjx", "-t", "1", stdin="copper kettle\nblue heron\n") == "1\t3\t1\n2\tS1\t1\n"


def test_we_open_the_librarys_index_of_integers(command):
    """Its sets are those of tests/index/kept_files.hpp."""
    sets = dict(enumerate([{-1, 0, 2**40}, set(), *({5, i % 3} for i in range(18)), {-1, 7}]))
    del sets[2]
    index = setjoin.Index.open(Path(__file__).parents[1] / "index" / "files" / "format-1-integers.sjx")
    sets[index.insert({7, "x"})] = {7, "x"}
    queries = [*sets.values(), {2**64 - 1, "07"}]
    expected = [(r, s, len(x & y)) for r, x in enumerate(queries) for s, y in sets.items() if x & y]
    assert [found[:3] for found in setjoin.join(queries, index, threshold=1, measure="overlap")] == expected

    index.save("again.sjx")
    assert command("join", "-", "again.sjx", "-t", "1", stdin="7 -1\nx 7\n") == "1\t21\t1\n2\t22\t1\n"


@pytest.mark.parametrize(
    ("flags", "keywords"),
    [
        ([], {}),
        (["--one-to-one", "-t", "0.3"], {"one_to_one": True, "threshold": 0.3}),
        (["--same", "town"], {"same": "town"}),
        (["--same", "town", "--ignore-accents"], {"same": "town", "ignore_accents": True}),
    ],
)
def test_match_gives_the_commands_table(command, flags, keywords):
    generator = random.Random(3)
    words = ["Blue", "HERON", "Café", "cafe", "KX-TG9", "kxtg9", "Ltd.", "東京", "Łódź"]
    towns = ["Köln", "KÖLN ", "Koln", "St. Ives", "st  ives", "St Ives", "ST.\u00a0IVES", "", "?"]
    tables = []
    for name in ("r.csv", "s.csv"):
        rows = [(" ".join(generator.sample(words, 2)), generator.choice(towns).strip()) for _ in range(40)]
        tables.append(pd.DataFrame(rows, columns=["name", "town"]))
        tables[-1].to_csv(name, index=False)
    header, *rows = csv.reader(io.StringIO(command("match", "r.csv", "s.csv", "--column", "name", *flags)))
    ours = setjoin.match(*tables, on="name", **keywords)
    assert list(ours.columns) == header
    filled = [["" if pd.isna(cell) else cell for cell in row] for row in ours.astype(object).to_numpy().tolist()]
    assert filled == [[score and float(score), *cells] for score, *cells in rows]
