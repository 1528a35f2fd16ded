"""A corpus that would crowd its scratch files out of the page cache is dropped from there, and no result changes."""

import ctypes
import json
import mmap
import os
from pathlib import Path

import pytest
from harness import with_own_mounts, write

LINES = [json.dumps({"text": f"a{at // 2} b{at // 2}", "other": "x" * 100_000}) + "\n" for at in range(200)]


def cached_share(path):
    with open(path, "rb") as file, mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_COPY) as mapped:
        pages = ctypes.create_string_buffer(-(-len(mapped) // mmap.PAGESIZE))
        start = ctypes.c_void_p(ctypes.addressof(ctypes.c_char.from_buffer(mapped)))
        assert ctypes.CDLL(None).mincore(start, ctypes.c_size_t(len(mapped)), pages) == 0
    return sum(page & 1 for page in pages.raw) / len(pages)


def test_a_large_shard_is_cleaned_and_left_out_of_the_cache():
    write("a.jsonl", "".join(LINES))
    with open("a.jsonl", "rb") as file:
        os.fsync(file.fileno())
        os.posix_fadvise(file.fileno(), 0, 0, os.POSIX_FADV_DONTNEED)
    if cached_share("a.jsonl") > 0.1:
        pytest.skip("this file system keeps its files in memory")

    write("meminfo", "MemAvailable: 60000 kB\n")  # Three times the shard.
    done = with_own_mounts(
        "mount --bind meminfo /proc/meminfo\n"
        '"$SETJOIN" dedupe a.jsonl --column text -t 0.8 --keep first --memory 256M -o out.jsonl'
    )
    assert done.returncode == 0, done.stderr
    assert cached_share("a.jsonl") < 0.5
    assert Path("out.jsonl").read_text() == "".join(LINES[::2])
