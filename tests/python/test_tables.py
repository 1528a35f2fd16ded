"""DataFrames in and out, and Pairs as a table."""

import datetime
import os
import struct

import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
import setjoin

LIBRARIES = pytest.mark.parametrize("make", [pd.DataFrame, pl.DataFrame, pa.table])
DAY = datetime.date(2020, 1, 2)
LEFT = {"name": ["Blue Heron", None, "Quixotic", "Café Zed"], "zip": [10, 10, 10, 20]}
RIGHT = {
    "id": [2**60 + 1, 2, 3],
    "payee": ["CAFE ZED", "blue heron", "Blue Heron"],
    "zip": [20, 30, 10],
    "day": [DAY] * 3,
}


def as_lists(table):
    return pa.table(table.reset_index(drop=True) if isinstance(table, pd.DataFrame) else table).to_pydict()


@LIBRARIES
def test_match_keeps_every_row_and_value(make):
    result = setjoin.match(make(LEFT), make(RIGHT), on="name", right_on="payee")
    assert type(result) is type(make(LEFT))
    assert list(as_lists(result).items()) == [
        ("score", [1, None, None, 1]),
        ("r_name", LEFT["name"]),
        ("r_zip", LEFT["zip"]),
        ("s_id", [2, None, None, 2**60 + 1]),
        ("s_payee", ["blue heron", None, None, "CAFE ZED"]),
        ("s_zip", [30, None, None, 20]),
        ("s_day", [DAY, None, None, DAY]),
    ]


@LIBRARIES
def test_match_on_several_columns_or_within_one(make):
    for keywords in (
        {"on": ["name", "zip"], "right_on": ["payee", "zip"]},
        {"on": "name", "right_on": "payee", "same": "zip"},
    ):
        result = setjoin.match(make(LEFT), make(RIGHT), threshold=0.9, **keywords)
        assert as_lists(result)["s_id"] == [3, None, None, 2**60 + 1]


@LIBRARIES
def test_empty_tables(make):
    table = make(LEFT)
    assert as_lists(setjoin.match(table, table[:0], on="name"))["s_zip"] == [None] * 4
    assert setjoin.match(table[:0], table, on="name").shape == (0, 5)
    assert setjoin.dedupe(table[:0], on="name", threshold=1).shape == (0, 2)


@LIBRARIES
def test_dedupe(make):
    assert as_lists(setjoin.dedupe(make(RIGHT), on="payee", threshold=1))["zip"] == [20, 30]
    assert as_lists(setjoin.dedupe(make(RIGHT), on="payee", threshold=1, same="day"))["zip"] == [20, 30]
    assert as_lists(setjoin.dedupe(make(RIGHT), on="payee", threshold=1, same=["day", "zip"])) == RIGHT
    assert as_lists(setjoin.dedupe(make({"tags": [["a b"], ["A B"], ["a b"]]}), threshold=1)) == {
        "tags": [["a b"], ["A B"]]
    }


def test_arrow_tables_of_string_views():
    table = pa.table({"name": pa.array(["a", "b", "a"], pa.string_view())})
    assert setjoin.dedupe(table, threshold=1).equals(table[:2])
    assert setjoin.match(table, table[:1])["s_name"].to_pylist() == ["a", None, "a"]


def test_pandas_keeps_its_index():
    left, right = pd.DataFrame(LEFT, index=[7, 7, 5, 4]), pd.DataFrame(RIGHT, index=list("xxy"))
    result = setjoin.match(left, right, on="name", right_on="payee")
    assert result.index.tolist() == [7, 7, 5, 4]
    assert result.loc[4, "s_payee"] == "CAFE ZED"
    assert setjoin.dedupe(right, on="payee", threshold=1).index.tolist() == ["x", "x"]


@pytest.mark.parametrize("make", [pd.DataFrame, pl.DataFrame, pa.table])
def test_pairs_as_a_table(make):
    pairs = setjoin.join([[1], [1, 2], [2]], threshold=0.5)
    assert as_lists(make(pairs)) == {"r": [0, 1], "s": [1, 2], "overlap": [1, 1], "score": [0.5, 0.5]}
    assert as_lists(make(pairs[::-1]))["r"] == [1, 0]


def test_no_pairs_as_a_table():
    pairs = setjoin.join([[1]], [[2], [3]], threshold=0.5)
    assert pa.table(pairs).shape == pl.DataFrame(pairs).shape == (0, 4)
    assert pairs.to_scipy().shape == (1, 2)


def test_an_arrow_table_with_more_text_than_one_array_holds():
    page = pa.array(["x" * 2**20] * 64)
    table = pa.table({"title": [f"t{row % 3}" for row in range(64 * 33)], "body": pa.chunked_array([page] * 33)})
    assert setjoin.dedupe(table, "title", threshold=0.9)["title"].to_pylist() == ["t0", "t1", "t2"]
    matched = setjoin.match(pa.table({"title": ["t1"] * 2100}), table, "title")
    matched.validate(full=True)
    assert len(matched["s_body"][-1].as_py()) == 2**20


def test_arrow_chunks_with_categories_of_their_own():
    shops = [[f"{town}{number}" for number in range(100)] for town in "ab"]
    table = pa.concat_tables(pa.Table.from_pandas(pd.DataFrame({"shop": pd.Categorical(each)})) for each in shops)
    assert setjoin.dedupe(table, threshold=1).equals(table)
    assert setjoin.match(pa.table({"shop": ["b7", "?", "a3"]}), table)["s_shop"].to_pylist() == ["b7", None, "a3"]


def test_polars_columns_named_like_patterns():
    table = pl.DataFrame({"^n.*$": ["a", "a"], "*": [1, 2], "nb": [3, 4]})
    assert setjoin.match(table, table, "^n.*$").row(1) == (1, "a", 2, 4, "a", 1, 3)
    assert setjoin.dedupe(table, "^n.*$", threshold=1).rows(named=True) == [{"^n.*$": "a", "*": 1, "nb": 3}]


def test_the_right_tables_index():
    left, right = pd.DataFrame({"n": ["oak"]}), pd.DataFrame({"id": [8, 9], "n": ["elm", "oak"]})
    assert setjoin.match(left, right.set_index("id"), "n").iloc[0].to_dict() == {
        "score": 1,
        "r_n": "oak",
        "s_n": "oak",
        "s_id": 9,
    }
    assert setjoin.match(left, right.set_axis(["a", "b"]), "n").s_index[0] == "b"
    assert list(setjoin.match(left, right[right.id > 8], "n")) == ["score", "r_n", "s_id", "s_n"]


def test_results_for_other_libraries():
    assert list(setjoin.join([{1}, {2}], threshold=0.5).to_pandas()) == ["r", "s", "overlap", "score"]
    matrix = setjoin.join([{1}, {1}], threshold=0.5).to_scipy()
    assert (matrix.indices.dtype, matrix.indptr.dtype) == ("int32", "int32")


def test_a_saved_index_keeps_its_acl():
    entries = [(1, 6, -1), (2, 6, 54321), (4, 0, -1), (16, 6, -1), (32, 0, -1)]
    acl = struct.pack("<I", 2) + b"".join(struct.pack("<HHi", *each) for each in entries)
    setjoin.Index([[1]]).save("i.sjx")
    try:
        os.setxattr("i.sjx", "system.posix_acl_access", acl)
    except OSError:
        pytest.skip("this file system takes no ACL")
    setjoin.Index([[2]]).save("i.sjx")
    assert os.getxattr("i.sjx", "system.posix_acl_access") == acl
