"""Other libraries' objects as the values and lists that the native code reads.

No library but NumPy is imported: an object of another can only exist if the caller has loaded that.
"""

import datetime
import re
import sys
from collections.abc import Iterable, Mapping
from decimal import Decimal
from typing import Any

import numpy as np

from . import _core
from ._matrices import doubt_of_values, entries, is_sparse

_ADDRESS = re.compile(r" at 0x[0-9a-fA-F]+")


class Converter:
    """For one column. native/object_column.cpp calls it with each object that it does not know."""

    def __init__(self, *, spells_cells: bool = False) -> None:
        """With `spells_cells`, a record such as a date is its text."""
        self.spells_cells = spells_cells
        self.doubt = ""
        self.widths: set[int] = set()  # Of the records that are vectors.

    def record(self, value: Any) -> Any:
        if hasattr(type(value), "GetOnBits"):
            self.widths.add(len(value) if hasattr(type(value), "__len__") else 0)
            return list(value.GetOnBits())
        if hasattr(type(value), "GetNonzeroElements"):
            self.doubt = (
                "its records are vectors of counts, of which only the keys of GetNonzeroElements() are compared"
            )
            return list(value.GetNonzeroElements())
        if is_sparse(value) and (value.ndim == 1 or value.shape[0] == 1):
            row = value.reshape(1, -1).tocsr()
            self.widths.add(row.shape[1])
            self.doubt = self.doubt or doubt_of_values(row, "each row")
            return entries(row)[1].tolist()
        plain = self.item(value)
        if isinstance(plain, Mapping) and not self.doubt and any(map(_says_more_than_a_key, plain.values())):
            self.doubt = (
                "its records are dicts, of which only the keys are compared; give the field to compare, or the keys"
            )
        is_known = plain is None or isinstance(plain, int | float | Iterable)
        return plain if is_known or not self.spells_cells else self._text_of(plain)

    def item(self, value: Any) -> Any:
        if hasattr(type(value), "as_py"):
            value = value.as_py()
        if value is np.ma.masked or (isinstance(value, np.datetime64 | np.timedelta64) and np.isnat(value)):
            return None
        if (pandas := sys.modules.get("pandas")) and (value is pandas.NA or value is pandas.NaT):
            return None
        if isinstance(value, np.floating):
            return float(str(value))  # With the digits that its own width needs.
        if isinstance(value, np.ndarray | np.generic) and not isinstance(value, np.datetime64 | np.timedelta64):
            return value.tolist()
        return _of_decimal(value) if isinstance(value, Decimal) else value

    @staticmethod
    def without_surrogates(text: str) -> str:
        """A half of a pair that stands alone is the replacement character, as it is in a JSON file."""
        return text.encode("utf-16", "surrogatepass").decode("utf-16", "replace")

    def _text_of(self, value: object) -> object:
        """The object itself, which the native code refuses, if its text would not tell it from others."""
        if isinstance(value, np.timedelta64):
            value = value.astype("timedelta64[us]").item()
        if isinstance(value, datetime.timedelta):
            return datetime.timedelta.__str__(value)  # pandas has another.
        text = str(value)
        if isinstance(value, datetime.date | np.datetime64):
            return _core.plain_time(text) or text
        if type(value).__str__ is object.__str__:
            if _ADDRESS.search(text):
                return value
            self.doubt = f"its {type(value).__name__} objects are compared by their repr; give the text that you mean"
        return text


def _says_more_than_a_key(value: object) -> bool:
    return value is not None and not (isinstance(value, int | float) and value == 1)


def _of_decimal(value: Decimal) -> float | str | None:
    """A float if one has the same digits, so that it is known for a number."""
    if value.is_nan():
        return None
    return float(value) if Decimal(repr(float(value))) == value else _core.plain_decimal(str(value)) or str(value)
