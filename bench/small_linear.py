"""Small linear systems with commitment, against HiGHS: the least cost, and points of the front.

    python bench/small_linear.py [--cases 300] [--points 4] [--checked 1]

Times are processor time on one thread. HiGHS stops at a gap of 0.1% or at its time limit, so each
cost is compared with the one that it then has, and its time is at least what is counted. It takes
far longer than we do, so only `--checked` of each front's inner points are given to it, in turn.
"""

import argparse
import time
from dataclasses import dataclass, field
from statistics import median

import gdmocde_cpp as gd
from common import Json, as_file, faults_of, print_machine, print_table
from peer_highs import ExactSolver
from small_systems import small_system

PEER_GAP = 1e-3
PEER_SECONDS = 3
WIDE_GAP = 1e-2
ROUNDING = 1e-9  # Lets HiGHS reach the emission of our own point.


@dataclass
class Tally:
    """What the schedules of one kind have shown."""

    excesses: dict[tuple[int, int], float] = field(default_factory=dict)  # By seed and point.
    gaps: list[float] = field(default_factory=list)
    ratios: list[float] = field(default_factory=list)
    faulty: list[int] = field(default_factory=list)
    only_ours: list[int] = field(default_factory=list)
    only_peer: list[int] = field(default_factory=list)

    def add(self, seed: int, case: Json, points: int, checked: int) -> None:
        """Solve with both: the least cost if `points` is 1, and else some inner points."""
        loaded = gd.load(case)
        start = time.process_time()
        result = gd.solve(loaded, points=points, threads=1)
        found = result.schedules
        seconds = (time.process_time() - start) / max(len(found), 1)
        if not found:
            if points == 1 and ExactSolver(case).solve(gap=1, seconds=PEER_SECONDS).schedule:
                self.only_peer.append(seed)
            return
        if faults_of(case, as_file(result)):
            self.faulty.append(seed)
        self.gaps += [schedule.gap or 0 for schedule in found]
        inner = len(found) - 2
        picks = [1 + (seed + k) % inner for k in range(min(checked, inner))] if points > 1 else [0]
        for k in picks:
            limit = {"max_emission": found[k].emission * (1 + ROUNDING)} if k else {}
            peer = ExactSolver(case).solve(gap=PEER_GAP, seconds=PEER_SECONDS, **limit)
            if peer.schedule is None:
                self.only_ours.append(seed)
                continue
            self.excesses[seed, k] = found[k].cost / peer.value - 1
            self.ratios.append(seconds / peer.seconds)

    def figures(self) -> dict[str, object]:
        """The table's column."""
        dear = [place for place, excess in self.excesses.items() if excess > PEER_GAP]
        return {
            "Compared": len(self.excesses),
            "Seeds that only HiGHS solves": self.only_peer,
            "Seeds for which HiGHS finds nothing in time": len(self.only_ours),
            "Seeds with a fault": self.faulty,
            "More than 0.1% above HiGHS: seed, point": dear,
            "Worst excess": f"{max(self.excesses.values()):.3%}",
            "Gap under 1%": f"{sum(gap < WIDE_GAP for gap in self.gaps)} of {len(self.gaps)}",
            "Median time for a schedule, over HiGHS's": f"{median(self.ratios):.2f}",
        }


def main() -> None:
    """Solve each case with both, and print the figures."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--cases", type=int, default=300)
    parser.add_argument("--points", type=int, default=4)
    parser.add_argument("--checked", type=int, default=1)
    args = parser.parse_args()
    print_machine()
    cheapest, front = Tally(), Tally()
    for seed in range(args.cases):
        cheapest.add(seed, small_system(seed), 1, 1)
        front.add(seed, small_system(seed), args.points, args.checked)
    left, right = cheapest.figures(), front.figures()
    print_table(
        f"{args.cases} cases",
        ["Figure", "Least cost", f"Fronts of {args.points} points"],
        ([name, left[name], right[name]] for name in left),
    )


if __name__ == "__main__":
    main()
