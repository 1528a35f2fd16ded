"""Every kind of collection gives the pairs of its plain lists."""

import datetime
from decimal import Decimal
from fractions import Fraction

import numpy as np
import oracle
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
import setjoin
from scipy import sparse

NUMBERS = [[1, 2, 3], None, [2, 3, 3], [], [0, 3, 9], [1, 2], [9], [0, 1, 2, 3, 9]]
STRINGS = [each and [f"token {number}" * (1 + number % 2 * 3) for number in each] for each in NUMBERS]
TEXTS = [(each and " ".join(f"wörd{number}" * 2 for number in each)) or None for each in NUMBERS]
EXPECTED = oracle.join(NUMBERS, NUMBERS, threshold="1/4")
MATRIX = np.array([[column in (each or ()) for column in range(10)] for each in NUMBERS])


def with_holes(lists, hole):
    return [each and [hole, *each, hole] for each in lists]


def arrow_forms(rows, kind):
    padded = pa.array(rows[:3] + rows + rows[:1], kind)
    yield pa.array(rows, kind)
    yield padded.slice(3, len(rows))
    yield pa.chunked_array([padded.slice(3, 2), padded.slice(0, 0), padded.slice(5, len(rows) - 2)])


def assert_right(collection, **how):
    assert list(setjoin.join(collection, collection, threshold=0.25, **how)) == EXPECTED


@pytest.mark.parametrize("list_of", [pa.list_, pa.large_list, pa.list_view, pa.large_list_view])
@pytest.mark.parametrize(
    "item",
    [
        "int8",
        "uint16",
        "int32",
        "uint32",
        "int64",
        "uint64",
        "float32",
        "float64",
        "string",
        "large_string",
        "string_view",
    ],
)
def test_arrow_lists(list_of, item):
    rows = STRINGS if "string" in item else NUMBERS
    for each in (rows, with_holes(rows, None)):
        for form in arrow_forms(each, list_of(getattr(pa, item)())):
            assert_right(form)


@pytest.mark.parametrize(
    "kind", [pa.string(), pa.large_string(), pa.string_view(), pa.dictionary(pa.int8(), pa.string())]
)
def test_arrow_texts(kind):
    for form in arrow_forms(TEXTS, kind):
        assert_right(form, tokens="words")


def test_rarer_arrow_layouts():
    assert_right(pa.array(STRINGS, pa.list_(pa.dictionary(pa.int16(), pa.string()))))
    assert_right(pa.DictionaryArray.from_arrays(pa.array(range(7, -1, -1)), pa.array(NUMBERS[::-1])))
    for form in arrow_forms([(each and (each * 5)[:5]) or None for each in NUMBERS], pa.list_(pa.int32(), 5)):
        assert_right(form)
    assert_right(pa.RunEndEncodedArray.from_arrays(list(range(1, 9)), TEXTS), tokens="words")


def test_a_null_row_hides_its_items():
    lists = pa.ListArray.from_arrays([0, 1, 2, 3], [5, 5, 5], mask=pa.array([False, True, False]))
    assert list(setjoin.join(lists, threshold=1)) == [(0, 2, 1, 1)]


def test_integers_are_compared_by_value():
    def lists(number, kind):
        return pa.array([[number], [7]], pa.list_(kind))

    for r, s in [
        (lists(-1, pa.int32()), lists(2**32 - 1, pa.uint32())),
        (lists(-1, pa.int64()), lists(2**64 - 1, pa.uint64())),
        (lists(-1, pa.int32()), lists(2**32 - 1, pa.int64())),
        (lists(1, pa.int64()), lists(2**32 + 1, pa.int64())),
    ]:
        assert list(setjoin.join(r, s, threshold=1)) == [(1, 1, 1, 1)]
    for s in (lists(-5, pa.int32()), lists(-5, pa.int8()), [[np.int16(-5)], ["7"]], [[-5.0], [7.0]]):
        assert len(setjoin.join(lists(-5, pa.int32()), s, threshold=1)) == 2


