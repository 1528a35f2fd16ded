"""One value, spelled in two ways."""

import datetime
import json
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
import setjoin

NOON = pd.to_datetime(["2024-01-01 12:00"], utc=True)

EQUAL = {
    "point zero": (["1980.0"], [1980]),
    "exponent": (["1e+05"], [100000]),
    "float32": (np.array([19.99], "float32"), [19.99]),
    "float32 in Arrow": (pa.array([3e10], pa.float32()), ["30000000000"]),
    "float16": (pa.array(np.array([0.1], "float16")), [0.1]),
    "small": ([0.0005], ["0.0005"]),
    "large": ([1e23], [10**23]),
    "decimals": (pl.Series([Decimal("7.00")]), [7]),
    "decimal and text": ([Decimal("19.90")], ["19.90"]),
    "long decimals": ([Decimal("0.12345678901234567890")], [Decimal("0.1234567890123456789")]),
    "date": (pd.to_datetime(["1980-03-04"]), [datetime.date(1980, 3, 4)]),
    "datetime64": (np.array(["1980-03-04"], "datetime64[ns]"), ["1980-03-04"]),
    "zones": (NOON, NOON.tz_convert("Europe/Paris")),
    "zone as text": (pa.array(NOON), ["2023-12-31T23:30-12:30"]),
    "period": (pd.Series(pd.PeriodIndex(["2024-01"], freq="M")), ["2024-01"]),
    "duration": (pd.to_timedelta(["1 day"]), pl.Series([datetime.timedelta(1)])),
    "bool8": (pa.ExtensionArray.from_storage(pa.bool8(), pa.array([1], pa.int8())), [True]),
}


def pairs_within(r_values, s_values):
    return len(setjoin.join([{1}] * len(r_values), [{1}] * len(s_values), 1, same=r_values, s_same=s_values))


@pytest.mark.parametrize("case", EQUAL)
def test_equal_values(case):
    assert pairs_within(*EQUAL[case]) == 1


@pytest.mark.parametrize(
    ("one", "other", "cause"),
    [
        (4100, "04100", "leading zero"),
        ("1.10", "1.1", "one number"),
        (NOON[0], NOON[0].tz_localize(None), "time zone"),
        ("1980-03-04", "1980-03-04 10:30", "time of day"),
        ("1980-03-04", "04/03/1980", "two formats"),
        ("AB-12", "AB 12", "punctuation"),
        (True, 1, "truth"),
        (1234567890123456789, 1234567890123456789.0, "last digits"),
    ],
)
def test_near_misses_are_named(one, other, cause):
    with pytest.warns(match=cause):
        assert pairs_within([one], [other]) == 0


def test_other_values_stay_apart_in_silence():
    assert (
        pairs_within(["1E5", "13E-3", "2024-02-30", Decimal("NaN")], [100000, "12/3", "2024-03-01", Decimal("NaN")])
        == 0
    )


def test_python_spells_a_number_as_the_command_does(command):
    numbers = [0.0005, 1e16, 1e23, -2.5e-7, 0.1 + 0.2, -0.0, 12.0]
    printed = command(
        "tokenize", "-", "--format", "jsonl", stdin="".join(json.dumps([each]) + "\n" for each in numbers)
    )
    texts = [line.split("\t")[1] for line in printed.splitlines()]
    assert texts == ["0.0005", str(10**16), str(10**23), "-0.00000025", "0.30000000000000004", "0", "12"]
    matched = setjoin.match(pd.DataFrame({"n": numbers}), pd.DataFrame({"n": texts}), tokens="split")
    assert matched.s_n.tolist() == texts


def test_a_lone_surrogate_is_no_word():
    assert list(setjoin.join(["at the pier \ud83d", "At the pier!"], threshold=1, tokens="words")) == [(0, 1, 3, 1)]


@pytest.mark.parametrize("threshold", [np.float32(2 / 3), np.float16(2 / 3), Fraction(2 / 3)])
def test_a_threshold_that_was_a_float(threshold):
    assert len(setjoin.join([[1, 2, 3], [1, 2]], threshold=threshold)) == 1
    assert len(setjoin.join([range(1000), range(666)], threshold=threshold)) == 0


def test_a_threshold_with_too_large_a_denominator():
    with pytest.raises(ValueError, match="denominator"):
        setjoin.join([[1]], threshold=Fraction(1, 3**30))


def test_ids_of_inserted_records():
    index = setjoin.Index([[1]])
    assert index.id_of(index.insert([2], id=3)) == "3"
    for given in {}, {"id": "1"}:
        with pytest.raises(ValueError, match="id="):
            index.insert([3], **given)
    index.erase(0)
    index.insert([3], id="1")
    index.save("i.sjx")
    assert [setjoin.Index.open("i.sjx").id_of(position) for position in (1, 2)] == ["3", "1"]
