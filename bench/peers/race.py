"""Races setjoin against the fastest tool of each field, with one thread each, and compares the answers.

Against peers that take arrays, the Python package gets the same arrays. Against datatrove, the command's whole run
counts; against the others, its preparing, building and probing. Peers and collections are installed on first use, into
$SETJOIN_PEERS_HOME; a case is left out if either cannot be had.
"""

import argparse
import json
import os
import subprocess
import sys
import tempfile
from dataclasses import asdict
from itertools import islice
from pathlib import Path
from statistics import geometric_mean

import numpy as np
from arrays import ARRAY_PEERS
from cases import CASES, Case
from chart import Outcome, Result, draw
from make_data import collection
from pipelines import datatrove
from rivals import FINGERPRINT_BITS, PEERS, Job, Pairs, Run, sizes
from scipy.sparse import csr_matrix
from supplies import HOME, Unavailable, need_peer, need_setjoin, note

APPROXIMATE = {"datatrove", "rensa"}
MOST_RUNS = 3
ENOUGH_SECONDS = 4


def read(side: str) -> list[str]:
    name, _, rows = side.partition(":")
    with collection(name).open() as file:
        return list(islice(file, int(rows) if rows else None))


def matrices(sides: list[list[str]]) -> list[csr_matrix]:
    lines = [line for side in sides for line in side]
    tokens = np.fromstring("".join(lines), dtype=np.int64, sep=" ")
    if tokens.max() > max(len(tokens), 1 << 24):  # Numbered as they first appear, which suits the peers' caches.
        _, first, number = np.unique(tokens, return_index=True, return_inverse=True)
        tokens = np.argsort(np.argsort(first))[number]
    starts = np.cumsum([0] + [line.count(" ") + 1 for line in lines])
    shape = (len(lines), max(FINGERPRINT_BITS, tokens.max() + 1))
    both = csr_matrix((np.ones(len(tokens), np.float32), tokens, starts), shape=shape)
    both.sort_indices()
    return [both] if len(sides) == 1 else [both[: len(sides[0])], both[len(sides[0]) :]]


def run_setjoin(program: str, case: Case, sides: list[list[str]]) -> tuple[float, Pairs]:
    """The best time of a few runs."""
    phases = ["prepare", "build", "probe"]
    with tempfile.TemporaryDirectory() as folder:
        files = [Path(folder, name + ".txt") for name in "rs"[: len(sides)]]
        for file, lines in zip(files, sides, strict=True):
            file.write_text("".join(lines))
        output = Path(folder, "pairs.tsv")
        command = [program, *(["best", "-k", str(case.k)] if case.k else ["join"]), *map(str, files)]
        command += ["-t", str(case.threshold)] if case.threshold else []
        command += ["-m", case.measure, "--threads", "1", "--stats", "--quiet", "-o", str(output)]
        times: list[float] = []
        while len(times) < MOST_RUNS and sum(times) < ENOUGH_SECONDS:
            done = subprocess.run(command, stderr=subprocess.PIPE, text=True, check=False)
            if done.returncode != 0:
                sys.exit(f"{case.title}: the command ended with status {done.returncode}\n{done.stderr}")
            stats = json.loads(done.stderr.splitlines()[-1])
            times.append(sum(stats[f"{phase}_seconds"] for phase in phases))
        table = np.fromstring(output.read_text(), sep=" ").reshape(-1, 3).astype(np.int64) - 1
    return min(times), (table[:, 0], table[:, 1])


def answer(job: Job, run: Run, pairs: Pairs) -> list[tuple[int, float]]:
    """What must agree on the rows that the peer answered: the pairs, or for best matches each row's scores."""
    r, s = pairs
    if job.s is job.r:
        r, s = np.concatenate([r, s]), np.concatenate([s, r])
    keep = np.isin(r, run.rows) & ((r != s) | (job.s is not job.r))
    r, s = r[keep], s[keep]
    if not job.k:
        return sorted(set(zip(map(int, r), map(int, s), strict=True)))
    shared = np.asarray(job.r[r].multiply(job.s[s]).sum(axis=1), np.float64).ravel()
    a, b = sizes(job.r)[r], sizes(job.s)[s]
    scores = shared / (np.sqrt(a * b) if job.measure == "cosine" else a + b - shared)
    return sorted(zip(map(int, r[scores > 0]), map(float, scores[scores > 0]), strict=True))


