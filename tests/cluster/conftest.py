"""What the Hadoop and Spark tests share. Start them with the script `run`."""

import os
import random
import shutil
import subprocess

import pytest

pytest_plugins = ["spark_fixtures"]

too_slow_for_ci = pytest.mark.skipif(os.environ.get("CI") == "true", reason="a quicker test runs the same code in CI")

# Each JVM here lives for seconds, so start-up is all that matters.
QUICK_JVM = (
    "-XX:TieredStopAtLevel=1 -XX:CompileThresholdScaling=5 -XX:MetaspaceSize=256m -XX:+UseSerialGC "
    "-Xms128m -XX:-UsePerfData -XX:+UnlockDiagnosticVMOptions -XX:-BytecodeVerificationRemote"
)


def pytest_sessionstart():
    interfaces = subprocess.run(["ip", "-brief", "address", "show", "up"], capture_output=True, text=True, check=True)
    if [line.split()[0] for line in interfaces.stdout.splitlines()] != ["lo"]:
        pytest.exit("the engines may run only where loopback is the only interface; use tests/cluster/run", 1)


def draw_sets(prefix, count, sizes, seed):
    """Records of the given sizes, few enough tokens that many pairs match, and some empty or with repeats."""
    rng = random.Random(seed)
    words = [f"w{i}" for i in range(16)] + ["é", "漢", "a%20b"]
    records = {f"{prefix}{i}": rng.sample(words, rng.choice(sizes)) for i in range(count)}
    for name in rng.sample(sorted(records), count // 10):
        records[name] = records[name] * 2 if rng.random() < 0.8 else []
    return records


R = draw_sets("r", 600, range(2, 12), seed=1)
S = draw_sets("s", 700, range(2, 12), seed=2)
TWO_SIZES = draw_sets("x", 500, [6, 7], seed=3)


def draw_documents(count, seed):
    """Mostly unrelated records, of which every twentieth is of one family, and every seventh like the one before."""
    rng = random.Random(seed)
    ancestor, last = ([f"t{rng.randrange(10**6)}" for _ in range(60)] for _ in range(2))
    records = {}
    for i in range(count):
        source = ancestor if i % 20 == 0 else last if i % 7 == 0 else [None] * rng.randrange(50, 70)
        last = [token if token and rng.random() > 0.04 else f"t{rng.randrange(10**6)}" for token in source]
        records[f"d{i}"] = last
    return records


DOCUMENTS = draw_documents(800, seed=4)


def write_script(path, body):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(f"#!/bin/sh\n{body}\n")
    path.chmod(0o755)
    return path


def write_keyed(path, records, ending="\n"):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes("".join(f"{name}\t{' '.join(tokens)}{ending}" for name, tokens in records.items()).encode())
    return path


def parse_pairs(text):
    """Sorted (r, s, score) triples, with any repeats kept."""
    return sorted((r, s, float(score)) for r, s, score in (line.split("\t") for line in text.splitlines()))


@pytest.fixture
def local_join(tmp_path):
    """The pairs that the setjoin command finds, in the form in which a cluster reports them."""

    def join(r, s, measure, threshold):
        sides = {"r": r} if s is None else {"r": r, "s": s}
        files = [write_keyed(tmp_path / f"local.{side}", records) for side, records in sides.items()]
        command = ["setjoin", "join", *files, "--format=keyed", f"--measure={measure}", f"--threshold={threshold}"]
        pairs = parse_pairs(subprocess.run(command, stdout=subprocess.PIPE, check=True).stdout.decode())
        if s is None and measure != "containment":
            pairs = sorted((min(a, b), max(a, b), score) for a, b, score in pairs)
        assert len(pairs) > 100, "too few pairs to prove much"
        return pairs

    return join


class FaultyWorker:
    """The real worker, except that a reducer is killed after it has written 20 lines: once, or every time.

    With `in_each_round`, the first reducer of each round of the partition `prefix` dies after one line instead.
    """

    def __init__(self, folder, always, in_each_round=False):
        self._log = folder / "deaths"
        worker = shutil.which("setjoin-worker")
        doomed = "true" if always else f"mkdir '{folder}/died' 2>/dev/null"
        if in_each_round:
            lines = f"'{folder}/lines.'$$"
            self.path = write_script(
                folder / "faulty",
                f'[ "$1" = reduce ] || exec \'{worker}\' "$@"\n'
                f"cat >{lines}\n"
                f"mkdir '{folder}/died'$(head -c 8 {lines} | tail -c 1) 2>/dev/null ||\n"
                f"  exec '{worker}' \"$@\" <{lines}\n"
                f"'{worker}' \"$@\" <{lines} | head -n 1 | tee -a '{self._log}'\n"
                "kill -KILL $$",
            )
            return
        self.path = write_script(
            folder / "faulty",
            f'[ "$1" = reduce ] && {doomed} || exec \'{worker}\' "$@"\n'
            f"'{worker}' \"$@\" | head -n 20 | tee -a '{self._log}'\n"
            "echo 'faulty: dying' >&2\n"
            "kill -KILL $$",
        )

    def pairs_before_dying(self):
        return len(self._log.read_text().splitlines())
