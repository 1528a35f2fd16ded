"""Threads, signals, memory, progress and other processes."""

import multiprocessing
import os
import pickle
import pty
import signal
import subprocess
import sys
import textwrap
from concurrent.futures import ThreadPoolExecutor

import pytest
import setjoin

SETS = [[i % 7, i % 11, 20 + i % 13] for i in range(300)]

# The published method takes hours over this.
ENDLESS = """
    import numpy, setjoin
    sets = numpy.random.default_rng(1).integers(200, size=(200_000, 20))
    def endless(**options):
        setjoin.join(sets, threshold=0.99, method="lfvt", threads=1, **options)
"""


def python(*scripts, **streams):
    source = "".join(map(textwrap.dedent, scripts))
    return subprocess.Popen([sys.executable, "-u", "-c", source], stdout=subprocess.PIPE, text=True, **streams)


def printed_by(*scripts):
    with python(*scripts, stderr=subprocess.STDOUT) as process:
        try:
            return process.communicate(timeout=120)[0]
        finally:
            process.kill()


def test_a_terminal_sees_progress_until_ctrl_c():
    ours, theirs = pty.openpty()
    with python(ENDLESS, "\nendless()", stderr=theirs) as process:
        try:
            os.close(theirs)
            shown = b""
            while b"setjoin: matching" not in shown:
                shown += os.read(ours, 1000)
            process.send_signal(signal.SIGINT)
            assert process.wait(timeout=60) == -signal.SIGINT
        finally:
            process.kill()
            os.close(ours)


@pytest.mark.parametrize(
    ("place", "quiet", "shows"), [("notebook", False, True), ("notebook", True, False), ("pipe", False, False)]
)
def test_other_threads_run_and_python_lives_on_after_ctrl_c(place, quiet, shows):
    printed = printed_by(
        ENDLESS,
        f"""
        import os, signal, sys, threading, types
        if {place == "notebook"}:
            sys.modules["IPython"] = types.SimpleNamespace(get_ipython=lambda: types.SimpleNamespace(kernel=None))
        setjoin._running._SECONDS_BEFORE_PROGRESS = 0
        threading.Timer(0.7, os.kill, (os.getpid(), signal.SIGINT)).start()
        try:
            endless(quiet={quiet})
        except KeyboardInterrupt:
            print("then", len(setjoin.join([[1], [1]], threshold=1)))
        """,
    )
    assert printed.endswith("then 1\n")
    assert ("setjoin: " in printed) == shows


def test_ctrl_c_stops_the_reading_of_python_objects():
    script = """
        import itertools, signal, setjoin
        signal.signal(signal.SIGALRM, signal.default_int_handler)
        signal.setitimer(signal.ITIMER_REAL, 0.05)
        setjoin.join([itertools.count()], threshold=1)
    """
    assert printed_by(script).endswith("KeyboardInterrupt\n")


def test_a_result_that_is_too_large():
    script = """
        import resource, numpy, setjoin
        sets = numpy.ones((200_000, 1), bool)
        def outcome(call):
            try:
                return len(call())
            except MemoryError as error:
                return f"MemoryError: {error}"
        print(outcome(lambda: setjoin.best(sets, k=200_000, threads=1)))
        used = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
        resource.setrlimit(resource.RLIMIT_AS, (used + 2**28, resource.RLIM_INFINITY))
        print(outcome(lambda: setjoin.join(sets[:50_000], threshold=1, threads=1)))
        print(outcome(lambda: setjoin.join(sets[:3], threshold=1, threads=1)))
    """
    of_best, of_join, afterwards = printed_by(script).splitlines()
    assert of_best.startswith("MemoryError") and "lower k" in of_best
    assert of_join.startswith("MemoryError") and "raise the threshold" in of_join
    assert afterwards == "3"


def test_little_address_space_neither_hangs_nor_ends_the_process():
    script = """
        import os, resource, signal, numpy, setjoin
        sets = numpy.arange(60_000).reshape(-1, 3)
        setjoin.join(sets[:3], threshold=1, threads=1)  # Its thread leaves a stack for the next.
        for room in [0, 8 << 10, 1 << 20, 12 << 20, 64 << 20, 80 << 20]:
            if os.fork() == 0:
                signal.alarm(100)
                used = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
                resource.setrlimit(resource.RLIMIT_AS, (used + room, resource.RLIM_INFINITY))
                try:
                    os._exit(len(setjoin.join(sets, threshold=1, threads=4)))
                except MemoryError:
                    os._exit(0)
            print(os.wait()[1], end=" ")
    """
    assert printed_by(script).endswith("0 " * 6)


