"""--memory bounds the process, and a run that fails or is stopped leaves nothing behind."""

import contextlib
import os
import pty
import re
import resource
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest
from harness import PATIENCE, attempt, refused, run, words_of, write

# A process starts with the peak of the one that it was forked from, so a small one has to start it.
PEAK = "import resource, subprocess, sys; subprocess.run(sys.argv[1:], check=True); print(resource.getrusage(-1)[2])"


@pytest.fixture(autouse=True)
def scratch_folder(in_empty_folder, monkeypatch):
    os.mkdir("scratch")
    monkeypatch.setenv("TMPDIR", os.path.abspath("scratch"))


def write_shards():
    os.mkdir("in")
    for shard in "ab":
        write(f"in/{shard}", "".join(f"{shard} {n} x{n} y{n // 2}\n" for n in range(40_000)))


def assert_nothing_is_left(*others):
    assert sorted(os.listdir()) == sorted(["in", "scratch", *others])
    assert os.listdir("scratch") == []


def size_that_would_do(line):
    result = attempt(f"{line} --memory 1M")
    assert result.status == 2
    return int(re.search(r"--memory (\d+)M would do", result.err)[1])


SHAPES = {
    "chain": lambda: (
        " ".join(f"w{word}" for word in range(n * 7919 % 9000 * 5, n * 7919 % 9000 * 5 + 100)) for n in range(9000)
    ),
    "copies": lambda: ("a b c d e f g h" for _ in range(400_000)),
    "short sets": lambda: (f"a{n % 211} b{n % 199} c{n % 197}" for n in range(60_000)),
    "long records": lambda: (" ".join(f"w{word}" for word in range(first, first + 600_000)) for first in (0, 9, 18)),
}


@pytest.mark.caps_memory
@pytest.mark.parametrize(
    ("shape", "question"),
    [
        ("chain", "dedupe -t 0.8 --keep first"),
        ("copies", "dedupe -t 0.8"),
        ("short sets", "join -t 0.5"),
        ("long records", "dedupe -t 0.8 --keep longest"),
    ],
)
def test_the_size_that_a_refusal_names_is_kept(shape, question):
    write("a.jsonl", "".join(f'"{text}"\n' for text in SHAPES[shape]()))
    size = size_that_would_do(f"{question} a.jsonl")
    call = [sys.executable, "-Sc", PEAK, *words_of(f"{question} a.jsonl --memory {size}M -o bounded")]
    assert int(subprocess.run(call, stdout=subprocess.PIPE, check=True, timeout=PATIENCE).stdout) <= size * 1024
    run(f"{question} a.jsonl -o plain")
    assert Path("bounded").read_bytes() == Path("plain").read_bytes()


def test_more_pairs_than_fit_are_sorted():
    write("a", "x\n" * 900)
    assert run("join a -t 1 --memory 32M").out == "".join(
        f"{r}\t{s}\t1\n" for r in range(1, 901) for s in range(r + 1, 901)
    )


def test_a_budget_that_proves_too_small_is_refused():
    write("long.jsonl", '"' + "word " * 2_000_000 + '"\n')
    refused("groups long.jsonl -t 1 --memory 32M", 2, "32M is too small for this input", "would do")
    refused("groups - -t 1 --memory 28M", 2, "28M is too small; try --memory", stdin=b"a\n" * 900_000)
    write(
        "wide.zst", subprocess.run(["zstd", "--long=27"], input=b"a\n" * 9999, capture_output=True, check=True).stdout
    )
    refused("groups wide.zst -t 1 --memory 64M", 2, "64M is too small; try --memory 1")


def test_a_full_disk_leaves_nothing():
    write_shards()
    cap = {resource.RLIMIT_FSIZE: 100_000}
    refused("dedupe in -t 0.9 --memory 64M -o out --dropped d.csv", 1, "scratch file", "File too large", limits=cap)
    refused("dedupe in -t 0.9 -o out --dropped d.csv", 1, "cannot write out/", "File too large", limits=cap)
    assert_nothing_is_left()


@contextlib.contextmanager
def waiting_at_last_shard(**streams):
    """A run that has read the shards a and b. It goes on when the pipe that it gets is closed."""
    write_shards()
    os.mkfifo("in/c")
    call = words_of("dedupe in -t 0.9 --memory 64M -o out --dropped d.csv")
    with subprocess.Popen(call, **streams) as process, open("in/c", "w") as pipe:
        yield process, pipe


@pytest.mark.parametrize("change", [lambda: os.truncate("in/b", 999), lambda: write("in/b", Path("in/a").read_bytes())])
def test_a_shard_that_changes_fails_the_run(change):
    with waiting_at_last_shard(stderr=subprocess.PIPE) as (process, pipe):
        change()
        pipe.close()
        assert b"in/b changed during the run" in process.stderr.read()
        assert process.wait(PATIENCE) == 1
    assert_nothing_is_left()


def test_a_shard_that_is_cut_short_fails_the_run():
    write_shards()
    write("in/c.gz", b"\x1f\x8b\x08\0\0\0\0\0\0\x03\x4b")
    refused("dedupe in -t 0.9 --memory 64M -o out --skip-bad", 1, "in/c.gz", "cut off")
    assert_nothing_is_left()


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGKILL])
def test_a_signal_while_reading_leaves_nothing(number):
    with waiting_at_last_shard() as (process, _):
        process.send_signal(number)
        assert process.wait(PATIENCE) == -number
    assert_nothing_is_left()


@pytest.mark.parametrize(("number", "open_files"), [(signal.SIGKILL, 1024), (signal.SIGINT, 1024), (signal.SIGINT, 30)])
def test_a_signal_while_writing_leaves_nothing(number, open_files):
    os.mkdir("in")
    for shard in range(40):
        write(f"in/{shard:02}", f"{shard}\n")
    os.mkfifo("in/last")
    limit = lambda: resource.setrlimit(resource.RLIMIT_NOFILE, (open_files, open_files))  # noqa: E731
    with subprocess.Popen(words_of("dedupe in -t 1 --threads 1 -o out"), preexec_fn=limit) as process:
        # The shard 39 has been read, and is made a pipe, at which the writing will wait.
        with open("in/last", "w"):
            os.remove("in/39")
            os.mkfifo("in/39")
        with open("in/39", "w"):
            assert any(name.startswith(".setjoin-folder") for name in os.listdir()) == (open_files == 30)
            process.send_signal(number)
            assert process.wait(PATIENCE) == -number
    assert_nothing_is_left()


def test_progress_shows_the_pass_and_the_time_left():
    console, far_end = pty.openpty()
    with waiting_at_last_shard(stderr=far_end) as (process, pipe):
        time.sleep(1.2)
        pipe.close()
        assert process.wait(PATIENCE) == 0
    shown = os.read(console, 65536).decode()
    os.close(console)
    os.close(far_end)
    assert re.search(r"\rsetjoin: pass 1/3: reading R \d+%, \d+ s left *\r", shown)
    assert "\rsetjoin: pass 3/3: writing" in shown
