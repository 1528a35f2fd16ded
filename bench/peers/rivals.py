"""The peers that are raced against the command's joins. Each starts from its input in memory.

A slow one answers a sample, and its time is scaled up.
"""

import json
import subprocess
import tempfile
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import chain
from pathlib import Path
from time import perf_counter

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_matrix, diags
from supplies import python_with_chemfp

BUDGET = 4.0  # Seconds of queries, after which a peer's time is extrapolated.
FINGERPRINT_BITS = 2048

Ints = NDArray[np.int64]
Pairs = tuple[Ints, Ints]


@dataclass(frozen=True)
class Job:
    """In a self-join, s is r."""

    r: csr_matrix
    s: csr_matrix
    measure: str
    threshold: float
    k: int


@dataclass(frozen=True)
class Run:
    """The time for the whole job, index included, and the pairs of the `rows` of R that were answered."""

    seconds: float
    rows: Ints
    pairs: Pairs


def sizes(sets: csr_matrix) -> Ints:
    return np.asarray(np.diff(sets.indptr), np.int64)


def flatten(rows: Ints, found: Sequence[Sequence[int]]) -> Pairs:
    return np.repeat(rows, [len(each) for each in found]), np.fromiter(chain.from_iterable(found), np.int64)


def sampled(job: Job, since: float, query: Callable[[Ints], Pairs], chunk: int) -> Run:
    """Asks for R's rows in a random order, until they or the budget are used up. Indexing began at `since`."""
    start = perf_counter()
    order = np.random.default_rng(0).permutation(job.r.shape[0])
    parts: list[Pairs] = []
    while len(parts) * chunk < len(order) and perf_counter() - start < BUDGET:
        parts.append(query(order[len(parts) * chunk :][:chunk]))
    rows = order[: len(parts) * chunk]
    seconds = start - since + (perf_counter() - start) * len(order) / len(rows)
    return Run(seconds, rows, (np.concatenate([r for r, _ in parts]), np.concatenate([s for _, s in parts])))


def sp_matmul_rs(job: Job) -> Run:
    """Top k by cosine: the engine of string_grouper, which took the place of the slower sparse_dot_topn."""
    from sp_matmul_rs import sp_matmul_topn

    since = perf_counter()
    r, s = (diags((sizes(side) ** -0.5).astype(np.float32)) @ side for side in (job.r, job.s))
    postings = s.T.tocsr()
    least = job.threshold - 1e-6 if job.threshold else None  # Its test is >, in float32.

    def query(rows: Ints) -> Pairs:
        found = sp_matmul_topn(r[rows], postings, job.k, threshold=least, sort=True).tocoo()
        return rows[found.row], found.col

    return sampled(job, since, query, 25_000)


def scipy(job: Job) -> Run:
    """Jaccard from a sparse matrix product, as people write it. A self-join computes both triangles."""
    since = perf_counter()
    postings, r_sizes, s_sizes = job.s.T.tocsr(), sizes(job.r), sizes(job.s)

    def query(rows: Ints) -> Pairs:
        shared = (job.r[rows] @ postings).tocoo()
        r, s = rows[shared.row], shared.col
        keep = shared.data / (r_sizes[r] + s_sizes[s] - shared.data) >= job.threshold
        return r[keep], s[keep]

    return sampled(job, since, query, 500)


def chemfp(job: Job) -> Run:
    """Tanimoto on packed fingerprints, by the free release of chemfp."""
    with tempfile.TemporaryDirectory() as folder:
        files = [Path(folder, name) for name in ("ss" if job.s is job.r else "rs")]
        for file, sets in zip(files, (job.r, job.s), strict=True):
            np.packbits(sets.astype(bool).toarray(), axis=1).tofile(file)
        arguments = (Path(__file__).with_name("chemfp_search.py2"), *files, float(job.threshold), job.k, BUDGET)
        seconds, rows, found = json.loads(subprocess.check_output([*python_with_chemfp(), *map(str, arguments)]))
    return Run(seconds, np.array(rows), flatten(np.array(rows), found))


PEERS = {"chemfp": chemfp, "SciPy": scipy, "sp_matmul_rs": sp_matmul_rs}
