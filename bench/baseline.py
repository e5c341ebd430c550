"""The time of each bundled case, over that of another installation, such as the last release.

    python bench/baseline.py /path/to/other/bin/python

The two take turns, each on one thread. Exits with 1 if a case takes over 1.1 times as long.
"""

import argparse
import os
import subprocess
import sys
from collections.abc import Iterator
from statistics import median

from common import print_machine
from gdmocde_cpp.case import bundled_names
from goals import Goal, print_goals

MOST_RATIO = 1.1

# Answers each line "case seed" with the solve's processor seconds, or "-" if it lacks the case.
_SERVE = """
import sys, time
import gdmocde_cpp as gd
for name, seed in map(str.split, sys.stdin):
    try:
        case = gd.load(name)
    except (gd.InputError, OSError):
        print("-", flush=True)
        continue
    begun = time.process_time()
    gd.solve(case, seed=int(seed), threads=1)
    print(time.process_time() - begun, flush=True)
"""


def serve(command: list[str]) -> subprocess.Popen[str]:
    """Start an interpreter that solves on request."""
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    environment = os.environ | {"OPENBLAS_NUM_THREADS": "1"}
    return subprocess.Popen([*command, "-c", _SERVE], text=True, env=environment, **pipes)


def seconds_of(server: subprocess.Popen[str], name: str, seed: int) -> float | None:
    """One solve's time, or None for a case that the installation does not bundle."""
    print(name, seed, file=server.stdin, flush=True)
    answer = server.stdout.readline().strip()
    return None if answer == "-" else float(answer)


def goals(other: str, seeds: int) -> Iterator[Goal]:
    """The median ratio of each case that both have."""
    with serve([sys.executable]) as ours, serve([other, "-I"]) as theirs:
        for name in bundled_names():
            ratios = []
            for seed in range(seeds):
                if (before := seconds_of(theirs, name, seed)) is None:
                    break
                ratios.append(seconds_of(ours, name, seed) / before)
            if ratios:
                yield Goal(name, median(ratios), "at most", MOST_RATIO, 2)


def main() -> int:
    """Print the ratios."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("python", help="the other installation's interpreter")
    parser.add_argument("--seeds", type=int, default=9)
    args = parser.parse_args()
    print_machine()
    return int(print_goals("Time over the other's", goals(args.python, args.seeds)) > 0)


if __name__ == "__main__":
    sys.exit(main())
