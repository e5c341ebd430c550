"""What a second thread gains on paper-2 with `--method paper`, beside what the host can give.

Each round times one thread, two threads, and two separate one-thread solves at once. Those two
never wait for each other, so what they fall short of a gain of 2 is the host's doing. Exits with 1
if the median gain of the second thread is under 1.6.
"""

import argparse
import sys
import time
from concurrent.futures import ThreadPoolExecutor

import numpy as np

import gdmocde_cpp as gd
from common import print_machine, print_table
from goals import Goal, print_goals
from published import SETTINGS


def timed(case: gd.Case, generations: int, threads: int, solves: int) -> tuple[float, float]:
    """The seconds that the solves take at once, and the share of them that each thread ran."""
    options = SETTINGS["paper-2"] | {"method": "paper", "generations": generations}
    begun, used = time.perf_counter(), time.process_time()
    with ThreadPoolExecutor(solves) as pool:
        list(pool.map(lambda _: gd.solve(case, threads=threads, **options), range(solves)))
    seconds = time.perf_counter() - begun
    return seconds, (time.process_time() - used) / (seconds * threads * solves)


def main() -> int:
    """Print every round, and the medians."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rounds", type=int, default=11)
    parser.add_argument("--generations", type=int, default=SETTINGS["paper-2"]["generations"])
    args = parser.parse_args()
    print_machine()
    case, gains = gd.load("paper-2"), []

    def rows():
        for _ in range(args.rounds):
            one, _ = timed(case, args.generations, 1, 1)
            two, busy = timed(case, args.generations, 2, 1)
            apart, _ = timed(case, args.generations, 1, 2)
            gains.append([one / two, 2 * one / apart])
            yield [f"{figure:.2f}" for figure in (one, two, busy, *gains[-1])]

    header = ["One thread, s", "Two, s", "Share running", "Gain", "Gain of two separate solves"]
    print_table("Rounds", header, rows())
    ours, hosts = np.transpose(gains)
    goals = [
        Goal("two threads: median gain", np.median(ours), "at least", 1.6, 2),
        Goal("two threads: least gain", ours.min(), digits=2),
        Goal("two separate solves: median gain", np.median(hosts), digits=2),
        Goal("two separate solves: least gain", hosts.min(), digits=2),
    ]
    return int(print_goals("Targets", goals) > 0)


if __name__ == "__main__":
    sys.exit(main())
