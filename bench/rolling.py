"""`roll` on RTS-GMLC with its lines and battery, against a single solve and against HiGHS.

Everything runs on one thread, and times are processor time. HiGHS gets evenly spread windows of
the rolled schedule, each from the state that `roll` left and without the periods of look-ahead.
"""

import argparse
import json
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

import numpy as np

import gdmocde_cpp as gd
from common import REFERENCE_DIR, print_machine, print_table
from gdmocde_cpp.importers import import_rts_gmlc
from gdmocde_cpp.rolling.window import Dispatch
from peer_highs import ExactSolver

WINDOW, OVERLAP, DAYS = 36, 12, 28
MONTHS = {"january": "2020-01-01", "july": "2020-07-01"}
PARTS = (*MONTHS, "year", "short")
HIGHS_GAP = 1e-3


def rts_case(shared: Path, first_day: str, days: int) -> gd.Case:
    """Some days of RTS-GMLC."""
    data = shared / "data/rts-gmlc/RTS_Data"
    return import_rts_gmlc(data, first_day, days, network=True, storage=True)[0]


def command(*words: object) -> tuple[int, float, float]:
    """Run gdmocde. Return its exit code, its processor time and its peak memory in GB."""
    program = [sys.executable, "-m", "gdmocde_cpp", *map(str, words)]
    child = subprocess.Popen(program, stdout=subprocess.DEVNULL)
    _, status, usage = os.wait4(child.pid, 0)
    child.returncode = os.waitstatus_to_exitcode(status)
    return child.returncode, usage.ru_utime + usage.ru_stime, usage.ru_maxrss * 1024 / 1e9


def rolled(case: gd.Case, folder: Path) -> tuple[gd.Schedule, float, float]:
    """The schedule, seconds and GB of the whole command, once `gdmocde check` has passed it."""
    folder.mkdir(parents=True, exist_ok=True)
    case.save(path := folder / "case.json")
    sizes = ("--window", WINDOW, "--overlap", OVERLAP)
    code, seconds, memory = command("roll", path, *sizes, "--threads", 1, "--out", folder)
    if code or command("check", path, folder)[0]:
        sys.exit(f"{case.name} has no schedule that passes `check`")
    return gd.load_result(folder).schedules[0], seconds, memory


def highs_seconds(case: gd.Case, schedule: gd.Schedule, samples: int, most: float) -> list[float]:
    """What HiGHS takes for some windows. It is stopped once it has used `most` seconds."""
    dispatch, starts = Dispatch(case), range(0, case.periods - OVERLAP, WINDOW - OVERLAP)
    dispatch.place(schedule, 0)
    times = []
    for sample in range(samples):
        start = starts[(2 * sample + 1) * len(starts) // (2 * samples)]
        window = gd.Case.from_dict(dispatch.window(start, min(start + WINDOW, case.periods)))
        times.append(ExactSolver(window.to_dict()).solve(gap=HIGHS_GAP, seconds=most).seconds)
    return times


def rows(shared: Path, folder: Path, args: argparse.Namespace) -> Iterator[tuple[str, str, str]]:
    """Yield the work, a measure and its figure."""
    spent = {}
    for month in (month for month in MONTHS if month in args.parts):
        work, case = f"{DAYS} days of {month.capitalize()}", rts_case(shared, MONTHS[month], DAYS)
        schedule, spent[month], _ = rolled(case, folder / month)
        yield work, "roll", f"{schedule.cost:,.0f} $ in {spent[month]:.0f} s"
        start = time.process_time()
        single = gd.solve(case, carbon_price=0, threads=1)
        best, seconds = single.front[0, 0], time.process_time() - start
        yield work, "single solve", f"{best:,.0f} $ in {seconds:.0f} s, gap {single.gap:.2%}"
        yield work, "roll above it", f"{schedule.cost / best - 1:+.3%}"
        times = highs_seconds(case, schedule, args.samples, args.seconds)
        listed = ", ".join(f"{t:.0f}{' (stopped)' * (t >= args.seconds)}" for t in times)
        ratio = np.mean(times) * DAYS / spent[month]
        least = "at least " * (max(times) >= args.seconds)
        yield work, "HiGHS on a window, s", listed
        yield work, "HiGHS on all, over roll", f"{least}{ratio:.0f}"
    if "year" in args.parts:
        schedule, seconds, memory = rolled(rts_case(shared, "2020-01-01", 366), folder / "year")
        yield "2020", "roll", f"{schedule.cost:,.0f} $ in {seconds:.0f} s, {memory:.2f} GB"
        if "january" in spent:
            yield "2020", "its time over January's", f"{seconds / spent['january']:.1f}"
    if "short" in args.parts:
        content = json.loads((shared / "inputs/solver/roll-worse.json").read_text("utf-8"))
        cost = gd.roll(content, window=12, overlap=6, threads=1).result.front[0, 0]
        excess = cost / ExactSolver(content).solve().value - 1
        yield "roll-worse.json", "roll above HiGHS's optimum", f"{excess:+.3%}"


def main() -> None:
    """Print the table."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--parts", nargs="+", choices=PARTS, default=PARTS, help="(default: all)")
    parser.add_argument("--samples", type=int, default=4, help="windows for HiGHS (default: 4)")
    parser.add_argument("--seconds", type=float, default=300, help="for each (default: 300)")
    parser.add_argument("--out", type=Path, help="a folder in which to keep the results")
    args = parser.parse_args()
    if not REFERENCE_DIR:
        sys.exit("set GDMOCDE_REFERENCE_DIR to a folder that holds data/rts-gmlc")
    print_machine()
    with tempfile.TemporaryDirectory() as folder:
        table = rows(REFERENCE_DIR, args.out or Path(folder), args)
        print_table("Rolling", ["Work", "Measure", "Figure"], table)


if __name__ == "__main__":
    main()
