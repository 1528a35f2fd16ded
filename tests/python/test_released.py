"""Pickles as a release wrote them. Each file is named for its commit, and never changes."""

import pickle
from pathlib import Path

import pytest
import setjoin

# NumPy 2 wrote the arrays, and those before 1.26.1 cannot read what it writes.
pytest.importorskip("numpy", "1.26.1")


def kept(name):
    return pickle.loads((Path(__file__).with_name("released") / f"{name}-0258487.pickle").read_bytes())


def test_pairs():
    pairs = kept("pairs")
    assert (list(pairs), pairs.shape) == ([(0, 1, 2, 2 / 3), (0, 2, 2, 0.5)], (3, 3))
    assert pairs.to_scipy()[0, 2] == 0.5
    assert kept("pair") == setjoin.Pair(r=0, s=1, overlap=2, score=2 / 3)


def test_an_index_keeps_its_records_its_rule_and_what_was_erased():
    index = kept("index")
    assert (len(index), 1 in index, index.tokens) == (4, False, "grams:3")
    assert [index.text_of(position) for position in (0, 3, 4)] == ["Café Lumière", "Heron Books", "Blue Heron Bakery"]
    assert list(index.top_k("CAFE LUMIERE", 1)) == [(0, 0, 14, 1.0)]
    assert index.top_k("heron", 3).s.tolist() == [3, 4]
    assert len(index.top_k("NA", 3)) == 0
    assert index.insert("Copper Kettle") == 5
