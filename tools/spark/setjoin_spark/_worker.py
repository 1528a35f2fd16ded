"""The program setjoin-worker: running it on the driver, shipping it, and running it in a task."""

from __future__ import annotations

import contextlib
import functools
import os
import re
import shutil
import subprocess
import tempfile
import uuid
from collections.abc import Iterable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import IO

from pyspark.sql import SparkSession

_WRONG_CALL = 2  # The worker's exit status for wrong settings.
_BLOCK_BYTES = 1 << 20


class Worker:
    """The program, as the driver has it."""

    def __init__(self, name: str | os.PathLike[str]) -> None:
        found = shutil.which(name)
        if found is None:
            raise FileNotFoundError(f"cannot find the program {os.fspath(name)}; pass its path as worker=")
        self._path = Path(found).absolute()

    def run(self, arguments: Sequence[str], lines: bytes = b"") -> bytes:
        """Raises ValueError if the worker refuses the arguments."""
        return self.run_with_remark(arguments, lines)[0]

    def run_with_remark(self, arguments: Sequence[str], lines: bytes) -> tuple[bytes, str]:
        done = subprocess.run([self._path, *arguments], input=lines, capture_output=True, check=False)
        remark = done.stderr.decode(errors="replace").strip()
        if done.returncode:
            raise (ValueError if done.returncode == _WRONG_CALL else RuntimeError)(remark)
        return done.stdout, remark.removeprefix("setjoin-worker: ")

    def has_step(self, name: str) -> bool:
        """An older worker may lack one."""
        return name.encode() in re.findall(rb"^ +(\w+)  ", self.run(["--help"]), re.MULTILINE)

    def has_option(self, step: str, name: str) -> bool:
        return name.encode() in self.run([step, "--help"]).split()

    def ship(self, session: SparkSession) -> str:
        """Sends the program to the executors, and returns the name that it has there."""
        copy = _copy_to_ship(self._path.read_bytes())
        session.addArtifacts(str(copy), file=True)
        return copy.name


@functools.cache
def _copies() -> tempfile.TemporaryDirectory[str]:
    """Lasts until Python exits, since an executor fetches a file only when it first runs a task that may need it."""
    return tempfile.TemporaryDirectory(prefix="setjoin-")


@functools.cache
def _copy_to_ship(program: bytes) -> Path:
    """Spark ships a link under its target's name, and refuses a name that it has had from another path. So each
    distinct program gets one copy, with a name of its own."""
    copy = Path(_copies().name, f"setjoin-worker-{uuid.uuid4().hex}")
    copy.write_bytes(program)
    copy.chmod(0o755)
    return copy


class Step:
    """The worker's `sizes`, `map`, `reduce` or `join`, to be run in a task. It gets a path for each of `files`.

    RDD.pipe would not do: it hangs if the rows that feed it raise an exception, and drops the worker's message.
    """

    def __init__(self, shipped_name: str, arguments: Sequence[str], *files: bytes) -> None:
        self._shipped_name = shipped_name
        self._name, *self._options = arguments
        self._files = files

    def in_task(self, number: int) -> Step:
        """A `sizes` that draws a sample must know which task it is."""
        task = [f"--task={number}"] if "--sample" in self._options else []
        return Step(self._shipped_name, [self._name, *self._options, *task], *self._files)

    def __call__(self, blocks: Iterable[bytes]) -> Iterator[bytes]:
        """Takes and gives blocks of whole lines, with no line feed after a block's last.

        If Spark kills this process, nothing stays behind: the files have no names, and the worker ends when it finds
        that nothing reads its output.
        """
        with tempfile.TemporaryFile() as errors:
            with self._start(errors) as process, ThreadPoolExecutor(max_workers=1) as feeder:
                assert process.stdout
                fed = feeder.submit(_feed, blocks, process)
                try:
                    yield from _whole_lines(process.stdout)
                    process.wait()
                finally:
                    process.kill()  # Only if Spark wants no more rows is it still running.
            fed.result()
            if process.returncode:
                errors.seek(0)
                message = errors.read().decode(errors="replace").strip()
                raise RuntimeError(f"the worker's {self._name} step ended with status {process.returncode}. {message}")

    def _start(self, errors: IO[bytes]) -> subprocess.Popen[bytes]:
        from pyspark import SparkFiles  # A client of Spark Connect may lack it.

        with contextlib.ExitStack() as stack:
            descriptors = []
            for content in self._files:
                file = stack.enter_context(tempfile.TemporaryFile())
                file.write(content)
                file.seek(0)
                descriptors.append(file.fileno())
            paths = [f"/dev/fd/{descriptor}" for descriptor in descriptors]
            command = [SparkFiles.get(self._shipped_name), self._name, *paths, *self._options]
            pipe = subprocess.PIPE
            return subprocess.Popen(command, stdin=pipe, stdout=pipe, stderr=errors, pass_fds=descriptors)


def _feed(blocks: Iterable[bytes], process: subprocess.Popen[bytes]) -> None:
    assert process.stdin
    # A worker that stops reading has failed, and its exit status will say so.
    with contextlib.suppress(BrokenPipeError), process.stdin as pipe:
        try:
            for block in blocks:
                pipe.writelines([block, b"\n"])
        except BaseException:
            process.kill()  # Or it would join the part of the input that it has.
            raise


def _whole_lines(output: IO[bytes]) -> Iterator[bytes]:
    """A worker that is killed may leave half a line, which is dropped; the failure follows."""
    while block := output.read(_BLOCK_BYTES) + output.readline():
        if lines := block.rpartition(b"\n")[0]:
            yield lines
