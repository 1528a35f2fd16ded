"""The questions about DataFrames."""

from __future__ import annotations

from collections.abc import Hashable
from typing import TYPE_CHECKING, Any, TypeAlias, TypeVar, cast

import numpy as np

from . import _core
from ._arguments import Default, Options, Settings, Threshold, checked_flag, checked_k, keep_order, required
from ._columns import Column
from ._frames import Frame
from ._running import run

if TYPE_CHECKING:
    from typing_extensions import Unpack

Table = TypeVar("Table")
Labels: TypeAlias = Hashable | list[Any]

_MATCH_TOKENS = Default(_core.MATCH_TOKENS)
DEDUPE_TOKENS = Default("words")


def match(
    left: Table,
    right: Table,
    on: Labels = None,
    *,
    right_on: Labels = None,
    threshold: Threshold | None = None,
    k: int = 1,
    one_to_one: bool = False,
    measure: str = _core.MATCH_MEASURE,
    tokens: str = _MATCH_TOKENS,
    weights: str | None = _core.MATCH_WEIGHTS,
    same: Labels = None,
    s_same: Labels = None,
    **options: Unpack[Options],
) -> Table:
    """Each row of `left` beside its best row of `right`, in a table of the same kind.

    Its columns are `score`, then each of left's as `r_NAME`, then each of right's as `s_NAME`. A row with no match is
    kept, with nulls in the score and in right's columns. An index of `right` comes last, unless it numbers the rows.

    Args:
        left, right: DataFrames of pandas or Polars, or Tables of pyarrow.
        on: The column to compare, or a list of them. A table of one column needs none.
        right_on: The same for `right`, where it names them otherwise.
        threshold: The least score. Without one, any shared token makes a match.
        k: Gives a row of `left` up to so many rows, the best first.
        one_to_one: Uses each row of `right` once at most. Pairs are taken by falling score, and then by position.
        same, s_same: A column, or a list of them, in which the two rows must be equal. `s_same` is for `right`, where
            it names them otherwise.

    The other arguments are those of `join`, but the defaults are those that match names and titles best.

    >>> import pandas
    >>> suppliers = pandas.DataFrame({"name": ["Blue Heron Bakery", "Quixotic"]})
    >>> invoices = pandas.DataFrame({"id": [1045, 1050], "payee": ["Copper Kettle", "BLUE HERON BAKERY"]})
    >>> setjoin.match(suppliers, invoices, on="name", right_on="payee")
       score             r_name  s_id            s_payee
    0    1.0  Blue Heron Bakery  1050  BLUE HERON BAKERY
    1    NaN           Quixotic  <NA>                NaN
    """
    settings = Settings.of(tokens, measure, threshold, weights, options, of_table=True)
    is_one_to_one = checked_flag("one_to_one", one_to_one)
    most = checked_k(k)
    if is_one_to_one and most > 1:
        raise ValueError("one_to_one gives each row one match; leave it or k= out")
    r, s = Frame.of(left, "left"), Frame.of(right, "right")
    if r.library is not s.library:
        raise TypeError(f"left is from {r.library.__name__} and right from {s.library.__name__}; convert one of them")
    r_columns = compared(r, on, "on", settings)
    s_columns = compared(s, on if right_on is None else right_on, "right_on", settings)
    r_keys, s_keys = _keys(r, same, "same"), _keys(s, same if s_same is None else s_same, "s_same")
    if len(r_keys) != len(s_keys):
        raise ValueError(f"same names {len(r_keys)} columns and s_same {len(s_keys)}; give as many for each")

    question = settings.question(r_columns, s_columns, r_keys, s_keys)
    ask = question.one_to_one if is_one_to_one else lambda control: question.best(most, control)
    rows, found, _, found_scores = run(ask, quiet=settings.quiet)
    matches = np.bincount(rows, minlength=len(r_columns[0]))
    left_rows = np.repeat(np.arange(len(matches)), np.maximum(matches, 1))
    is_matched = matches[left_rows] > 0
    partners, scores = np.full(len(left_rows), -1, np.int64), np.full(len(left_rows), np.nan)
    partners[is_matched], scores[is_matched] = found, found_scores
    if len(left_rows) > len(matches):
        r = Frame.of(r.rows(left_rows), "left")
    s = s.with_index_as_columns()
    names = ["score", *(f"r_{label}" for label in r.labels()), *(f"s_{label}" for label in s.labels())]
    return cast(Table, r.beside(s.table, partners, scores, names))


def dedupe(
    frame: Table,
    on: Labels = None,
    *,
    threshold: Threshold,
    keep: str | None = None,
    against: object = None,
    against_on: Labels = None,
    measure: str = "jaccard",
    tokens: str = DEDUPE_TOKENS,
    weights: str | None = None,
    same: Labels = None,
    **options: Unpack[Options],
) -> Table:
    """The table without its near-duplicates: of each of the groups that `groups` finds, the first row stays.

    Args:
        keep: As for `groups`. The rows that stay are those that it keeps.
        against: Another table. Just the rows that one of its rows matches are dropped. Its row is the measure's r, so
            with containment a row goes if it contains one of those.
        against_on: The same as `on` for that table, where it names the columns otherwise.

    The other arguments are those of `match`.

    >>> import pandas
    >>> notes = pandas.DataFrame({"text": ["Pay by Friday, please", "Thank you", "please pay by friday!"]})
    >>> setjoin.dedupe(notes, on="text", threshold=0.8)
                        text
    0  Pay by Friday, please
    1              Thank you
    """
    settings = Settings.of(tokens, measure, required(threshold), weights, options, of_table=True)
    order = keep_order(keep, against)
    table = Frame.of(frame, "frame")
    columns, keys = compared(table, on, "on", settings), _keys(table, same, "same")
    if against is not None:
        tests = Frame.of(against, "against")
        question = settings.question(
            compared_against(tests, on, against_on, settings), columns, _keys(tests, same, "same"), keys
        )
        return cast(Table, table.rows(np.flatnonzero(run(question.matched, quiet=settings.quiet) == 0)))
    question = settings.question(columns, [], keys, [])
    firsts = run(lambda control: question.groups(order, control), quiet=settings.quiet)
    return cast(Table, table.rows(np.flatnonzero(firsts == np.arange(len(firsts)))))


def compared(table: Frame, labels: Labels, keyword: str, settings: Settings) -> list[Column]:
    if labels is None and len(table.labels()) == 1:
        labels = table.labels()
    if labels is not None and (columns := table.columns(labels, keyword, packed=settings.reading.tokens == "packed")):
        return columns
    raise ValueError(f"say by {keyword}= which column of {table.name} to compare; it has {table.labels()}")


def compared_against(tests: Frame, on: Labels, against_on: Labels, settings: Settings) -> list[Column]:
    """A table of one column needs no name for it."""
    return compared(tests, on if against_on is None and len(tests.labels()) > 1 else against_on, "against_on", settings)


def _keys(table: Frame, labels: Labels, keyword: str) -> list[Column]:
    return [] if labels is None else table.columns(labels, keyword)
