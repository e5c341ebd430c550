"""What a short time limit gives, and what a second thread gives a single schedule.

    python bench/deadline.py limits [NAME ...] [--seeds 5]
    python bench/deadline.py threads [NAME ...] [--seeds 5]

Both need GDMOCDE_REFERENCE_DIR and an idle machine: the times are the clock's, around `solve`.
"""

import argparse
import sys
import time
from typing import Any

import numpy as np

import gdmocde_cpp as gd
from commitment import LARGE, Row, read_case
from common import as_file, faults_of, print_machine, print_table

SHARE = 0.2  # Of the default run's time.
LEAST_LIMIT = 0.1


def clocked(case: gd.Case, **options: Any) -> tuple[gd.Result, float]:
    """The result, and the seconds that its caller waited."""
    start = time.perf_counter()
    result = gd.solve(case, **options)
    return result, time.perf_counter() - start


def limited(name: str, seeds: int) -> Row:
    """Medians of the limit, the excess of the least cost and the overrun; the worst overrun."""
    content = read_case(name)
    case, runs = gd.Case.from_dict(content), []
    for seed in range(seeds):
        full, seconds = clocked(case, threads=1, seed=seed)
        limit = max(SHARE * seconds, LEAST_LIMIT)
        short, seconds = clocked(case, threads=1, seed=seed, time_limit=limit)
        if short.schedules and (faults := faults_of(content, as_file(short))):
            sys.exit(f"{name}: {faults[0]}")
        excess = short.front[0, 0] / full.front[0, 0] - 1 if short.schedules else np.inf
        runs.append([limit, 100 * excess, seconds - limit])
    limits, excesses, overruns = np.transpose(runs)
    figures = [np.median(limits), np.median(excesses), np.median(overruns), overruns.max()]
    return [name, int(np.isfinite(excesses).sum()), *(f"{figure:.2f}" for figure in figures)]


def threaded(name: str, seeds: int) -> Row:
    """The median and range of the gain from a second thread."""
    case, gains = gd.Case.from_dict(read_case(name)), []
    for seed in range(seeds):
        (one, slow), (two, fast) = (clocked(case, points=1, threads=n, seed=seed) for n in (1, 2))
        if not np.array_equal(one.front, two.front):
            sys.exit(f"{name}: the result depends on the threads")
        gains.append(slow / fast)
    return [name, f"{np.median(gains):.2f}", f"{min(gains):.2f} to {max(gains):.2f}"]


def main() -> None:
    """Run one part."""
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("part", choices=["limits", "threads"])
    parser.add_argument("names", nargs="*")
    parser.add_argument("--seeds", type=int, default=5)
    args = parser.parse_args()
    print_machine()
    if args.part == "limits":
        header = ["Case", "Runs with a schedule", "Limit, s", "Excess, %", "Overrun, s", "Worst"]
        rows = (limited(name, args.seeds) for name in args.names or [*LARGE, "paper-5-commit"])
        print_table("A fifth of the default time", header, rows)
    else:
        names = args.names or ["rts_gmlc-2020-01-27", "ferc-2015-01-01_hw"]
        rows = (threaded(name, args.seeds) for name in names)
        print_table("Two threads over one, at least cost", ["Case", "Gain", "Range"], rows)


if __name__ == "__main__":
    main()
