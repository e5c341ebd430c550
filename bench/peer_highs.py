"""HiGHS on a tight three-binary formulation, on one thread, each weight started from the last.

The model is the tests' exact solver, in tests/exact. Times are processor time within HiGHS: they
leave out building the model, and rounding the answer.
"""

import argparse
import json
import math
import sys
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

import numpy as np

sys.path.append(str(Path(__file__).resolve().parents[1] / "tests"))
from exact import ExactSolver, Solution

__all__ = ["ExactSolver", "Solution", "run_front", "run_weights"]

Json = dict[str, Any]


def run_weights(
    case: Json, weights: Iterable[tuple[float, float]], gap: float, seconds: float = math.inf
) -> Iterator[Solution]:
    """Solve each weighted sum of cost and emission to `gap`, or for `seconds`."""
    solver = ExactSolver(case)
    for pair in weights:
        yield solver.solve(pair, gap=gap, seconds=seconds)


def run_front(case: Json, points: int, gap: float, seconds: float = math.inf) -> Iterator[Solution]:
    """Solve the two ends, and then evenly spaced weights, scaled by the front's extent.

    The sweep goes from the cleanest end, which was solved last, back to the cheapest.
    """
    solver = ExactSolver(case)
    ends = []
    for pair in [(1, 0), (0, 1)][:points]:
        solution = solver.solve(pair, gap=gap, seconds=seconds)
        yield solution
        if solution.schedule is None:
            return
        ends.append([solution.schedule["cost"], solution.schedule["emission"]])
    cost, emission = np.ptp(ends, axis=0)
    if cost > 0 and emission > 0:
        for share in np.linspace(1, 0, points)[1:-1]:
            price = share / (1 - share) * cost / emission
            yield solver.solve((1, float(price)), gap=gap, seconds=seconds)


def main() -> None:
    """Print a line for each weight."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("case", type=Path, help="a case file in JSON")
    parser.add_argument("--points", type=int, default=1, help="weights (default 1: cost alone)")
    parser.add_argument("--gap", type=float, default=1e-3, help="as a share (default 0.001)")
    parser.add_argument("--seconds", type=float, default=math.inf, help="for each weight")
    args = parser.parse_args()
    case = json.loads(args.case.read_text("utf-8"))
    print("| Weights | Value | Bound | Seconds |\n|---|---|---|---|")
    for found in run_front(case, args.points, args.gap, args.seconds):
        weights = ", ".join(f"{weight:.4g}" for weight in found.weights)
        cells = [weights, f"{found.value:,.2f}", f"{found.bound:,.2f}", f"{found.seconds:.2f}"]
        print("| " + " | ".join(cells) + " |", flush=True)


if __name__ == "__main__":
    main()
