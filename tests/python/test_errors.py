"""Wrong calls say what is wrong, where, and how to mend it."""

from pathlib import Path

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
import setjoin
from scipy import sparse

SETS = [[1, 2], [2, 3]]
NOT_UTF8 = pa.array([b"ok", b"caf\xe9"]).view(pa.string())


@pytest.mark.parametrize(
    ("r", "tokens", "error", "message"),
    [
        (["blue heron"], None, TypeError, "row 0 of r is the text 'blue heron'.*tokens='words'"),
        (pa.array([None, "x"]), None, TypeError, "row 1 of r is the text.*tokens="),
        (["é" * 99 + "\x1b"], None, TypeError, "é[.][.][.]"),
        ([[1], 2], None, TypeError, "row 1 of r is the number 2.*as a list"),
        ([[1], [1.5]], None, TypeError, "row 1 of r holds the number 1.5.*str"),
        ([[1], [float("inf")]], None, TypeError, "row 1 of r holds the number inf"),
        ([[1], [True]], None, TypeError, "row 1 of r holds the boolean.*bits"),
        ([[1], [b"x"]], None, TypeError, "row 1 of r holds .*bytes.*decode"),
        ([[1], b"x"], None, TypeError, "row 1 of r is bytes; decode"),
        ([[1], [(1, 2)]], None, TypeError, "row 1 of r holds .*tuple"),
        ([[1], object()], None, TypeError, "row 1 of r is an object"),
        ([[1], range(2**40)], None, ValueError, "row 1 of r has more than"),
        (pa.array([[], [[1]]]), None, TypeError, "row 1 of r holds .*list"),
        (pa.array([[], [b"x"]]), None, TypeError, "row 1 of r holds .*bytes"),
        (NOT_UTF8, "words", ValueError, "row 1 of r is not UTF-8"),
        (["a", 1], "words", TypeError, "row 1 of r is the number 1, not a text"),
        (["a", ["b"]], "words", TypeError, "row 1 of r is a list.*leave tokens= out"),
        (["01", "02"], "bits", ValueError, "row 1 of r has the text '2'"),
        ("text", "words", TypeError, "r is a single text"),
        ({"a": [1]}, None, TypeError, "r is a dict"),
        (None, None, TypeError, "r must be a list"),
        (pd.DataFrame({"a": SETS}), None, TypeError, "r is a table"),
        (pa.array([{"a": 1}]), None, TypeError, "r has fields"),
        (np.eye(3), None, ValueError, "r != 0"),
        (sparse.coo_array(np.ones(3)), None, ValueError, "two dimensions"),
        (setjoin.Index(), None, TypeError, "only for s"),
        (SETS, "grams", ValueError, "grams:N.*not 'grams'"),
        (SETS, 3, TypeError, "tokens must be a string"),
    ],
)
def test_wrong_collections(r, tokens, error, message):
    with pytest.raises(error, match=message):
        setjoin.join(r, threshold=0.5, tokens=tokens)


def test_offsets_that_lead_outside_are_refused():
    matrix = sparse.csr_array(np.eye(3))
    matrix.indptr[2] = 99
    for s in (None, SETS):
        with pytest.raises(ValueError, match="row 1 of r points outside"):
            setjoin.join(matrix, s, threshold=0.5)


def test_an_iterables_own_error_comes_through():
    with pytest.raises(ZeroDivisionError):
        setjoin.join([(1 // n for n in (1, 0))], threshold=0.5)


@pytest.mark.parametrize(
    ("keywords", "error", "message"),
    [
        ({"threshold": None}, TypeError, "give a threshold"),
        ({"threshold": None, "s": 0.8}, TypeError, "threshold=0.8"),
        ({"threshold": True}, TypeError, "a number"),
        *(({"threshold": wrong}, ValueError, "above 0 and at most 1") for wrong in (0, -1, 80, float("nan"), "x")),
        ({"measure": "overlap"}, ValueError, "a count of shared tokens"),
        ({"measure": "euclid"}, ValueError, "one of jaccard"),
        ({"weights": "tfidf"}, ValueError, "'idf' or None"),
        ({"threads": -1}, ValueError, "threads must be from 1"),
        ({"threads": 1.0}, TypeError, "threads must be an integer"),
        ({"method": "fast"}, ValueError, "method must be one of auto"),
        ({"treshold": 1}, TypeError, "treshold"),
        ({"same": [1]}, ValueError, "1 values for 2 records"),
        ({"same": SETS}, TypeError, "row 0 of same is a list"),
        ({"same": [1, 2], "s": SETS}, ValueError, "s_same"),
        ({"s": setjoin.Index(), "weights": "idf"}, ValueError, "no weights"),
        ({"s": setjoin.Index(tokens="words"), "tokens": "grams:3"}, ValueError, "made with tokens='words'"),
    ],
)
def test_wrong_keywords(keywords, error, message):
    with pytest.raises(error, match=message):
        setjoin.join(SETS, **{"threshold": 0.5, **keywords})


def test_k():
    with pytest.raises(ValueError, match="at least 1"):
        setjoin.best(SETS, k=0)
    assert len(setjoin.best(SETS, k=10**30)) == 2


def test_wrong_tables():
    table = pd.DataFrame({"a": ["x"], "b": [b"y"]})
    for call, error, message in [
        (lambda: setjoin.match(table, table), ValueError, r"on= .*\['a', 'b'\]"),
        (lambda: setjoin.match(table, table, "a", right_on="c"), ValueError, "right has no column 'c'"),
        (lambda: setjoin.match(table, table, "b"), TypeError, r"row 0 of left\['b'\] is bytes"),
        (lambda: setjoin.match(table, table, table["a"]), TypeError, "a column's name"),
        (lambda: setjoin.match(table, table, "a", s_same="a"), ValueError, "as many"),
        (lambda: setjoin.match(table, pl.DataFrame({"a": ["x"]}), "a"), TypeError, "convert one"),
        (lambda: setjoin.dedupe(pl.LazyFrame(), threshold=1), TypeError, "collect"),
        (lambda: setjoin.dedupe(table[["a", "a"]], "a", threshold=1), ValueError, "several columns"),
    ]:
        with pytest.raises(error, match=message):
            call()


def test_wrong_index_files():
    with pytest.raises(FileNotFoundError, match="absent"):
        setjoin.Index.open("absent.sjx")
    with pytest.raises(FileNotFoundError):
        setjoin.Index().save("absent/index.sjx")
    setjoin.Index(SETS).save("whole.sjx")
    Path("cut.sjx").write_bytes(Path("whole.sjx").read_bytes()[:-1])
    with pytest.raises(ValueError, match=r"cut\.sjx"):
        setjoin.Index.open("cut.sjx")


def test_a_refused_insertion_changes_nothing():
    index = setjoin.Index(SETS)
    with pytest.raises(TypeError, match="tokens="):
        index.insert("a text")
    assert index.insert([1]) == 2
