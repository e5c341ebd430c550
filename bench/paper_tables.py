"""Set `--method paper` and `--method mode`, at the paper's settings, beside its printed results.

Exits with 1 unless the median of `paper` is at or under both ends of every printed front.
"""

import argparse
import sys

import numpy as np

from common import print_machine, print_table, read_case
from goals import Goal, print_goals
from published import ENDS, PAPER_CASES, SETTINGS
from runs import run_seeds


def main() -> int:
    """Run both methods on each case, and print the medians."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--cases", nargs="+", choices=PAPER_CASES, default=PAPER_CASES)
    parser.add_argument("--seeds", type=int, default=21)
    parser.add_argument("--generations", type=int, help="instead of the paper's")
    parser.add_argument("--mutation", choices=["gradient", "secant"], default="gradient")
    parser.add_argument(
        "--methods", nargs="+", choices=["paper", "mode"], default=["paper", "mode"]
    )
    args = parser.parse_args()
    print_machine()
    goals = []

    def rows():
        for name in args.cases:
            for method in args.methods:
                printed = ENDS[name][method]
                options = SETTINGS[name] | {"method": method, "mutation": args.mutation}
                options["generations"] = args.generations or options["generations"]
                runs = run_seeds(read_case(name), args.seeds, options)
                ends = np.transpose([run.front.min(0) for run in runs])
                row = [name, "GD-MOCDE" if method == "paper" else "MODE"]
                for kind, theirs, ours in zip(("cost", "emission"), printed, ends, strict=True):
                    least, above, most = np.percentile(100 * (ours / theirs - 1), [0, 50, 100])
                    row += [f"{theirs:,}", f"{np.median(ours):,.0f}"]
                    row.append(f"{above:+.2f}% ({least:+.2f} to {most:+.2f})")
                    if method == "paper":
                        label = f"{name}: least {kind} above the paper's, %"
                        goals.append(Goal(label, above, "at most", 0))
                yield [*row, f"{np.median([run.seconds for run in runs]):.2f}"]

    header = ["Case", "Method", "Printed cost", "Ours", "Difference"]
    header += ["Printed emission", "Ours", "Difference", "Seconds"]
    title = f"Least cost ($) and emission (lb): median and range of {args.seeds} seeds"
    print_table(title, header, rows())
    return int(print_goals("Targets", goals) > 0)


if __name__ == "__main__":
    sys.exit(main())
