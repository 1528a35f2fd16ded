"""The questions about collections."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from . import _core
from ._arguments import Options, Settings, Threshold, checked_k, keep_order, required
from ._columns import Collection, Column, cells, collection, for_index
from ._doubts import check_pair, check_side
from ._index import Index
from ._pairs import Pairs
from ._running import run

if TYPE_CHECKING:
    from typing_extensions import Unpack


def join(
    r: Collection,
    s: Collection | Index | None = None,
    threshold: Threshold | None = None,
    *,
    measure: str = "jaccard",
    tokens: str | None = None,
    weights: str | None = None,
    same: Collection | None = None,
    s_same: Collection | None = None,
    **options: Unpack[Options],
) -> Pairs:
    """Every pair of a record of `r` and a record of `s` that reaches the threshold, by r and then by s.

    Args:
        r, s: Sequences of sets of strings or integers; sparse matrices or 2-D arrays of booleans, with a set in each
            row; or columns of lists from pandas, Polars or Arrow. With `tokens`, sequences or columns of texts. `s` may
            be an `Index`. Without `s`, each pair within `r` comes once, or for containment once in each direction.
        threshold: The least score, above 0 and at most 1. For overlap, a count of shared tokens.
        measure: "jaccard" or "tanimoto", "cosine", "dice", "overlap", "containment" or "overlap-coefficient".
        tokens: How to cut texts: "words", "grams:N", "shingles:N", "mixed", "split", "items[:SEPARATOR]" or "bits".
            With "packed", a record is bytes, and its tokens are the bits that `numpy.unpackbits` finds set.
        weights: With "idf", rare tokens count for more.
        same, s_same: A value for each record of `r` and of `s`. Only records with equal values are paired.
        ignore_accents: Takes accented letters for plain ones.
        missing: A text, or several, that stand for no value, as None and NaN do.
        threads: By default, OMP_NUM_THREADS or else all cores.
        method, isa: Force a method or an instruction set. The answer stays the same.
        quiet: Shows no progress.

    Raises:
        TypeError, ValueError: An argument or a row is wrong.
        MemoryError: The pairs do not fit in memory.

    >>> pairs = setjoin.join(["Blue Heron Bakery"], ["Copper Kettle", "BLUE HERON BAKERY LTD"], 0.7, tokens="words")
    >>> pairs.r, pairs.s, pairs.score
    (array([0]), array([1]), array([0.75]))
    """
    if threshold is None and isinstance(s, int | float):
        raise TypeError(f"s must be a collection, not a number; give the threshold as threshold={s}")
    return _pairs(r, s, same, s_same, Settings.of(tokens, measure, required(threshold), weights, options), k=None)


def best(
    r: Collection,
    s: Collection | Index | None = None,
    k: int = 1,
    *,
    threshold: Threshold | None = None,
    measure: str = "jaccard",
    tokens: str | None = None,
    weights: str | None = None,
    same: Collection | None = None,
    s_same: Collection | None = None,
    **options: Unpack[Options],
) -> Pairs:
    """The `k` records of `s` that are most like each record of `r`, by r and then best first.

    Ties go to the lower position, and records that share no token never match. Without `s`, the matches are other
    records of `r`. The other arguments are those of `join`.

    >>> payees = ["Copper Kettle and Co", "BLUE HERRON BAKERY", "Blue Lagoon"]
    >>> setjoin.best(["Blue Heron Bakery", "Copper Kettle"], payees, tokens="grams:3", measure="cosine").s
    array([1, 0])
    """
    return _pairs(r, s, same, s_same, Settings.of(tokens, measure, threshold, weights, options), checked_k(k))


def groups(
    r: Collection,
    threshold: Threshold,
    *,
    keep: str | None = None,
    measure: str = "jaccard",
    tokens: str | None = None,
    weights: str | None = None,
    same: Collection | None = None,
    **options: Unpack[Options],
) -> NDArray[np.int64]:
    """For each record, the position of the first that a chain of matches links it with, which may be its own.

    With `keep`, no chain is followed. The records are visited in an order, and each is kept unless it matches one that
    is kept already. Any other gets the kept record that it matches best. The order is by position for "first", by
    falling size for "longest", and by the falling number of matches for "central".

    The pairs are not held in memory. The other arguments are those of `join`.

    >>> setjoin.groups([{1, 2, 3}, {7}, {1, 2, 3, 4}, {2, 3, 4}], threshold=0.7)
    array([0, 1, 0, 0])
    >>> setjoin.groups([{1, 2, 3}, {7}, {1, 2, 3, 4}, {2, 3, 4}], threshold=0.7, keep="first")
    array([0, 1, 0, 3])
    """
    settings = Settings.of(tokens, measure, required(threshold), weights, options)
    order = keep_order(keep)
    r_column = collection(r, "r", settings.reading.tokens)
    question = settings.question([r_column], [], _keys(same, "same", r_column), [])
    return run(lambda control: question.groups(order, control), quiet=settings.quiet)


def _pairs(
    r: Collection,
    s: Collection | Index | None,
    same: Collection | None,
    s_same: Collection | None,
    settings: Settings,
    k: int | None,
) -> Pairs:
    """Of a join, or with `k` the best."""
    if isinstance(r, Index):
        raise TypeError("r is an Index, which can stand only for s; give it second")
    if isinstance(s, Index):
        if settings.idf or same is not None or s_same is not None:
            raise ValueError("an Index takes no weights and no same=; give its records in its place")
        return _pairs_with_index(r, s._native, settings, k)
    if (s_same is None) != (s is None or same is None):
        raise ValueError("give same= for the records of r, and if there is an s, s_same= for its records")

    r_column = collection(r, "r", settings.reading.tokens)
    # An iterator that stands for both sides can be read only once.
    s_column = r_column if s is None or s is r else collection(s, "s", settings.reading.tokens)
    keys = _keys(same, "same", r_column)
    s_keys = keys if s_same is same and len(s_column) == len(r_column) else _keys(s_same, "s_same", s_column)
    question = settings.question([r_column], [] if s is None else [s_column], keys, s_keys)
    found = run(question.join if k is None else lambda control: question.best(k, control), quiet=settings.quiet)
    return Pairs(*found, (len(r_column), len(s_column)))


def _pairs_with_index(r: Collection, index: _core.Index, settings: Settings, k: int | None) -> Pairs:
    given, own = settings.reading, index.reading
    # Packed bits are positions once they are read, so they suit any index that has no rule.
    tokens = "packed" if given.tokens == "packed" and own.tokens is None else own.tokens
    for keyword, wanted, fixed in (
        ("tokens", given.tokens, tokens),
        ("ignore_accents", given.ignores_accents, own.ignores_accents),
        ("missing", sorted(given.missing), sorted(own.missing)),
    ):
        if wanted and wanted != fixed:
            raise ValueError(f"the Index was made with {keyword}={fixed!r}, and reads r so too; leave {keyword}= out")
    r_column = for_index(r, "r", tokens)
    check_pair(check_side([r_column], own), "r", index.origin, "the Index")
    question = replace(settings, reading=own).unchecked_question([r_column], [], [], [])
    found = run(
        lambda control: index.join(question, control) if k is None else index.best(question, k, control),
        quiet=settings.quiet,
    )
    return Pairs(*found, (len(r_column), index.next_position()))


def _keys(values: Collection | None, keyword: str, records: Column) -> list[Column]:
    if values is None:
        return []
    keys = cells(values, keyword, spells_cells=True)
    if len(keys) != len(records):
        raise ValueError(f"{keyword} has {len(keys)} values for {len(records)} records; give one for each")
    return [keys]
