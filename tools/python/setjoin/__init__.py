"""Exact set similarity joins: every pair of records that are alike, and no other.

>>> import setjoin
>>> setjoin.join([{"blue", "heron", "bakery"}], [{"copper", "kettle"}, {"blue", "heron"}], threshold=0.6)[0]
Pair(r=0, s=1, overlap=2, score=0.6666666666666666)

`join`, `best` and `groups` take collections of sets or texts, and `match` and `dedupe` take DataFrames.
`dedupe_files` takes Parquet files. An `Index` answers queries one at a time.
"""

from ._core import VERSION as _VERSION
from ._files import dedupe_files
from ._index import Index
from ._pairs import Pair, Pairs
from ._questions import best, groups, join
from ._tables import dedupe, match

__all__ = ["Index", "Pair", "Pairs", "best", "dedupe", "dedupe_files", "groups", "join", "match"]
__version__ = _VERSION

# Pickles name a class by its module, and must outlast any change of the private ones.
Index.__module__ = Pair.__module__ = Pairs.__module__ = __name__