def test_python_may_exit_while_a_daemon_thread_probes():
    script = """
        import threading, time, setjoin
        index = setjoin.Index(["é"] * 1000, tokens="words")
        def serve(query):
            while True:
                index.probe(query(), threshold=1)
        for query in [lambda: ["é"], lambda: "É", lambda: (time.sleep(0.001) for _ in range(9))] * 2:
            threading.Thread(target=serve, args=[query], daemon=True).start()
        time.sleep(0.05)
    """
    assert printed_by(script) == ""


def join_with(index):
    return setjoin.join(SETS * 20, index, threshold=0.6, threads=2)


@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
@pytest.mark.parametrize("start", ["fork", "spawn"])
def test_multiprocessing_after_the_parent_used_threads(start):
    index = setjoin.Index(SETS)
    expected = join_with(index)
    with multiprocessing.get_context(start).Pool(1) as pool:
        assert pool.apply_async(join_with, (index,)).get(timeout=120) == expected


def test_a_pickled_index_keeps_everything():
    index = setjoin.Index(["Café", "Zed", "NA"], tokens="grams:2", ignore_accents=True, missing="NA")
    index.erase(1)
    again = pickle.loads(pickle.dumps(index))
    assert again.probe("CAFÉ", 1).s.tolist() == [0]
    assert len(again.top_k("NA", 1)) == 0
    assert (again.text_of(0), len(again), again.insert("x")) == ("Café", 2, 3)
    assert len(pickle.loads(pickle.dumps(setjoin.Index()))) == 0


def test_threads_share_an_index():
    index = setjoin.Index(tokens="words")

    def add_and_find(number):
        text = f"नमस्ते é{number}"
        position = index.insert(text)
        return setjoin.join([text] * 40, index, threshold=1, threads=2).s.tolist() == [position] * 40

    with ThreadPoolExecutor(4) as pool:
        assert all(pool.map(add_and_find, range(200)))


def test_a_stream_that_python_feeds():
    script = """
        import time, pyarrow, pyarrow.dataset, setjoin
        table = pyarrow.table({"tokens": [[1, 2]]})
        def batches():
            for _ in range(5):
                time.sleep(0.02)
                yield from table.to_batches()
        try:
            setjoin.join(pyarrow.dataset.Scanner.from_batches(batches(), schema=table.schema).to_reader(), threshold=1)
        except TypeError as error:
            print(error)
    """
    assert "has fields" in printed_by(script)


def test_a_fork_beside_a_busy_index():
    script = """
        import os, threading, warnings, numpy, setjoin
        warnings.filterwarnings("ignore", ".* is multi-threaded")
        index, stop = setjoin.Index(numpy.random.default_rng(0).integers(9, 300, (20000, 20))), threading.Event()
        def keep_busy(call):
            while not stop.is_set():
                call()
        for call in lambda: index.save("i.sjx"), lambda: index.insert([7, 8]), lambda: index.top_k([9], 1):
            threading.Thread(target=keep_busy, args=[call]).start()
        statuses = set()
        for _ in range(10):
            if os.fork() == 0:
                os._exit([index.insert([1, 2])] != index.probe([1, 2], 1).s.tolist())
            statuses.add(os.wait()[1])
        stop.set()
        print(statuses)
    """
    assert printed_by(script) == "{0}\n"


@pytest.mark.parametrize(
    "setting", ["OMP_STACKSIZE=2G", "GOMP_STACKSIZE=999999G", "OMP_STACKSIZE=16K", "OMP_NUM_THREADS=4000,2"]
)
def test_openmps_variables_do_not_end_the_interpreter(setting, monkeypatch):
    monkeypatch.setenv(*setting.split("="))
    script = """
        import resource, setjoin
        used = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
        resource.setrlimit(resource.RLIMIT_AS, (used + 2**30, -1))
        print(len(setjoin.join([[n, n + 1] for n in range(200_000)], threshold=0.3)))
    """
    assert printed_by(script) == "199999\n"
