"""Draw an SVG file for the suite `join`, and for each experiment of `bench paper`, that the results have."""

import argparse
import json
import sys
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from matplotlib import rcParams
from matplotlib.figure import Figure
from panels import Bars, Curves, bar_figure, curve_figure

SECONDS = "seconds on one thread"


@dataclass
class Row:
    experiment: str
    collection: str
    threshold: str
    contestant: str
    number: str  # the percent, threads or reducers
    seconds: float
    counters: dict[str, float]


def read_rows(paths: list[Path]) -> tuple[str, list[Row]]:
    """The measure, and the fastest of each row's repetitions."""
    rows: dict[str, Row] = {}
    for path in paths:
        results = json.loads(path.read_text())
        for run in results["benchmarks"]:
            if run.get("error_occurred"):
                sys.exit(f"{run['name']} failed: {run['error_message']}")
            name, seconds = run["name"].partition("/iterations:")[0], run["real_time"] / 1000
            parts = name.split("/")
            if run["run_type"] != "iteration" or len(parts) < 3 or (name in rows and rows[name].seconds < seconds):
                continue
            if len(parts) == 3:  # building a tree takes no threshold
                parts.insert(2, "")
            experiment, collection, threshold, contestant, number = [*parts, ""][:5]
            rows[name] = Row(experiment, collection, threshold, contestant, number, seconds, run)
    return results["context"].get("measure", "jaccard"), list(rows.values())


def curves(rows: list[Row], point: Callable[[Row], tuple[str, float]]) -> Curves:
    """`point` gives a row's series and its x. Its y is its time."""
    found: Curves = {}
    for row in rows:
        series, x = point(row)
        found.setdefault(row.collection, {}).setdefault(series, {})[x] = row.seconds
    return found


def by_threshold(row: Row) -> tuple[str, float]:
    return row.contestant, float(row.threshold)


def by_number(row: Row) -> tuple[str, float]:
    return row.contestant, float(row.number)


def speedups(rows: list[Row]) -> Curves:
    """Over the first point of each curve."""
    return {
        collection: {series: {x: times[min(times)] / y for x, y in times.items()} for series, times in panel.items()}
        for collection, panel in curves(rows, by_number).items()
    }


def bars(rows: list[Row], bar: Callable[[Row], tuple[str, float]]) -> Bars:
    """`bar` gives a row's series and its length."""
    found: Bars = {}
    for row in rows:
        series, length = bar(row)
        found.setdefault(row.collection, {})[series] = length
    return found


def tree_figure(rows: list[Row]) -> Figure | None:
    def per_token(value: Callable[[Row], float]) -> Bars:
        return bars(rows, lambda row: (row.contestant, value(row) / row.counters["tokens"]))

    return bar_figure(
        {
            "Nodes for each token of S": per_token(lambda row: row.counters["nodes"]),
            "Bytes for each token": per_token(lambda row: row.counters["bytes"]),
            "Nanoseconds to build, for each token": per_token(lambda row: 1e9 * row.seconds),
        }
    )


def partition_figure(rows: list[Row]) -> Figure | None:
    def on_tree(tree: str, value: Callable[[Row], float]) -> Bars:
        chosen = [row for row in rows if row.contestant.startswith(f"{tree}-")]
        return bars(chosen, lambda row: (row.contestant.removeprefix(f"{tree}-"), value(row)))

    return bar_figure(
        {
            "Slowest reducer with the FVT, ms": on_tree("fvt", lambda row: 1000 * row.seconds),
            "Slowest reducer with the LFVT, ms": on_tree("lfvt", lambda row: 1000 * row.seconds),
            "Largest share of the tokens, %": on_tree("lfvt", lambda row: 100 * row.counters["largest_share"]),
        }
    )


def memory_figure(memory: list[Row], jobs: list[Row]) -> Figure | None:
    largest_jobs = [row for row in jobs if row.number == "16"]
    return bar_figure(
        {
            "Peak memory at Jaccard 0.4, MB": bars(memory, lambda row: (row.number, row.counters["bytes"] / 1e6)),
            "Bytes shuffled to 16 reducers, over those of the input": bars(
                largest_jobs, lambda row: (row.threshold, row.counters["shuffled_over_input"])
            ),
        }
    )


def figures(measure: str, rows: list[Row]) -> dict[str, Figure | None]:
    def of(experiment: str, threshold: str | None = None) -> list[Row]:
        return [row for row in rows if row.experiment == experiment and threshold in (None, row.threshold)]

    # The main benchmark has suites of these names too.
    rows = [row for row in rows if row.number or row.experiment not in ("threads", "memory")]
    thresholds = f"{measure.capitalize()} threshold"
    large = curves(of("large"), lambda row: (row.threshold, row.counters["sets"]))
    jobs = {f"speed-up at {threshold}": speedups(of("reducers", threshold)) for threshold in ("0.9", "0.4")}
    return {
        "time_by_threshold": curve_figure({SECONDS: curves(of("join"), by_threshold)}, thresholds, log_x=False),
        "trees": tree_figure(of("trees")),
        "threshold": curve_figure({SECONDS: curves(of("threshold"), by_threshold)}, thresholds, log_x=False),
        "scale": curve_figure({SECONDS: curves(of("scale"), by_number)}, "percent of the sets", log_x=False),
        "large": curve_figure({"automatic, seconds on one thread": large}, "sets a side"),
        "threads": curve_figure({"speed-up": speedups(of("threads"))}, "threads", y_base=2),
        "reducers": curve_figure(jobs, "reducers", y_base=2),
        "partitions": partition_figure(of("partitions")),
        "memory": memory_figure(of("memory"), of("reducers")),
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="for the images")
    parser.add_argument("results", type=Path, nargs="+", help="as written by --benchmark_out")
    arguments = parser.parse_args()
    drawn = {name: figure for name, figure in figures(*read_rows(arguments.results)).items() if figure}
    if not drawn:
        sys.exit("the results have no rows to plot")
    rcParams["svg.hashsalt"] = "setjoin"  # with no date either, the same results give the same file
    rcParams["svg.fonttype"] = "none"
    arguments.folder.mkdir(parents=True, exist_ok=True)
    for name, figure in drawn.items():
        figure.savefig(arguments.folder / f"{name}.svg", metadata={"Date": None})
    print(f"Drew in {arguments.folder}:", *(f"{name}.svg" for name in drawn), file=sys.stderr)


if __name__ == "__main__":
    main()
