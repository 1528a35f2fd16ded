"""Cleans sharded corpora within a budget of memory, and holds time, memory and scratch space to their limits.

Every run is on two threads, and its answer is compared with that of a run in memory. It needs Linux, and about three
times the corpus of free disk space.
"""

import argparse
import contextlib
import filecmp
import json
import os
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from pathlib import Path

sys.path.append(str(Path(__file__).resolve().parents[1] / "peers"))

import corpora
from supplies import HOME, Unavailable

SHINGLES = "--column text --tokens shingles:5 -t 0.8"
MIB = 1 << 20

# A process starts with the peak memory of the one that it was forked from, so a small one has to start it.
STARTER = """import os, subprocess, sys
child = subprocess.Popen(sys.argv[1:])
print(child.pid, flush=True)
_, status, usage = os.wait4(child.pid, 0)
print(usage.ru_maxrss)
sys.exit(status != 0)"""


@dataclass
class Run:
    seconds: float
    read_seconds: float
    peak_mib: float
    scratch_bytes: int


def size_of(files: Iterable[Path]) -> int:
    return sum(file.stat().st_size for file in files)


def scratch_bytes_of(process: int, folder: Path) -> int:
    """Scratch files have no names, so they are found among those that the process has open."""
    with contextlib.suppress(OSError):
        return size_of(each for each in Path(f"/proc/{process}/fd").iterdir() if each.readlink().parent == folder)
    return 0


class Bench:
    def __init__(self, folder: Path) -> None:
        self.folder, self.missed = folder, 0
        (folder / "scratch").mkdir()

    def run(self, label: str, question: str, inputs: Iterable[Path], options: str) -> Run:
        """The list of dropped records stays, as LABEL.tsv."""
        outputs = ["-o", "out/", "--dropped", f"{label}.tsv"] if question == "dedupe" else ["-o", f"{label}.tsv"]
        call = [os.environ["SETJOIN_COMMAND"], question, *map(str, inputs), *options.split(), *outputs]
        call = [sys.executable, "-Sc", STARTER, *call, "--threads", "2", "--stats", "--quiet"]
        environment = os.environ | {"TMPDIR": str(self.folder / "scratch")}
        with subprocess.Popen(
            call, cwd=self.folder, env=environment, stdout=subprocess.PIPE, stderr=subprocess.PIPE
        ) as starter:
            assert starter.stdout is not None
            process, scratch = int(starter.stdout.readline()), 0
            while starter.poll() is None:
                scratch = max(scratch, scratch_bytes_of(process, self.folder / "scratch"))
                time.sleep(0.05)
            peak, told = starter.communicate()
        if starter.returncode != 0:
            sys.exit(told.decode())
        shutil.rmtree(self.folder / "out", ignore_errors=True)
        stats = json.loads(told)
        done = Run(stats["seconds"], stats["read_seconds"], int(peak) / 1024, scratch)
        print(f"{label:28}{done.seconds:8.1f} s{done.peak_mib:8.0f} MiB{scratch / 1e9:8.2f} GB of scratch", flush=True)
        return done

    def check(self, what: str, value: float, most: float) -> None:
        self.missed += value > most
        print(f"    {what}: {value:.2f}, at most {most:g}{'  MISSED' if value > most else ''}", flush=True)

    def compare(self, label: str, inputs: list[Path], options: str, mebibytes: int) -> tuple[Run, Run]:
        plain = self.run(f"{label}, in memory", "dedupe", inputs, options)
        bounded = self.run(f"{label}, {mebibytes}M", "dedupe", inputs, f"{options} --memory {mebibytes}M")
        if not filecmp.cmp(self.folder / f"{label}, in memory.tsv", self.folder / f"{label}, {mebibytes}M.tsv", False):
            sys.exit(f"{label}: other records were dropped within --memory")
        self.check("peak MiB", bounded.peak_mib, mebibytes)
        return plain, bounded


def linux(bench: Bench, _: argparse.Namespace) -> None:
    shards = sorted(corpora.made("linux", corpora.linux).iterdir())
    plain, bounded = bench.compare("Linux", shards, f"{SHINGLES} --keep first", 256)
    bench.check("time over that in memory", bounded.seconds / plain.seconds, 3)
    bench.check("scratch over input", bounded.scratch_bytes / size_of(shards), 2)
    bench.compare("half of it", shards[: len(shards) // 2], SHINGLES, 128)


def against(bench: Bench, _: argparse.Namespace) -> None:
    corpus = corpora.made("linux", corpora.linux)
    questions = corpora.made("questions", corpora.questions_about(corpus))
    (bench.folder / "questions").symlink_to(questions)
    grouped = bench.run("Linux, groups", "groups", [corpus], SHINGLES)
    streamed = bench.run("Linux, against", "dedupe", [corpus], f"{SHINGLES} -m containment --against questions")
    bench.check("peak MiB", streamed.peak_mib, 200)
    bench.check("time to stream over that of groups", streamed.read_seconds / grouped.seconds, 1)
    print(f"    over that of groups only to read: {streamed.read_seconds / grouped.read_seconds:.2f}")


def shapes(bench: Bench, _: argparse.Namespace) -> None:
    for texts, options in (
        (corpora.chain, SHINGLES),
        (corpora.copies, SHINGLES),
        (corpora.short_sets, "--column text -t 0.4"),
    ):
        corpus = corpora.made(texts.__name__, lambda folder: corpora.write_texts(folder / "0.jsonl", texts()))  # noqa: B023
        bench.compare(texts.__name__, [corpus], options, 128)
        bench.compare(f"{texts.__name__}, first", [corpus], f"{options} --keep first", 128)


def growth(bench: Bench, given: argparse.Namespace) -> None:
    runs = []
    for gigabytes in (given.gigabytes / 10, given.gigabytes):
        corpus = corpora.made(f"generated-{gigabytes:g}", corpora.generated(gigabytes))
        runs.append(bench.run(f"{gigabytes:g} GB, 256M", "dedupe", [corpus], f"{SHINGLES} --keep first --memory 256M"))
        bench.check("peak MiB", runs[-1].peak_mib, 256)
    bench.check("time for ten times the input", runs[1].seconds / runs[0].seconds, 13)


CASES: dict[str, Callable[[Bench, argparse.Namespace], None]] = {
    each.__name__: each for each in (linux, against, shapes, growth)
}


def main() -> None:
    parser = argparse.ArgumentParser(prog="tools/run bench corpus", description=__doc__)
    parser.add_argument("cases", nargs="*", metavar="CASE", help=f"of {', '.join(CASES)}; by default all but growth")
    parser.add_argument("--gigabytes", type=float, default=10, help="of the larger corpus of growth (default: 10)")
    given = parser.parse_args()
    if unknown := set(given.cases) - set(CASES):
        parser.error(f"there is no case {unknown.pop()}")
    HOME.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=HOME) as folder:
        bench = Bench(Path(folder))
        for name in given.cases or ["linux", "against", "shapes"]:
            try:
                CASES[name](bench, given)
            except Unavailable as cause:
                print(f"{name} is left out: {cause}")
    sys.exit(f"{bench.missed} limits were missed" if bench.missed else 0)


if __name__ == "__main__":
    main()
