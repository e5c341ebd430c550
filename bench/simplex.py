"""Our dual simplex method beside that of HiGHS, on our own root relaxations.

    python bench/simplex.py BUILD/bench/bench_relaxation [NAME ...]

It needs GDMOCDE_REFERENCE_DIR. Both solve the same linear programme from no basis on one thread,
with their own presolve. Times are processor time, without reading it.
"""

import argparse
import json
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import highspy
import numpy as np

from commitment import LARGE, read_case
from common import print_machine, print_table

DUAL_SIMPLEX = 1
AGREEMENT = 1e-6


def solve_by_highs(lines: list[str]) -> tuple[float, float]:
    """The objective and the seconds."""
    count = int(lines[0].split()[0])
    low, high, cost = np.loadtxt(lines[1 : count + 1], unpack=True)
    rows = [np.array(line.split(), float) for line in lines[count + 1 :]]
    entries = np.concatenate([row[3:] for row in rows])
    highs = highspy.Highs()
    options = {"output_flag": False, "threads": 1, "solver": "simplex"}
    for name, value in (options | {"simplex_strategy": DUAL_SIMPLEX}).items():
        highs.setOptionValue(name, value)
    highs.addVars(count, low, high)
    highs.changeColsCost(count, np.arange(count), cost)
    row_low, row_high, sizes = np.array([row[:3] for row in rows]).T
    starts = (np.cumsum(sizes) - sizes).astype(int)
    columns, values = entries[::2].astype(int), entries[1::2].copy()
    highs.addRows(len(rows), row_low.copy(), row_high.copy(), len(values), starts, columns, values)
    start = time.process_time()
    highs.run()
    return highs.getInfo().objective_function_value, time.process_time() - start


def compare(program: Path, name: str) -> list[object]:
    """One case's size, and the three times."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "case.json")
        path.write_text(json.dumps(read_case(name)), "utf-8")
        run = subprocess.run([program, path], check=True, stdout=subprocess.PIPE, text=True)
    first, *lines = run.stdout.splitlines()
    ours, priced, plain = map(float, first.split())
    theirs, seconds = solve_by_highs(lines)
    if abs(ours / theirs - 1) > AGREEMENT:
        sys.exit(f"{name}: our optimum is {ours}, and that of HiGHS {theirs}")
    ratios = [f"{own / seconds:.2f}" for own in (priced, plain)]
    return [name, *lines[0].split(), f"{seconds:.2f}", *ratios]


def main() -> None:
    """Print the table."""
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("program", type=Path, help="bench_relaxation")
    parser.add_argument("names", nargs="*", default=LARGE)
    args = parser.parse_args()
    print_machine()
    header = ["Case", "Columns", "Rows", "HiGHS, s", "Ours over it, from prices", "From nothing"]
    print_table("Root relaxations", header, (compare(args.program, name) for name in args.names))


if __name__ == "__main__":
    main()
