"""What joins and queries return."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple, overload

import numpy as np
from numpy.typing import NDArray

from . import _core


class Pair(NamedTuple):
    """The positions of two records, the tokens or the weight that they share, and their score."""

    r: int
    s: int
    overlap: int
    score: float


@dataclass(eq=False, repr=False)
class Pairs:
    """Pairs of records, as four NumPy arrays of one length. Positions count from 0.

    `shape` has the numbers of records in R and in S. Iterating gives each `Pair`, and indexing is NumPy's.
    `pyarrow.table(pairs)` and `polars.DataFrame(pairs)` make a table of the four.

    >>> pairs = setjoin.join([[1, 2, 3], [1, 2], [2, 3, 4]], threshold=0.5)
    >>> pairs
    Pairs(r=[0, 0], s=[1, 2], overlap=[2, 2], score=[0.667, 0.5  ], shape=(3, 3))
    >>> list(pairs[pairs.score < 0.6])
    [Pair(r=0, s=2, overlap=2, score=0.5)]
    """

    r: NDArray[np.int64]
    s: NDArray[np.int64]
    overlap: NDArray[np.int64]
    score: NDArray[np.float64]
    shape: tuple[int, int]

    def to_scipy(self) -> Any:
        """The scores as a `scipy.sparse.csr_array` of `shape`.

        >>> setjoin.join([[1, 2], [3]], [[3], [1], [4]], threshold=0.5).to_scipy().toarray()
        array([[0. , 0.5, 0. ],
               [1. , 0. , 0. ]])
        """
        from scipy.sparse import csr_array

        # scikit-learn refuses indices of 64 bits, and every position fits in 32.
        return csr_array((self.score, (self.r.astype(np.int32), self.s.astype(np.int32))), shape=self.shape)

    def to_pandas(self) -> Any:
        """A DataFrame with the columns `r`, `s`, `overlap` and `score`."""
        import pandas

        return pandas.DataFrame(self._columns())

    def __arrow_c_stream__(self, requested_schema: object = None) -> object:
        return _core.arrow_stream_of([(name, np.ascontiguousarray(array)) for name, array in self._columns().items()])

    def __len__(self) -> int:
        return len(self.r)

    def __iter__(self) -> Iterator[Pair]:
        step = 4096
        for start in range(0, len(self), step):
            yield from map(Pair, *(array[start : start + step].tolist() for array in self._columns().values()))

    @overload
    def __getitem__(self, which: int | np.integer[Any]) -> Pair: ...
    @overload
    def __getitem__(self, which: slice | list[int] | NDArray[Any]) -> "Pairs": ...
    def __getitem__(self, which: Any) -> "Pair | Pairs":
        r, s, overlap, score = (array[which] for array in self._columns().values())
        if np.ndim(r) == 0:
            return Pair(int(r), int(s), int(overlap), float(score))
        return Pairs(r, s, overlap, score, self.shape)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Pairs):
            return NotImplemented
        return self.shape == other.shape and all(
            map(np.array_equal, self._columns().values(), other._columns().values())
        )

    def __repr__(self) -> str:
        shown = (
            f"{name}={np.array2string(array, separator=', ', precision=3, threshold=8)}"
            for name, array in self._columns().items()
        )
        return f"Pairs({', '.join(shown)}, shape={self.shape})"

    def _columns(self) -> dict[str, NDArray[Any]]:
        return {"r": self.r, "s": self.s, "overlap": self.overlap, "score": self.score}
