"""Things that are not lists of tokens, and sides that cannot be compared. A warning that no test expects fails it."""

import pickle
from collections import Counter
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
import setjoin
from rdkit import DataStructs
from scipy import sparse

POSITIONS = [[0, 9], [16, 25], [0, 9, 63], []]
PAIR = [(0, 2, 2, 2 / 3)]


def bits(width=64):
    return np.array([[column in row for column in range(width)] for row in POSITIONS])


def vectors(kind=DataStructs.ExplicitBitVect, width=64):
    made = [kind(width) for _ in POSITIONS]
    for vector, row in zip(made, POSITIONS, strict=True):
        for position in row:
            vector[position] = 1
    return made


PACKED = np.packbits(bits(), axis=1)
AS_BYTES = [row.tobytes() for row in PACKED]


@pytest.mark.parametrize(
    "packed",
    [
        PACKED,
        np.asfortranarray(PACKED),
        list(PACKED),
        [*AS_BYTES[:3], None],
        np.array(AS_BYTES),
        pd.Series(AS_BYTES),
        pl.Series(PACKED),
        pa.array(AS_BYTES, pa.binary(8)),
    ],
    ids=type,
)
def test_packed_bits(packed):
    assert list(setjoin.join(packed, threshold=0.5, tokens="packed")) == PAIR
    assert setjoin.best(packed, setjoin.Index(POSITIONS), tokens="packed").s.tolist() == [0, 1, 2]


def test_packed_bits_in_a_table_and_an_index():
    assert setjoin.dedupe(pl.DataFrame({"fp": AS_BYTES}), threshold=0.5, tokens="packed").height == 3
    index = pickle.loads(pickle.dumps(setjoin.Index(PACKED, tokens="packed")))
    assert index.tokens == "packed"
    for query in PACKED[2], AS_BYTES[2], bits()[2], vectors()[2], {0, 9, 63}:
        assert index.probe(query, 0.6).s.tolist() == [0, 2]
    assert setjoin.best(bits(), index).s.tolist() == setjoin.best(PACKED, index).s.tolist() == [0, 1, 2]


@pytest.mark.parametrize(
    ("packed", "message"),
    [(bits(), "array of bool"), (["0f"], "fromhex"), ([[1, 256]], "uint8"), ([b"a", b"ab"], "1 and of 2 bytes")],
)
def test_what_is_not_packed_bits(packed, message):
    with pytest.raises((TypeError, ValueError), match=message):
        setjoin.join(packed, threshold=0.5, tokens="packed")


@pytest.mark.parametrize("kind", [DataStructs.ExplicitBitVect, DataStructs.SparseBitVect])
def test_rdkits_bit_vectors(kind):
    assert list(setjoin.join(vectors(kind), threshold=0.5)) == PAIR
    assert setjoin.dedupe(pd.DataFrame({"fp": vectors(kind)}), threshold=0.5).index.tolist() == [0, 1, 3]


def test_rdkits_count_vectors_are_their_keys():
    with pytest.warns(match="counts"):
        assert list(setjoin.join(vectors(DataStructs.UIntSparseIntVect, 2**32 - 1), threshold=0.5)) == PAIR


@pytest.mark.parametrize(
    ("records", "tokens", "message"),
    [
        (bits().astype(int).tolist(), None, "tokens='bits'"),
        (pl.Series(bits().astype(float)), None, "tokens='bits'"),
        (["0110", "1001"], "words", "tokens='bits'"),
        (np.array([[2, 1, 0, 0, 0, 0], [0, 0, 0, 0, 1, 2]]), None, "!= 0"),
        (np.random.default_rng(1).poisson(5, (9, 40)), None, "counts"),
        (np.random.default_rng(1).integers(-128, 128, (9, 64), np.int8), None, "embeddings"),
        (PACKED, None, "tokens='packed'"),
        (sparse.csr_array([[0.9, 0.1], [0.1, 0.9]]), None, "weights"),
        (["[0.41, -0.73, 0.15]", "[0.40, -0.72, 0.16]"], "words", "embeddings"),
        ([{"id": 1, "text": "fox"}], None, "dicts"),
        ([Counter("aab")], None, "dicts"),
        ([*vectors(), *vectors(width=128)], None, "64 and of 128"),
        (["今天上午市立图书馆正式对外开放"], "shingles:5", "grams"),
        (["Oc1ccccc1", "CC(=O)O"], "words", "fingerprints"),
    ],
)
def test_a_doubtful_reading_is_kept_with_a_warning(records, tokens, message):
    with pytest.warns(match=message) as warned:
        setjoin.join(records, threshold=0.9, tokens=tokens)
    assert [each.filename for each in warned] == [__file__]


@pytest.mark.parametrize(
    "records",
    [
        [[0, 1], [1, 0]],
        [[0, 1, 2], [1, 2, 3]],
        [dict.fromkeys("ab")],
        np.array([[0, 3, 7]], np.uint8),
        [[5, 5, 6, 6, 6]],
    ],
)
def test_plain_sets_get_no_warning(records):
    assert len(setjoin.groups(records, 0.9)) == len(records)


def test_a_row_of_bits_as_a_query():
    with pytest.warns(match="bits"):
        setjoin.Index(bits()).probe(bits()[0].astype(int), 0.9)


def test_objects_are_not_compared_by_their_repr():
    @dataclass
    class Point:
        x: int

    with pytest.raises(TypeError, match="type object"):
        setjoin.dedupe(pd.DataFrame({"o": [object(), object()]}), threshold=0.7)
    with pytest.warns(match="Point objects"):
        setjoin.dedupe(pd.DataFrame({"o": [Point(1), Point(2)]}), threshold=0.7)
    assert len(setjoin.dedupe(pd.DataFrame({"o": [Path("a/b"), Path("a/b")]}), threshold=0.7)) == 1


def test_no_keyword_is_ignored_without_a_word():
    frame = pl.DataFrame({"ids": [[11, 52], [52, 11]]})
    assert len(setjoin.dedupe(frame, threshold=1)) == 1
    with pytest.warns(match="tokens='words' is ignored"):
        setjoin.dedupe(frame, threshold=1, tokens="words")
    with pytest.warns(match="missing= applies only"):
        setjoin.join(PACKED, threshold=1, tokens="packed", missing="NA")


def test_one_generator_for_both_sides():
    rows = ({n} for n in range(2))
    assert setjoin.join(rows, rows, threshold=1).s.tolist() == [0, 1]


@pytest.mark.parametrize(
    ("make", "tokens"),
    [
        (bits, None),
        (lambda width: sparse.csr_array(bits(width)), None),
        (lambda width: vectors(width=width), None),
        (lambda width: np.packbits(bits(width), axis=1), "packed"),
        (lambda width: ["1" * width], "bits"),
    ],
)
def test_two_widths(make, tokens):
    setjoin.Index(make(128), tokens=tokens).save("i.sjx")
    for s in make(128), setjoin.Index.open("i.sjx"):
        assert len(setjoin.join(make(128), s, 1, tokens=tokens)) > 0
        with pytest.warns(match="64 bits.*128"):
            setjoin.join(make(64), s, 1, tokens=tokens)


def test_folded_tokens_against_unfolded_ones():
    with pytest.warns(match="folded.*'Oak'"):
        setjoin.match(pl.DataFrame({"n": ["Oak Inn"]}), pl.DataFrame({"n": [["Oak", "Inn"]]}))
    index = setjoin.Index(["Oak Inn"], tokens="words")
    assert index.probe(["oak", "inn"], 1).s.tolist() == [0]
    with pytest.warns(match="'Oak'.*folded"):
        index.insert(["Oak", "Inn"])
