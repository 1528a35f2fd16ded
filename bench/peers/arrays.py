"""The peers that take arrays, against the Python package on the same arrays."""

from collections.abc import Callable
from pathlib import Path
from time import perf_counter
from typing import Any

import numpy as np
from cases import Case
from chart import Outcome
from scipy.sparse import csr_matrix

RUNS = 5
SHINGLE = 5
MULTIPLIER = np.uint64(0x9E3779B97F4A7C15)


def best_time(call: Callable[[], Any]) -> tuple[float, Any]:
    times = []
    for _ in range(RUNS):
        start = perf_counter()
        result = call()
        times.append(perf_counter() - start)
    return min(times), result


def shingle_hashes(texts: Any) -> tuple[Any, Any]:
    """rensa has no tokenizer, so Polars and NumPy make its hashes. Returns them, and where each text's start."""
    words = texts.str.to_lowercase().str.extract_all("[a-z0-9]+")
    counts = np.maximum(words.list.len().to_numpy(), 1).astype(np.int64)
    of_words = words.explode(empty_as_null=True).hash().to_numpy()
    hashes, padded = np.zeros_like(of_words), np.append(of_words, np.zeros(SHINGLE - 1, np.uint64))
    for first in range(SHINGLE):
        hashes *= MULTIPLIER
        hashes += padded[first : first + len(of_words)]
    is_whole, ends = np.ones(len(of_words), bool), np.cumsum(counts)
    for short_by in range(1, SHINGLE):
        is_whole[(ends - short_by)[counts > short_by]] = False
    return hashes[is_whole], np.append(0, np.cumsum(np.maximum(counts - SHINGLE + 1, 1))).astype(np.uint64)


def rensa(case: Case, sets: list[csr_matrix], texts: Path) -> Outcome:
    """Which records have a near-duplicate, by MinHash LSH with 128 permutations. rensa verifies nothing it flags."""
    import polars
    import pyarrow
    import setjoin
    from rensa import RMinHash, RMinHashLSH

    hashes = (sets[0].indices.astype(np.uint64) + np.uint64(1)) * MULTIPLIER
    hashes ^= hashes >> np.uint64(32)
    starts = sets[0].indptr.astype(np.uint64)
    given = sets[0]
    if case.form == "text":
        given = polars.read_ndjson(texts)["text"]
    elif case.form == "hashes":
        given = pyarrow.LargeListArray.from_arrays(starts.astype(np.int64), hashes.view(np.int64))
    rule = f"shingles:{SHINGLE}" if case.form == "text" else None

    def flag() -> Any:
        tokens = shingle_hashes(given) if rule else (hashes, starts)
        sketches = RMinHash.digest_matrix_from_flat_token_hashes(*tokens, 128, 42)
        index = RMinHashLSH(case.threshold, 128, 16 if case.threshold >= 0.7 else 32)
        return index.query_duplicate_flags_matrix_one_shot(sketches)

    theirs, flags = best_time(flag)
    ours, groups = best_time(lambda: setjoin.groups(given, case.threshold, tokens=rule, threads=1, quiet=True))
    pairs = setjoin.join(sets[0], threshold=case.threshold, method="counted", quiet=True)
    duplicates = np.union1d(pairs.r, pairs.s)
    false_share = 1 - np.isin(np.flatnonzero(flags), duplicates).mean()
    agree = np.array_equal(duplicates, np.flatnonzero(np.bincount(groups)[groups] > 1))
    return Outcome(theirs, ours, answers_agree=agree, remark=f"{false_share:.0%} of its flags are false")


def numkong(case: Case, sets: list[csr_matrix], _texts: Path) -> Outcome:
    """Tanimoto on packed bits. NumKong is charged for scoring all pairs, and not for choosing the best of them."""
    import numkong
    import setjoin

    r, s = (np.packbits(side.astype(bool).toarray(), axis=1) for side in sets)

    def last_distances() -> Any:
        library = numkong.hammings_pack(s, dtype="uint1")
        for first in range(0, len(r), 32):  # So that a batch's scores stay in the cache.
            distances = numkong.jaccards_packed(r[first : first + 32], library)
        return np.asarray(distances)

    theirs, last = best_time(last_distances)
    ours, best = best_time(lambda: setjoin.best(r, s, case.k, tokens="packed", threads=1, quiet=True))
    agree = np.allclose(best.score[-case.k * len(last) :], 1 - np.sort(last)[:, : case.k].ravel(), atol=1e-5)
    return Outcome(theirs, ours, answers_agree=bool(agree), share_checked=len(last) / len(r))


ARRAY_PEERS = {"NumKong": numkong, "rensa": rensa}
