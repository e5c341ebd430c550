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
from typing import NamedTuple

import gdmocde_cpp as gd
from common import REFERENCE_DIR, print_machine
from gdmocde_cpp.importers import import_rts_gmlc
from gdmocde_cpp.rolling.window import Dispatch
from goals import Goal, print_goals
from peer_highs import ExactSolver

WINDOW, OVERLAP, DAYS = 36, 12, 28
MONTHS = {"january": "2020-01-01", "july": "2020-07-01"}
PARTS = (*MONTHS, "year", "short")
HIGHS_GAP = 1e-3
MOST_EXCESS = 0.3


class Run(NamedTuple):
    """What `gdmocde roll` found, and the seconds and GB of the whole command."""

    schedule: gd.Schedule
    seconds: float
    memory: float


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


def rolled(case: gd.Case, folder: Path) -> Run:
    """Roll a case, and exit unless `gdmocde check` passes the result."""
    folder.mkdir(parents=True, exist_ok=True)
    case.save(path := folder / "case.json")
    sizes = ("--window", WINDOW, "--overlap", OVERLAP)
    code, seconds, memory = command("roll", path, *sizes, "--threads", 1, "--out", folder)
    if code or command("check", path, folder)[0]:
        sys.exit(f"{case.name} has no schedule that passes `check`")
    return Run(gd.load_result(folder).schedules[0], seconds, memory)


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


def month_goals(name: str, case: gd.Case, run: Run, args: argparse.Namespace) -> Iterator[Goal]:
    """One roll against a single solve and against HiGHS. A stopped HiGHS understates the ratio."""
    yield Goal(f"{name}: cost of roll", run.schedule.cost, digits=0)
    yield Goal(f"{name}: its seconds", run.seconds, digits=0)
    start = time.process_time()
    single = gd.solve(case, carbon_price=0, threads=1)
    yield Goal(f"{name}: seconds of a single solve", time.process_time() - start, digits=0)
    yield Goal(f"{name}: its gap, %", 100 * single.gap)
    excess = 100 * (run.schedule.cost / single.front[0, 0] - 1)
    yield Goal(f"{name}: roll above it, %", excess, "at most", MOST_EXCESS)
    times = highs_seconds(case, run.schedule, args.samples, args.seconds)
    mean = sum(times) / len(times)
    yield Goal(f"{name}: HiGHS's mean seconds on {len(times)} windows", mean, digits=0)
    yield Goal(
        f"{name}: those that it was stopped on", sum(t >= args.seconds for t in times), digits=0
    )
    yield Goal(f"{name}: HiGHS on all, over roll", mean * DAYS / run.seconds, "at least", 20, 1)


def goals(shared: Path, folder: Path, args: argparse.Namespace) -> Iterator[Goal]:
    """Measure the parts that were asked for."""
    runs = {}
    for month in (month for month in MONTHS if month in args.parts):
        case = rts_case(shared, MONTHS[month], DAYS)
        runs[month] = rolled(case, folder / month)
        yield from month_goals(month.capitalize(), case, runs[month], args)
    if "year" in args.parts:
        year = rolled(rts_case(shared, "2020-01-01", 366), folder / "year")
        yield Goal("2020: cost of roll", year.schedule.cost, digits=0)
        yield Goal("2020: its seconds", year.seconds, digits=0)
        yield Goal("2020: its memory, GB", year.memory, "below", 1.5, 2)
        if "january" in runs:
            ratio = year.seconds / runs["january"].seconds
            yield Goal("2020: its time over January's", ratio, "at most", 15, 1)
    if "short" in args.parts:
        content = json.loads((shared / "inputs/solver/roll-worse.json").read_text("utf-8"))
        cost = gd.roll(content, window=12, overlap=6, threads=1).result.front[0, 0]
        excess = 100 * (cost / ExactSolver(content).solve().value - 1)
        yield Goal("roll-worse.json: roll above HiGHS's optimum, %", excess, "at most", MOST_EXCESS)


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
        missed = print_goals("Rolling", goals(REFERENCE_DIR, args.out or Path(folder), args))
    sys.exit(1 if missed else 0)


if __name__ == "__main__":
    main()
