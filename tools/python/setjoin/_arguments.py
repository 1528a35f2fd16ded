"""Checking the keywords that all calls share, with messages that say how to mend them."""

import numbers
import operator
from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from functools import lru_cache
from typing import Any, TypeAlias, TypedDict

import numpy as np

from . import _core
from ._columns import Column
from ._doubts import check_sides, warn
from ._threads import affordable_threads

Threshold: TypeAlias = "float | Fraction | Decimal | str | np.floating[Any] | np.integer[Any]"

MAX_COUNT = 2**31 - 1


class Default(str):
    """A keyword's value that the caller did not write."""


class Options(TypedDict, total=False):
    """The keywords that are seldom needed. `join` describes them."""

    ignore_accents: bool
    missing: str | Iterable[str]
    threads: int | None
    method: str
    isa: str
    quiet: bool


def wrong_type(keyword: str, wanted: str, given: object) -> TypeError:
    return TypeError(f"{keyword} must be {wanted}, not {type(given).__name__}")


def checked_text(keyword: str, given: object, example: str) -> str:
    if not isinstance(given, str):
        raise wrong_type(keyword, f"a string such as {example!r}", given)
    return given


def checked_flag(keyword: str, given: object) -> bool:
    if not isinstance(given, bool | np.bool_):
        raise wrong_type(keyword, "True or False", given)
    return bool(given)


def checked_integer(keyword: str, given: Any) -> int:
    if isinstance(given, bool | np.bool_) or not hasattr(given, "__index__"):
        raise wrong_type(keyword, "an integer", given)
    return operator.index(given)


def checked_k(given: object) -> int:
    k = checked_integer("k", given)
    if k < 1:
        raise ValueError(f"k must be at least 1, not {k}")
    return min(k, MAX_COUNT)


def checked_threads(given: object) -> int:
    threads = 0 if given is None else checked_integer("threads", given)
    if threads < 0:
        raise ValueError(f"threads must be from 1, or None for all cores, not {threads}")
    return affordable_threads(threads)


def uses_idf(weights: object) -> bool:
    name = "none" if weights is None else checked_text("weights", weights, "idf")
    if name not in ("idf", "none"):
        raise ValueError(f"weights must be 'idf' or None, not {name!r}")
    return name == "idf"


def keep_order(keep: object, against: object = None) -> _core.Keep | None:
    if keep is None:
        return None
    name = checked_text("keep", keep, "first")
    if name not in _core.Keep.__members__:
        raise ValueError(f"keep must be 'first', 'longest', 'central' or None, not {name!r}")
    if against is not None:
        raise ValueError("against= drops only what it matches, so keep= has nothing to choose; call once with each")
    return _core.Keep[name]


def required(threshold: "Threshold | None") -> Threshold:
    if threshold is None:
        raise TypeError("give a threshold, as in threshold=0.8; the nearest records, by best or top_k, need none")
    return threshold


def measure_of(name: object, threshold: object) -> _core.Measure:
    if isinstance(threshold, bool) or not isinstance(threshold, float | None | str | numbers.Real | Decimal):
        raise wrong_type("threshold", "a number such as 0.8", threshold)
    return _parsed_measure(checked_text("measure", name, "jaccard"), None if threshold is None else _spelled(threshold))


def _spelled(threshold: Any) -> str:
    """A narrow float stands for the simplest fraction that rounds to it, as it does in C++."""
    if isinstance(threshold, np.float16 | np.float32) and 0 < threshold < 1:
        half_step = Fraction(float(np.spacing(threshold))) / 2
        threshold = _simplest_between(Fraction(float(threshold)) - half_step, Fraction(float(threshold)) + half_step)
    if isinstance(threshold, Fraction) and threshold.denominator > MAX_COUNT and 0 < threshold < 1:
        if float(threshold) != threshold:
            raise ValueError(f"the denominator of threshold may be {MAX_COUNT} at most, not {threshold.denominator}")
        return str(float(threshold))
    return str(threshold)


def _simplest_between(low: Fraction, high: Fraction) -> Fraction:
    whole = low.numerator // low.denominator
    if whole + 1 < high or whole == low:
        return Fraction(whole + (whole != low))
    return whole + 1 / _simplest_between(1 / (high - whole), 1 / (low - whole))


@lru_cache(maxsize=256)
def _parsed_measure(name: str, threshold: str | None) -> _core.Measure:
    """A float goes by its shortest decimal, so that it means what it does on the command line."""
    name = name.replace("overlap_", "overlap-")
    without_threshold = _core.measure(name, None)
    if threshold is None:
        return without_threshold
    try:
        return _core.measure(name, threshold.removesuffix(".0"))
    except ValueError:
        pass  # Its message names the command's flags.
    if name == "overlap":
        raise ValueError(
            f"the threshold of overlap is a count of shared tokens, from 1 to {MAX_COUNT}, not {threshold}; "
            "for a share, use measure='overlap-coefficient'"
        )
    raise ValueError(
        f"threshold must be above 0 and at most 1, such as 0.8 or '2/3', not {threshold}; "
        "for a count of shared tokens use measure='overlap', and for the nearest records with no threshold, best"
    )


def reading_of(tokens: object, ignore_accents: object, missing: object, *, takes_any_cell: bool) -> _core.Reading:
    markers = missing if isinstance(missing, Iterable) and not isinstance(missing, str) else [missing]
    reading = _core.reading(
        None if tokens is None else checked_text("tokens", tokens, "grams:3"),
        checked_flag("ignore_accents", ignore_accents),
        [checked_text("missing", marker, "NA") for marker in markers],
        takes_any_cell,
    )
    if (tokens in ("bits", "packed") and reading.ignores_accents) or (tokens == "packed" and reading.missing):
        keyword = "ignore_accents" if reading.ignores_accents else "missing"
        warn(f"tokens={tokens!r} has no text, so {keyword}= applies only to same=")
    return reading


@dataclass(frozen=True)
class Settings:
    """All of a call but its data, checked."""

    reading: _core.Reading
    measure: _core.Measure
    idf: bool
    engine: _core.Engine
    quiet: bool
    has_own_tokens: bool

    @staticmethod
    def of(
        tokens: object, measure: object, threshold: object, weights: object, options: Options, *, of_table: bool = False
    ) -> "Settings":
        for keyword in options.keys() - Options.__annotations__.keys():
            raise TypeError(f"unexpected keyword argument {keyword!r}; help(setjoin.join) lists the keywords")
        return Settings(
            reading_of(
                tokens, options.get("ignore_accents", False), options.get("missing", ()), takes_any_cell=of_table
            ),
            measure_of(measure, threshold),
            uses_idf(weights),
            _core.engine(
                checked_threads(options.get("threads")),
                checked_text("method", options.get("method", "auto"), "auto"),
                checked_text("isa", options.get("isa", "auto"), "auto"),
            ),
            checked_flag("quiet", options.get("quiet", False)),
            has_own_tokens=of_table and not isinstance(tokens, Default),
        )

    def question(self, r: list[Column], s: list[Column], r_keys: list[Column], s_keys: list[Column]) -> _core.Question:
        """It takes the columns of R and of S, and then those of `same` for each, and warns of what it doubts."""
        check_sides(r, s, self.reading, has_own_tokens=self.has_own_tokens)
        return self.unchecked_question(r, s, r_keys, s_keys)

    def unchecked_question(self, *sides: list[Column]) -> _core.Question:
        columns = [[column.native for column in side] for side in sides]
        return _core.question(columns, self.reading, self.measure, self.idf, self.engine)
