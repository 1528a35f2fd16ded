"""Times the Python package: from SciPy and Arrow against the same call in C++, and `match` against string_grouper."""

import argparse
import os
import subprocess
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import setjoin
from make_data import city_names
from numpy.typing import NDArray
from scipy import sparse

QUESTIONS = [(0.9, 0), (0.5, 0), (0.5, 5)]  # A threshold, and k or 0 for a join.
MOST_PAIRS = 20_000_000  # A join is left out if it has more, which may not fit in memory.
LEAST_SECONDS = 3  # For each question. A few calls of some milliseconds say more of the machine than of the code.


def forms_of(path: Path) -> dict[str, Any]:
    rows = [np.array(line.split(), np.int32) for line in path.read_text().splitlines()]
    offsets, tokens = np.cumsum([0, *map(len, rows)], dtype=np.int32), np.concatenate(rows)
    return {
        "SciPy": sparse.csr_array((np.ones(len(tokens)), tokens, offsets), shape=(len(rows), np.iinfo(np.int32).max)),
        "Arrow int32": pa.ListArray.from_arrays(offsets, tokens),
        "Arrow int64": pa.LargeListArray.from_arrays(offsets.astype(np.int64), tokens.astype(np.int64)),
    }


def in_cpp(program: "subprocess.Popen[str]", threshold: float, k: int, threads: int) -> tuple[float, int]:
    assert program.stdin and program.stdout
    print(threshold, k, threads, file=program.stdin, flush=True)
    if not (answer := program.stdout.readline()):
        raise SystemExit(f"{program.args!r} ended with status {program.wait()}")
    seconds, pairs = answer.split()
    return float(seconds), int(pairs)


def in_python(r: Any, s: Any, threshold: float, k: int, threads: int) -> tuple[float, int]:
    start = time.perf_counter()
    if k:
        pairs = setjoin.best(r, s, k, threshold=threshold, threads=threads, quiet=True)
    else:
        pairs = setjoin.join(r, s, threshold, threads=threads, quiet=True)
    return time.perf_counter() - start, len(pairs)


def estimated_pairs(r: Any, s: Any, threshold: float) -> int:
    stride = 200
    return stride * len(setjoin.join(r[::stride], s, threshold, quiet=True))


def take_turns(calls: list[Callable[[], tuple[float, int]]], least_rounds: int) -> NDArray[np.float64]:
    """Each round's seconds and pairs of each call. They are shuffled, as each leaves the caches to the next."""
    rounds: list[list[tuple[float, int]]] = []
    shuffler = np.random.default_rng(1)
    end = time.perf_counter() + LEAST_SECONDS
    while len(rounds) < least_rounds or time.perf_counter() < end:
        results = {at: calls[at]() for at in shuffler.permutation(len(calls))}
        rounds.append([results[at] for at in range(len(calls))])
    return np.array(rounds)


def against_cpp(program_path: str, collection: str, threads: int, runs: int) -> None:
    """Prints the median of the rounds' ratios, as the machine's speed drifts. C++ always has 32-bit integers."""
    with (
        tempfile.TemporaryDirectory() as folder,
        subprocess.Popen(
            [program_path, collection, folder], stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True
        ) as program,
    ):
        assert program.stdout
        name = program.stdout.readline().strip()
        r, s = (forms_of(Path(folder, f"{name}.{side}")) for side in "rs")
        rivals = [partial(in_cpp, program), *(partial(in_python, r[form], s[form]) for form in r)]
        for threshold, k in QUESTIONS:
            label = f"{name:14} {f'best {k}' if k else 'pairs':6} at {threshold}"
            if not k and (estimate := estimated_pairs(r["SciPy"], s["SciPy"], threshold)) > MOST_PAIRS:
                print(f"{label} is left out, with about {estimate:,} pairs", flush=True)
                continue
            results = take_turns([partial(rival, threshold, k, threads) for rival in rivals], runs)
            pairs = int(results[0, 0, 1])
            if (results[:, :, 1] != pairs).any():
                raise SystemExit(f"The numbers of pairs differ: {results[0, :, 1]}")
            seconds = results[:, :, 0]
            cpp, medians = np.median(seconds[:, 0]), np.median(seconds[:, 1:] / seconds[:, :1], axis=0)
            ratios = "  ".join(f"{form} {ratio:.2f}" for form, ratio in zip(r, medians, strict=True))
            print(f"{label} {pairs:11,} pairs  C++ {cpp:7.4f} s  {ratios}", flush=True)


def cpu_seconds(call: Callable[[], object]) -> float:
    start = time.process_time()
    call()
    return time.process_time() - start


def against_string_grouper() -> None:
    """Each with its defaults, and on one thread."""
    from string_grouper import match_most_similar

    queries, names = (pd.DataFrame({"name": each}) for each in city_names())
    ours = cpu_seconds(lambda: setjoin.match(queries, names, on="name", threads=1, quiet=True))
    print(f"cities: setjoin.match {ours:.2f} s of CPU", flush=True)
    theirs = cpu_seconds(lambda: match_most_similar(names["name"], queries["name"], number_of_processes=1))
    print(f"cities: match_most_similar {theirs:.2f} s of CPU, which is {theirs / ours:.1f} times as long")


def main() -> None:
    parser = argparse.ArgumentParser(prog="tools/run bench python", description=__doc__)
    parser.add_argument("program", help=argparse.SUPPRESS)
    parser.add_argument("collections", nargs="*", help="as the benchmark takes them; by default the prepared ones")
    parser.add_argument("--threads", type=int, default=1, help="for the race against C++")
    parser.add_argument("--runs", type=int, default=15, help="at least so many of each call")
    parser.add_argument("--only", choices=["cpp", "string_grouper"])
    given = parser.parse_intermixed_args()
    if given.only != "string_grouper":
        prepared = sorted(path.stem for path in Path(os.environ.get("SETJOIN_BENCH_DATA", "")).glob("*.r"))
        for collection in given.collections or prepared:
            against_cpp(given.program, collection, given.threads, given.runs)
    if given.only != "cpp":
        against_string_grouper()


if __name__ == "__main__":
    main()
