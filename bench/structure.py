"""Whether each kind of case gets the method that suits it.

    python bench/structure.py curves [--seeds 5]    the paper's systems with commitment
    python bench/structure.py linear [--seeds 5]    linear grids with storage, against HiGHS
    python bench/structure.py months [--seeds 5]    the cheap end of twelve RTS-GMLC fronts
    python bench/structure.py restated [--seeds 5]  one problem, stated in other ways

All need GDMOCDE_REFERENCE_DIR. Times are processor time on one thread, and figures are medians.
"""

import argparse
import datetime
from collections.abc import Iterator
from statistics import median

import numpy as np

import gdmocde_cpp as gd
from commitment import Row, read_case, timed
from common import CHECKER, print_machine, print_table, reference_file
from grid import material
from peer_highs import ExactSolver
from restatements import RESTATEMENTS, excess_over

LONG_RUN_SECONDS = 10  # Of ours, and of HiGHS.


def curves(seeds: int) -> Iterator[Row]:
    """Quality, gaps, and the time over that of the same system without commitment."""
    for plain in ("paper-1", "paper-4", "paper-5"):
        name, runs = f"{plain}-commit", []
        reference = reference_file("reference", name) or {}
        for seed in range(seeds):
            result, seconds = timed(read_case(name), seed=seed)
            score = CHECKER.score(result.front, reference)
            scores = [score[key] for key in ("cost_excess", "worst_point_excess", "hypervolume")]
            gaps = [100 * (schedule.gap or 0) for schedule in result.schedules]
            ratio = seconds / timed(read_case(plain), seed=seed)[1]
            runs.append([len(gaps), *scores, gaps[0], max(gaps), ratio])
        figures = (f"{figure:.4g}" for figure in np.median(runs, axis=0))
        yield [name, *figures, f"{reference['hypervolume_of_30']:.3f}"]


def linear(seeds: int) -> Iterator[Row]:
    """The least cost, beside HiGHS on the same mixed-integer programme."""
    for name in ("eur4-day", "eur4-week"):
        case, runs = reference_file("data/pypsa", name) or {}, []
        for seed in range(seeds):
            result, seconds = timed(case, points=1, seed=seed)
            peer = ExactSolver(case).solve(gap=1e-5)
            runs.append([100 * (result.front[0, 0] / peer.value - 1), seconds / peer.seconds])
        excess, ratio = np.median(runs, axis=0)
        yield [name, f"{excess:.5f}", f"{ratio:.2f}"]


def months(seeds: int) -> Iterator[Row]:
    """The first day of each month, beside the best of HiGHS and of a long run of ours."""
    for month in range(1, 13):
        day = datetime.date(2020, month, 1)
        case = gd.import_rts_gmlc(material("data", "rts-gmlc"), day.isoformat())[0].to_dict()
        runs = [timed(case, seed=seed) for seed in range(seeds)]
        costs = [result.front[0, 0] for result, _ in runs]
        long_run = timed(case, points=1, seed=seeds, time_limit=LONG_RUN_SECONDS)[0].front[0, 0]
        peer = ExactSolver(case).solve(gap=1e-4, seconds=LONG_RUN_SECONDS).value
        excess = 100 * (median(costs) / min(*costs, long_run, peer) - 1)
        points = min(len(result.schedules) for result, _ in runs)
        yield [day, points, f"{excess:.3f}", f"{median(seconds for _, seconds in runs):.1f}"]


def restated(seeds: int) -> Iterator[Row]:
    """How far the front moves, and the time, when a case is stated in another way."""
    for name in ("paper-1", "paper-4", "paper-5"):
        for restate in RESTATEMENTS:
            case, other, runs = read_case(name), read_case(name), []
            restate(other)
            for seed in range(seeds):
                (first, base), (second, seconds) = (timed(c, seed=seed) for c in (case, other))
                moved = max(
                    excess_over(a.front, b.front) for a, b in [(first, second), (second, first)]
                )
                runs.append([100 * moved, seconds / base])
            moved, ratio = np.median(runs, axis=0)
            yield [name, restate.__name__, f"{moved:.4f}", f"{ratio:.2f}"]


PARTS = {
    curves: [
        *["Points", "Cost excess, %", "Worst point's, %", "Hypervolume"],
        *["Gap at least cost, %", "Worst gap, %", "Time ratio", "Best hypervolume of 30"],
    ],
    linear: ["Excess, %", "Time over HiGHS's"],
    months: ["Fewest points", "Cost excess, %", "Seconds"],
    restated: ["Restatement", "Front moves by, %", "Time ratio"],
}


def main() -> None:
    """Run one part."""
    parts = {part.__name__: part for part in PARTS}
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("part", choices=parts)
    parser.add_argument("--seeds", type=int, default=5)
    args = parser.parse_args()
    print_machine()
    part = parts[args.part]
    print_table(args.part.capitalize(), ["Case", *PARTS[part]], part(args.seeds))


if __name__ == "__main__":
    main()
