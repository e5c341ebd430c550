"""Small linear systems with commitment: the least cost, its proof and its time, against HiGHS.

    python bench/small_linear.py [--cases 300]

Times are processor time on one thread. HiGHS stops at a gap of 0.1%, so each cost is compared with
the one that it then has.
"""

import argparse
import time
from statistics import median

import gdmocde_cpp as gd
from common import as_file, faults_of, print_machine, print_table
from peer_highs import ExactSolver
from small_systems import small_system

PEER_GAP = 1e-3
PEER_SECONDS = 20
WIDE_GAP = 1e-2


def main() -> None:
    """Solve each case with both, and print the figures."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--cases", type=int, default=300)
    count = parser.parse_args().cases
    print_machine()
    excesses, gaps, ratios, disputed, faulty = [], [], [], [], []
    for seed in range(count):
        case = small_system(seed)
        loaded = gd.load(case)
        start = time.process_time()
        result = gd.solve(loaded, points=1, threads=1)
        seconds = time.process_time() - start
        peer = ExactSolver(case).solve(gap=PEER_GAP, seconds=PEER_SECONDS)
        if bool(result.schedules) != bool(peer.schedule):
            disputed.append(seed)
        elif result.schedules:
            if faults_of(case, as_file(result)):
                faulty.append(seed)
            excesses.append(result.schedules[0].cost / peer.value - 1)
            gaps.append(result.gap)
            ratios.append(seconds / peer.seconds)
    print_table(
        f"{count} cases, of which both solve {len(gaps)}",
        ["Figure", "Value"],
        [
            ["Seeds that only one solves", disputed],
            ["Seeds with a fault", faulty],
            ["More than 0.1% above HiGHS", sum(excess > PEER_GAP for excess in excesses)],
            ["Worst excess", f"{max(excesses):.3%}"],
            ["Gap under 1%", sum(gap < WIDE_GAP for gap in gaps)],
            ["Median time over HiGHS's", f"{median(ratios):.2f}"],
        ],
    )


if __name__ == "__main__":
    main()
