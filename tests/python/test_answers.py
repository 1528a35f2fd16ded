"""Every question against the oracle."""

import random
from fractions import Fraction

import oracle
import pyarrow as pa
import pytest
import setjoin
from hypothesis import given
from hypothesis import strategies as st

# Random lists now and then look like vectors.
pytestmark = pytest.mark.filterwarnings("ignore:.*its records (hold only|look like)")

TOKENS = st.sampled_from([0, 1, 2, 3, -1, 2**24, 2**63, 2**64 - 1, -(2**63), 10**30, "", "a", "A", "a b", "é", "007"])
SETS = st.none() | st.lists(TOKENS, max_size=7)
COLLECTIONS = st.lists(SETS, max_size=12)
WEIGHTS = st.sampled_from([None, "idf"])


@st.composite
def measures(draw):
    measure = draw(st.sampled_from(sorted(oracle.MEASURES)))
    shares = st.fractions(Fraction(1, 10), 1, max_denominator=10)
    return {"measure": measure, "threshold": draw(st.integers(1, 3) if measure == "overlap" else shares)}


def keys_for(data, r, s):
    """The keywords `same` and `s_same`, or none."""
    if not data.draw(st.booleans()):
        return {}
    keys = st.sampled_from([None, "x", "y", 7])
    sides = {"same": r} if s is None else {"same": r, "s_same": s}
    return {name: [data.draw(keys) for _ in side] for name, side in sides.items()}


@given(COLLECTIONS, st.none() | COLLECTIONS, measures(), WEIGHTS, st.data())
def test_join(r, s, how, weights, data):
    how = {**how, "weights": weights, **keys_for(data, r, s)}
    pairs = setjoin.join(r, s, **how)
    assert list(pairs) == oracle.join(r, s, **how)
    assert pairs.shape == (len(r), len(r if s is None else s))


@given(COLLECTIONS, st.none() | COLLECTIONS, st.integers(1, 4), measures(), WEIGHTS, st.data())
def test_best(r, s, k, how, weights, data):
    how = {**how, "weights": weights, **keys_for(data, r, s)}
    if data.draw(st.booleans()):
        del how["threshold"]
    assert list(setjoin.best(r, s, k=k, **how)) == oracle.best(r, s, k, **how)


@given(COLLECTIONS, measures(), WEIGHTS, st.data())
def test_groups(r, how, weights, data):
    how = {**how, "weights": weights, **keys_for(data, r, None)}
    assert setjoin.groups(r, **how).tolist() == oracle.groups(r, **how)


WORD_LISTS = st.lists(st.lists(st.sampled_from("abcde"), max_size=4), max_size=8)


@given(WORD_LISTS, WORD_LISTS, st.booleans())
def test_match(r, s, one_to_one):
    left, right = (pa.table({"text": pa.array(map(" ".join, side), pa.string())}) for side in (r, s))
    right = right.append_column("row", pa.array(range(len(s)), pa.int64()))
    table = setjoin.match(left, right, on="text", tokens="words", one_to_one=one_to_one)
    found = [(i, row["s_row"], row["score"]) for i, row in enumerate(table.to_pylist()) if row["score"] is not None]
    how = {"measure": "cosine", "weights": "idf"}
    pairs = oracle.one_to_one(r, s, **how) if one_to_one else oracle.best(r, s, 1, **how)
    assert found == [(i, j, score) for i, j, _, score in pairs]
    assert table["r_text"] == left["text"]


@given(COLLECTIONS, st.lists(SETS | st.integers(0, 15), max_size=10), COLLECTIONS, measures())
def test_index_after_changes(first, changes, queries, how):
    index, model, live = setjoin.Index(first), list(first), set(range(len(first)))
    for change in changes:
        if isinstance(change, int):
            assert index.erase(change) == (change in live)
            live.discard(change)
        else:
            assert index.insert(change) == len(model)
            live.add(len(model))
            model.append(change)
    model = [each if position in live else None for position, each in enumerate(model)]

    assert len(index) == len(live)
    assert list(setjoin.join(queries, index, **how)) == oracle.join(queries, model, **how)
    assert list(setjoin.best(queries, index, k=2, **how)) == oracle.best(queries, model, 2, **how)
    for query in queries:
        assert list(index.probe(query, **how)) == oracle.join([query], model, **how)
        assert list(index.top_k(query, 2, **how)) == oracle.best([query], model, 2, **how)


@pytest.mark.parametrize("method", ["auto", "fvt", "lfvt", "sliced", "pruned", "counted"])
def test_many_pairs_on_several_threads_come_in_order(method):
    generator = random.Random(1)
    kinds = [generator.sample(range(12), 3) for _ in range(20)]
    r = kinds * 30
    among_kinds = {(i, j): rest for i, j, *rest in oracle.join(kinds, kinds, threshold="1/5")}
    expected = [
        (i, j, *among_kinds[key]) for i in range(600) for j in range(600) if (key := (i % 20, j % 20)) in among_kinds
    ]
    assert list(setjoin.join(r, r, threshold=0.2, threads=3, method=method)) == expected
