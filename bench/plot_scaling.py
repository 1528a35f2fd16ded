"""Draw shuffle and work against the number of reducers, from the self-joins of `setjoin_bench_partitions --scaling`."""

import argparse
import json
import sys
from pathlib import Path

from matplotlib import rcParams
from panels import STYLES, Curves, curve_figure

COUNTERS = {"shuffle": "shuffled bytes / input", "work": "work / plain join"}


def curves_of(results: Path, counter: str) -> Curves:
    found: Curves = {}
    for run in json.loads(results.read_text())["benchmarks"]:
        suite, collection, join, partition, reducers, *_ = run["name"].split("/")
        if suite == "scaling" and join == "self" and counter in run:
            found.setdefault(collection, {}).setdefault(partition, {})[int(reducers)] = run[counter]
    return found


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("results", type=Path, help="from --benchmark_out")
    parser.add_argument("image", type=Path, help="an SVG file")
    args = parser.parse_args()
    rcParams.update({"svg.fonttype": "none", "svg.hashsalt": "setjoin"})
    for partition, marker in [("hash", "s"), ("load", "D"), ("balanced", "o")]:
        STYLES[partition] = (*STYLES[partition][:2], marker)
    STYLES["prefix"] = ("prefix", "#D55E00", "^")
    strips = {label: curves_of(args.results, counter) for counter, label in COUNTERS.items()}
    figure = curve_figure(strips, "reducers, simulated in one process")
    if figure is None:
        sys.exit(f"{args.results} has no self-joins of --scaling")
    figure.savefig(args.image, metadata={"Date": None})


if __name__ == "__main__":
    main()
