"""Throughput of `--method paper`: against pymoo, by threads and by instruction set; and memory.

An evaluation is one whole schedule varied, repaired and scored. Exits with 1 if a target is missed.
"""

import argparse
import sys
from collections.abc import Iterator

import numpy as np

from common import Json, print_machine, read_case
from gdmocde_cpp import _core
from goals import Goal, print_goals
from peer_pymoo import run_pymoo
from published import PAPER_CASES, SETTINGS
from runs import peak_megabytes, run_seeds


def goals(repeats: int, generations: int | None) -> Iterator[Goal]:
    """Measure each figure in turn, as the median of the repeats."""

    def settings(name: str) -> Json:
        steps = generations or SETTINGS[name]["generations"]
        return SETTINGS[name] | {"method": "paper", "generations": steps}

    def rate(name: str, options: Json) -> float:
        runs = run_seeds(read_case(name), repeats, settings(name) | options)
        return np.median([run.evaluations / run.seconds for run in runs])

    budget = settings("paper-1")
    peers = [
        run_pymoo(read_case("paper-1"), budget["population"], budget["generations"], seed)
        for seed in range(repeats)
    ]
    pymoo = np.median([peer.evaluations / peer.seconds for peer in peers])
    yield Goal("paper-1, pymoo's NSGA-II: evaluations a second", pymoo, digits=0)
    ours = rate("paper-1", {"threads": 1})
    yield Goal("paper-1, one thread: evaluations a second", ours, digits=0)
    yield Goal("paper-1, one thread: times pymoo", ours / pymoo, digits=1)
    ours = rate("paper-1", {})
    yield Goal("paper-1, all cores: evaluations a second", ours, digits=0)
    yield Goal("paper-1, all cores: times pymoo", ours / pymoo, "at least", 30, 1)

    one, two = (rate("paper-2", {"threads": threads}) for threads in (1, 2))
    yield Goal("paper-2, one thread: evaluations a second", one, digits=0)
    yield Goal("paper-2, two threads: times one thread", two / one, "at least", 1.6, 2)

    for name in ("paper-1", "paper-5"):
        rates = {
            simd: rate(name, {"threads": 1, "simd": simd}) for simd in _core.instruction_sets()
        }
        (plainest, base), *others = rates.items()
        yield Goal(f"{name}, one thread, {plainest}: evaluations a second", base, digits=0)
        for simd, value in others:
            yield Goal(f"{name}, one thread, {simd}: times {plainest}", value / base, digits=2)

    for name in PAPER_CASES:
        for options in (settings(name), {"method": "default"}):
            label = f"{name}, {options['method']}: peak memory with Python, MB"
            yield Goal(label, peak_megabytes(read_case(name), options), "below", 200, 0)


def main() -> int:
    """Print the figures."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--repeats", type=int, default=3)
    parser.add_argument("--generations", type=int, help="instead of the paper's")
    args = parser.parse_args()
    print_machine()
    return int(print_goals("Speed and memory", goals(args.repeats, args.generations)) > 0)


if __name__ == "__main__":
    sys.exit(main())
