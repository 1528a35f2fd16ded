"""tidy.py BUILD_DIR JOBS SOURCE...: runs clang-tidy on the sources, from the project's root, many as one file.

Most of its time goes into the standard headers, so a batch costs little more than one source. A source whose private
names clash with another's is moved to a later batch, and both are run again.
"""

import json
import re
import shlex
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from itertools import groupby
from pathlib import Path

ENTRY_POINTS = ("main", "LLVMFuzzerTestOneInput")  # Each source gets its own names for these.


def flags_by_source(build: Path) -> dict[Path, list[str]]:
    """A flag that takes an argument is one string."""
    flags = {}
    for entry in json.loads((build / "compile_commands.json").read_text()):
        words = shlex.split(entry["command"])
        joined = "\n".join(words[1 : words.index("-o")]).replace("-isystem\n", "-isystem")
        flags[Path(entry["file"]).resolve()] = joined.splitlines()
    return flags


def as_one_file(sources: list[Path]) -> str:
    lines = ["// NOLINTBEGIN"]
    for number, source in enumerate(sources):
        lines += [f"#define {name} {name}_{number}" for name in ENTRY_POINTS]
        lines += [f'#include "{source}"', *(f"#undef {name}" for name in ENTRY_POINTS)]
    return "\n".join([*lines, "// NOLINTEND\n"])


def run_tidy(*arguments: str | Path) -> tuple[bool, str]:
    command = ["clang-tidy-19", "--quiet", "--config-file=.clang-tidy", *arguments]
    done = subprocess.run(command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True, check=False)
    return done.returncode == 0, re.sub(r"(?m)^\d+ warnings? generated\.\n", "", done.stdout)


def run_on_batch(sources: list[Path], build: Path, flags: dict[Path, list[str]]) -> tuple[bool, str]:
    shared = dict.fromkeys(flag for source in sources for flag in flags.get(source, ["-std=c++20"]))
    with tempfile.NamedTemporaryFile("w", suffix=".cpp", dir=build) as batch:
        print(as_one_file(sources), file=batch, flush=True)
        # The compiler's warnings are left to the builds, since here one source's names would shadow another's.
        return run_tidy(batch.name, "--", *shared, "-w", "-ferror-limit=0")


def check(sources: list[Path], build: Path, flags: dict[Path, list[str]]) -> bool:
    is_batch = len(sources) > 1
    passed, printed = run_on_batch(sources, build, flags) if is_batch else run_tidy("-p", build, sources[0])
    broken = re.findall(r"(?m)^(.*?):[\d:]+ error: .*\[clang-diagnostic-error\]$", printed)
    if not (is_batch and broken):
        print(printed, end="", flush=True)
        return passed
    later = [source for source in sources if str(source) in broken]
    if len(later) in (0, len(sources)):
        later = sources[len(sources) // 2 :]
    print(f"These are checked apart, which is slower, as their batch does not compile: {' '.join(map(str, later))}")
    first = [source for source in sources if source not in later]
    return check(first, build, flags) & check(later, build, flags)


def main() -> int:
    build, jobs, sources = Path(sys.argv[1]), int(sys.argv[2]), sorted(map(Path, sys.argv[3:]))
    flags = flags_by_source(build)
    by_folder = [[path.resolve() for path in paths] for _, paths in groupby(sources, lambda path: path.parts[0])]
    with ThreadPoolExecutor(jobs) as pool:
        verdicts = list(pool.map(lambda batch: check(batch, build, flags), sorted(by_folder, key=len, reverse=True)))
    return 0 if all(verdicts) else 1


if __name__ == "__main__":
    sys.exit(main())
