"""Runs the program that SETJOIN_COMMAND names."""

import contextlib
import csv
import io
import os
import pty
import re
import resource
import shlex
import subprocess
import termios
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import unquote

import pytest

PROGRAM = os.path.abspath(os.environ["SETJOIN_COMMAND"])
PATIENCE = 300  # Seconds; only a hang takes so long.


@dataclass
class Result:
    status: int
    out: str
    err: str

    @property
    def rows(self):
        return [tuple(line.split("\t")) for line in self.out.split("\n")[:-1]]

    @property
    def table(self):
        return list(csv.reader(io.StringIO(self.out, newline="")))

    @property
    def pairs(self):
        return [(r, s, float(score)) for r, s, score in self.rows]


def words_of(line):
    return [PROGRAM, *shlex.split(line)]


def attempt(line, stdin=b"", limits=None, stdout=subprocess.PIPE):
    def prepare_process():
        # LLVM's OpenMP runtime keeps a file for each process. One that ran under a cap on file size leaves it empty,
        # and a later one with the same id then dies of SIGBUS.
        Path(f"/dev/shm/__KMP_REGISTERED_LIB_{os.getpid()}_{os.getuid()}").unlink(missing_ok=True)
        for kind, most in (limits or {}).items():
            resource.setrlimit(kind, (most, most))

    done = subprocess.run(
        words_of(line),
        input=stdin,
        stdout=stdout,
        stderr=subprocess.PIPE,
        preexec_fn=prepare_process,
        timeout=PATIENCE,
        check=False,
    )
    return Result(done.returncode, (done.stdout or b"").decode(), done.stderr.decode())


def run(line, **how):
    result = attempt(line, **how)
    assert result.status == 0, result.err
    return result


def shell(line):
    environment = os.environ | {"SETJOIN": PROGRAM}
    return subprocess.run(["bash", "-c", line], env=environment, capture_output=True, text=True, timeout=PATIENCE)


def with_own_mounts(line):
    if shell("unshare --mount --map-root-user mount --bind . .").returncode != 0:
        pytest.skip("this user cannot have a mount namespace")
    write("script", line)
    return shell("unshare --mount --map-root-user bash -e script")


def on_terminal(line, columns=80):
    """All that a terminal of that width is sent, as both standard output and standard error."""
    screen, far_end = pty.openpty()
    termios.tcsetwinsize(far_end, (24, columns))
    shown = b""
    with subprocess.Popen(words_of(line), stdout=far_end, stderr=far_end):
        os.close(far_end)
        with contextlib.suppress(OSError):  # A terminal's end of file.
            while more := os.read(screen, 4096):
                shown += more
    os.close(screen)
    # A slow run shows its progress too.
    return re.sub(r"(\rsetjoin: [^\r\n]*)+\r +\r", "", shown.decode().replace("\r\n", "\n"))


def tokens_of(line):
    """For a call of `tokenize`."""
    return [[unquote(token) for token in text.split(" ") if token] for _, text in run(line).rows]


def refused(line, status, *phrases, **how):
    """Checks that the call fails with one message that has all the phrases, and prints no result."""
    result = attempt(line, **how)
    assert (result.status, result.out) == (status, ""), result.err
    message = result.err.splitlines()[-1]
    assert message.startswith("setjoin: ")
    # Under a cap on file size, LLVM's OpenMP runtime adds a warning of its own.
    assert all(earlier.startswith(("setjoin: note: ", "OMP: Warning #179")) for earlier in result.err.splitlines()[:-1])
    for phrase in phrases:
        assert phrase in message


def write(name, content):
    Path(name).write_bytes(content.encode() if isinstance(content, str) else content)
