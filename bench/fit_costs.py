"""Fit the costs of fitted_costs.hpp to the runs that setjoin_bench_cost_samples prints, and print the new members.

The fit is by least squares on the ratio of each estimate to its time, with no cost below zero. A weak pull toward the
shipped costs keeps those in place that the runs say little about.
"""

import json
import re
import sys
from collections import defaultdict
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import nnls

HEADER = Path(__file__).resolve().parents[1] / "include/setjoin/detail/join/choice/fitted_costs.hpp"
PULL = 0.3  # Doubling a cost is penalised like one estimate that is off by this share.
LEAST_FACTOR = 0.01  # A cost of zero could never be fitted again.

Run = dict[str, Any]
Costs = NDArray[np.float64]


def fitted(runs: list[Run], shipped: Costs) -> Costs:
    """In the units of the shipped costs, whatever the speed of this machine."""
    shares = np.array([np.array(run["counts"]) * shipped / run["time"] for run in runs])
    shares /= np.median(shares.sum(axis=1))
    system = np.vstack([shares, PULL * np.eye(len(shipped))])
    factors, _ = nnls(system, np.concatenate([np.ones(len(runs)), np.full(len(shipped), PULL)]))
    return np.asarray(shipped * np.maximum(factors, LEAST_FACTOR))


def verdict(runs: list[Run], costs: Costs) -> str:
    """How much longer the method with the lowest estimate takes than the fastest."""
    questions = defaultdict(list)
    for run in runs:
        questions[run["question"]].append((np.dot(run["counts"], costs), run["time"]))
    losses = np.array([min(each)[1] / min(time for _, time in each) for each in questions.values()])
    mean = np.exp(np.log(losses).mean())
    return (
        f"the choice takes {mean:.3f} times the best time, and {losses.max():.2f} at worst, in {len(losses)} questions"
    )


def main() -> None:
    members = re.findall(r"double (\w+) = ([\d.]+);", HEADER.read_text())
    shipped = np.array([float(value) for _, value in members])
    runs = [json.loads(line) for line in sys.stdin]
    if not runs:
        sys.exit("there are no runs on standard input")
    costs = fitted(runs, shipped)
    for (name, before), cost in zip(members, costs, strict=True):
        print(f"  double {name} = {np.format_float_positional(cost, 2, fractional=False, trim='-')};  // was {before}")
    print(f"With the shipped costs, {verdict(runs, shipped)}.")
    print(f"With these, {verdict(runs, costs)}.")


if __name__ == "__main__":
    main()