def race(program: str, case: Case) -> Outcome:
    need_peer(case.peer)
    sides = [read(side) for side in case.sides]
    sets, texts = matrices(sides), case.r.replace(".sets", ".jsonl")
    if case.peer == "datatrove":
        return datatrove(program, case, read(texts), sets[0])
    if case.peer in ARRAY_PEERS:
        need_setjoin()
        return ARRAY_PEERS[case.peer](case, sets, HOME / "data" / texts)
    job = Job(sets[0], sets[-1], case.measure, case.threshold, case.k)
    seconds, pairs = run_setjoin(program, case, sides)
    run = PEERS[case.peer](job)
    ours, theirs = answer(job, run, pairs), answer(job, run, run.pairs)
    agree = len(ours) == len(theirs) > 0 and bool(np.allclose(ours, theirs, rtol=0, atol=1e-5))
    return Outcome(run.seconds, seconds, answers_agree=agree, share_checked=len(run.rows) / job.r.shape[0])


def race_each(program: str, cases: list[Case]) -> list[Result]:
    results = []
    print(f"{'field':21}{'case':44}{'peer':14}{'peer, s':>9}{'setjoin, s':>12}{'ratio':>8}", flush=True)
    for case in cases:
        try:
            outcome = race(program, case)
        except Unavailable as reason:
            note(f"Left out '{case.title}': {reason}")
            continue
        result = Result(
            **asdict(outcome),
            field=case.field,
            title=case.title,
            peer=case.peer,
            is_peer_approximate=case.peer in APPROXIMATE,
        )
        results.append(result)
        times = f"{result.peer_seconds:9.3f}{result.setjoin_seconds:12.3f}{result.ratio:8.2f}"
        remarks = f"  approximate: {result.remark}" * result.is_peer_approximate + "  WRONG" * (
            not result.answers_agree
        )
        print(f"{case.field:21}{case.title:44}{case.peer:14}{times}{remarks}", flush=True)
    return results


def main() -> None:
    parser = argparse.ArgumentParser(prog="tools/run bench peers", description=__doc__)
    parser.add_argument("only", nargs="?", default="", help="run only the cases whose field, title or peer has this")
    parser.add_argument("--json", type=Path, default=HOME / "results.json", help="for the results (%(default)s)")
    parser.add_argument("--chart", type=Path, metavar="SVG", help="draw the results, as in docs/images/peers.svg")
    parser.add_argument("--from-json", type=Path, metavar="JSON", help="run nothing, and take these results")
    args = parser.parse_args()

    if args.from_json:
        results = [Result(**each) for each in json.loads(args.from_json.read_text())]
    else:
        cases = [case for case in CASES if args.only.lower() in f"{case.field} {case.title} {case.peer}".lower()]
        if not cases:
            parser.error(f"no case has '{args.only}'; there are: {'; '.join(case.title for case in CASES)}")
        results = race_each(os.environ["SETJOIN_COMMAND"], cases)
        if results:
            args.json.write_text(json.dumps([asdict(result) for result in results], indent=2) + "\n")
    if not results:
        sys.exit("no case could be run")

    ratios, wrong = [result.ratio for result in results], sum(not result.answers_agree for result in results)
    print(f"cases={len(results)} wrong={wrong} geometric_mean={geometric_mean(ratios):.2f} least={min(ratios):.2f}")
    if wrong:
        sys.exit("setjoin and a peer gave different answers")
    if args.chart:
        args.chart.write_text(draw(results), encoding="utf-8")
        note(f"Drew {args.chart}")


if __name__ == "__main__":
    main()