def test_pandas_and_polars_columns():
    for rows in (NUMBERS, with_holes(STRINGS, None)):
        assert_right(pd.Series(rows, index=range(8, 0, -1)))
        assert_right(pd.Series(pd.arrays.ArrowExtensionArray(pa.array(rows))))
        assert_right(pl.concat([pl.Series(rows[:3]), pl.Series(rows[3:])], rechunk=False))
    assert_right(pa.array(with_holes(NUMBERS, None)).to_pandas())
    assert_right(pl.Series(STRINGS, dtype=pl.List(pl.Categorical)))
    assert_right(pl.Series(NUMBERS, dtype=pl.List(pl.Int128)))
    assert_right(pl.Series([set(each or ()) for each in NUMBERS], dtype=pl.Object))
    for dtype in (object, "string", "string[python]", "category"):
        assert_right(pd.Series(TEXTS, dtype=dtype), tokens="words")
    for dtype in (pl.String, pl.Categorical):
        assert_right(pl.Series(TEXTS, dtype=dtype), tokens="words")


@pytest.mark.parametrize("form", ["csr", "csc", "coo", "lil", "dok", "bsr", "dia"])
def test_sparse_formats(form):
    assert_right(sparse.csr_array(MATRIX).asformat(form))
    assert_right(sparse.csr_matrix(MATRIX * -2.5).asformat(form))


@pytest.mark.filterwarnings("ignore:.*not used as weights")
def test_sparse_entries_that_are_no_tokens():
    extras = [(4, 0.0), (5, np.nan), (6, 2.0), (6, -2.0)]
    rows = [[*((column, 1.0) for column in each or ()), *extras] for each in NUMBERS]
    columns, data = map(np.array, zip(*(entry for row in rows for entry in row), strict=True))
    matrix = sparse.csr_array((data, columns, np.cumsum([0, *map(len, rows)])), shape=(8, 10))
    assert_right(matrix)
    assert matrix.nnz == len(data)
    assert_right(matrix.tocoo())


def test_numpy_arrays():
    assert_right(MATRIX)
    assert_right(np.asfortranarray(MATRIX)[:, ::-1])
    assert_right(np.ma.array(np.ones_like(MATRIX), mask=~MATRIX))
    assert_right(np.where(MATRIX, np.arange(10), np.nan))
    assert_right(np.ma.array(np.tile(np.arange(10), (8, 1)), mask=~MATRIX))
    assert_right(np.array([text or "" for text in TEXTS]), tokens="words")
    assert_right([np.array(each or [], np.uint8) for each in NUMBERS])
    assert_right(list(sparse.csr_array(MATRIX)))
    assert list(setjoin.join(np.array([[1, 2], [2, 3]]), threshold=0.3)) == [(0, 1, 1, 1 / 3)]
    assert setjoin.join(np.zeros((3, 0), bool), threshold=1).shape == (3, 3)


def test_bits():
    for rows in (MATRIX, MATRIX * 1.0, MATRIX.tolist(), pa.array(MATRIX.tolist()), [str(row * 1) for row in MATRIX]):
        assert_right(rows, tokens="bits")
    index = setjoin.Index(MATRIX)
    assert index.probe(MATRIX[2], 1).s.tolist() == index.probe(sparse.csr_matrix(MATRIX)[2], 1).s.tolist() == [2]


def test_iterables():
    generated = ((np.int64(number) for number in each or ()) for each in NUMBERS)
    assert list(setjoin.join(generated, (dict.fromkeys(each or ()) for each in NUMBERS), threshold=0.25)) == EXPECTED


@pytest.mark.parametrize("hole", [None, float("nan"), np.float32("nan"), pd.NA, pd.NaT, np.ma.masked])
def test_missing_values_match_nothing(hole):
    assert_right([each or hole for each in with_holes(NUMBERS, hole)])
    assert_right([text or hole for text in TEXTS], tokens="words")
    assert len(setjoin.join([[1], [1]], threshold=1, same=[hole, hole])) == 0


def test_markers_of_missing_values():
    assert_right([text or " NA " for text in TEXTS], tokens="words", missing="NA")
    assert_right(pa.array(with_holes(NUMBERS, 77)), missing=["NA", "77"])


def test_keys_are_compared_folded():
    day = datetime.date(2020, 1, 2)
    keys = ["Straße  1", " STRASSE\xa01", 5, 5.0, day, pd.Series([day]).iloc[0], "", "", "é", "e"]
    pairs = setjoin.join([[1]] * len(keys), threshold=1, same=keys)
    assert (pairs.r.tolist(), pairs.s.tolist()) == ([0, 2, 4], [1, 3, 5])


@pytest.mark.parametrize("threshold", [0.6, np.float32(0.6), np.float64(0.6), Fraction(3, 5), Decimal("0.6"), "3/5"])
def test_a_threshold_means_what_it_reads_as(threshold):
    assert list(setjoin.join([range(4), range(1, 5), range(2, 7)], threshold=threshold)) == [(0, 1, 3, 0.6)]
