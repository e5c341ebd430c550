"""Unit commitment: quality, speed against HiGHS, scaling, the ablation, and cost against time.

    python bench/commitment.py quality [NAME ...] [--seeds 5]
    python bench/commitment.py speed [NAME ...] [--record DIR] [--picture FILE]
    python bench/commitment.py days [NAME ...] [--seeds 5] [--record DIR]
    python bench/commitment.py scaling [NAME ...]
    python bench/commitment.py ablation [NAME ...] [--seeds 5]

All need GDMOCDE_REFERENCE_DIR. Times are processor time on one thread. HiGHS takes many minutes, so
`--record` keeps its runs in a folder and reads them from there the next time.
"""

import argparse
import json
import resource
import sys
import tempfile
import time
from collections.abc import Iterator, Sequence
from pathlib import Path
from statistics import median
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter

import gdmocde_cpp as gd
from common import (
    REFERENCE_DIR,
    Json,
    as_file,
    faults_of,
    print_machine,
    print_table,
    reference_file,
)
from peer_highs import ExactSolver, run_front
from rts_days import OTHER_DAYS, rebuild_day

Row = list[object]

# Each file of pglib-uc, with the name of its reference.
PGLIB = {
    "rts_gmlc-2020-07-06": "uc-rts-07-06",
    "rts_gmlc-2020-01-27": "rts_gmlc-2020-01-27",
    "ca-2014-09-01_reserves_3": "ca-2014-09-01_reserves_3",
    "ferc-2015-01-01_hw": "ferc-2015-01-01_hw",
}
# Each front, with the gap at which HiGHS stops.
FRONTS = {"rts-commit": 1e-3, "rts-full": 2e-3}
LARGE = (*PGLIB, "rts-full", "scigrid-de")
MOVES = ("commitment_crossover", "commitment_mutation", "commitment_windows")
PEER_ALLOWANCE = 10  # HiGHS gets this many times our time.
PEER_GAP = 1e-4
POINTS = 30


def read_case(name: str) -> Json:
    """A case of the reference folder, or a converted file of pglib-uc or PyPSA."""
    case = reference_file("cases/operations", name) or reference_file("cases", name)
    if case is not None:
        return case
    if REFERENCE_DIR is None:
        sys.exit("set GDMOCDE_REFERENCE_DIR to the reference folder")
    if (network := REFERENCE_DIR / "data/pypsa" / name).is_dir():
        return gd.import_pypsa(network)[0].to_dict()
    with tempfile.TemporaryDirectory() as folder:
        path = REFERENCE_DIR / "data/pglib-uc" / f"{name}.json"
        if name in OTHER_DAYS:
            path = Path(folder, path.name)
            path.write_text(json.dumps(rebuild_day(REFERENCE_DIR / "data", name)), "utf-8")
        return gd.import_pglib_uc(path)[0].to_dict()


def marks(name: str) -> list[Json]:
    """The best known value for each of the reference's weights."""
    weighted: list[Json] = (reference_file("reference", PGLIB.get(name, name)) or {})["weighted"]
    return weighted


def timed(case: Json, **options: Any) -> tuple[gd.Result, float]:
    """Solve on one thread, and check the result."""
    system = gd.Case.from_dict(case)
    start = time.process_time()
    result = gd.solve(system, threads=1, **options)
    seconds = time.process_time() - start
    if faults := faults_of(case, as_file(result)):
        sys.exit(f"{case.get('name')}: {faults[0]}")
    return result, seconds


def measure(name: str, seeds: int, **options: Any) -> Row:
    """Medians of the excess at least cost, in the mean and at least emission; gap; seconds."""
    case, runs = read_case(name), []
    for seed in range(seeds):
        result, seconds = timed(case, seed=seed, **options)
        excess = [100 * ((result.front @ m["weights"]).min() / m["best"] - 1) for m in marks(name)]
        gap = 100 * max(schedule.gap or 0 for schedule in result.schedules)
        runs.append([excess[0], np.mean(excess), excess[-1], gap, seconds])
    *percents, seconds = (median(column) for column in zip(*runs, strict=True))
    cells: Row = [f"{value:.4f}" for value in percents]
    if len(marks(name)) == 1:
        cells[1:3] = ["", ""]
    return [*cells, f"{seconds:.2f}"]


def peer_runs(name: str, seconds: float, folder: Path | None) -> list[Json]:
    """HiGHS on a front, or for `seconds` on a single objective."""
    path = folder / f"highs-{name}.json" if folder else None
    if path and path.exists():
        recorded: list[Json] = json.loads(path.read_text("utf-8"))
        if name in FRONTS or recorded[0]["seconds"] >= seconds or recorded[0]["finished"]:
            return recorded
    case = read_case(name)
    if name in FRONTS:
        found = list(run_front(case, POINTS, FRONTS[name]))
    else:
        found = [ExactSolver(case).solve((1, 0), gap=PEER_GAP, seconds=seconds)]
    runs = [
        {
            "seconds": run.seconds,
            "incumbents": run.incumbents,
            "finished": run.value - run.bound <= PEER_GAP * abs(run.bound),
        }
        for run in found
    ]
    if path:
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(json.dumps(runs), "utf-8")
    return runs


def own_incumbents(case: Json) -> list[tuple[float, float]]:
    """(processor seconds, cost) each time that the search reports a lower cost."""
    start = time.process_time()
    found: list[tuple[float, float]] = []

    def note(progress: Any) -> None:
        if progress.min_cost < (found[-1][1] if found else np.inf):
            found.append((time.process_time() - start, progress.min_cost))

    result = gd.solve(gd.Case.from_dict(case), threads=1, progress=note)
    return [*found, (time.process_time() - start, result.schedules[0].cost)]


def speed(names: Sequence[str], folder: Path | None, picture: Path | None) -> None:
    """Print both comparisons with HiGHS, and draw the first."""
    rows: list[Row] = []
    curves = {}
    for name in (name for name in names if name in PGLIB):
        ours, best = own_incumbents(read_case(name)), marks(name)[0]["best"]
        seconds, cost = ours[-1]
        run = peer_runs(name, PEER_ALLOWANCE * seconds, folder)[0]
        theirs = [(at, value) for at, value in run["incumbents"]]
        in_time = [value for at, value in theirs if at <= PEER_ALLOWANCE * seconds]
        reached = [f"{at:.0f}" for at, value in theirs if value <= cost]
        rows.append(
            [
                name,
                f"{seconds:.1f}",
                f"{100 * (cost / best - 1):.3f}",
                f"{100 * (min(in_time) / best - 1):.3f}" if in_time else "no schedule",
                reached[0] if reached else f"over {run['seconds']:.0f}",
            ]
        )
        theirs += [(run["seconds"], value) for _, value in theirs[-1:]]
        curves[name] = [
            [(at, 100 * (value / best - 1)) for at, value in side] for side in (ours, theirs)
        ]
    header = ["Case", "Seconds", "Excess, %", "HiGHS in ten times that", "HiGHS to our cost, s"]
    print_table("Least cost against HiGHS", header, rows)
    if picture and curves:
        draw(curves, picture)

    rows = []
    for name in (name for name in names if name in FRONTS):
        seconds, runs = timed(read_case(name))[1], peer_runs(name, np.inf, folder)
        peer = sum(run["seconds"] for run in runs)
        rows.append([name, f"{seconds:.1f}", len(runs), f"{peer:.0f}", f"{peer / seconds:.0f}"])
    header = ["Case", "Seconds", "HiGHS's weights", "HiGHS, s", "Ratio"]
    print_table(f"Fronts of {POINTS} points against HiGHS", header, rows)


def other_days(names: Sequence[str], seeds: int, folder: Path | None) -> Iterator[Row]:
    """Days with no published value at hand: our gap, and how far HiGHS is above our cost."""
    for name in names:
        case = read_case(name)
        runs = [timed(case, seed=seed) for seed in range(seeds)]
        cost, gap, seconds = np.median([(r.front[0, 0], r.schedules[0].gap, s) for r, s in runs], 0)
        allowed = PEER_ALLOWANCE * seconds
        theirs = peer_runs(name, allowed, folder)[0]["incumbents"]
        in_time = [value for at, value in theirs if at <= allowed]
        above = f"{100 * (min(in_time) / cost - 1):.3f}" if in_time else "no schedule"
        yield [name, f"{cost:,.0f}", f"{100 * gap:.3f}", f"{seconds:.1f}", above]


def draw(curves: dict[str, list[list[tuple[float, float]]]], path: Path) -> None:
    """A panel a case: each solver's best cost so far."""
    figure = Figure(figsize=(3.3 * len(curves), 3.4), layout="constrained")
    panels = figure.subplots(1, len(curves), squeeze=False, sharex=True, sharey=True)[0]
    for panel, (name, sides) in zip(panels, curves.items(), strict=True):
        for points, label, colour in zip(
            sides, ("gdmocde", "HiGHS"), ("#0072b2", "#d55e00"), strict=True
        ):
            seconds, excess = np.reshape(points, (-1, 2)).T
            panel.step(seconds, excess, ".-", where="post", color=colour, label=label)
            if not points:
                note = f"{label} found no schedule"
                panel.text(0.5, 0.9, note, color=colour, ha="center", transform=panel.transAxes)
        panel.set_yscale("symlog", linthresh=0.01, linscale=0.5)
        panel.set(title=name, xscale="log", xlabel="Processor seconds")
        panel.grid(color="0.9")
        for axis in (panel.xaxis, panel.yaxis):
            axis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
    panels[0].set(ylabel="Cost over the best known, %", ylim=(0, None))
    panels[0].legend(frameon=False, loc="lower right")
    figure.savefig(path, dpi=130)


def enlarged(case: Json, copies: int, repeats: int) -> Json:
    """Copies of each plant, each a little dearer, over repeats of the horizon."""
    periods = len(case["load"])

    def plant(record: Json, copy: int) -> Json:
        longer = {
            field: value * repeats
            for field, value in record.items()
            if isinstance(value, list) and len(value) == periods
        }
        if "cost_points" in record:
            longer["cost_points"] = [[p, c * (1 + 0.002 * copy)] for p, c in record["cost_points"]]
        return record | longer | {"name": f"{record['name']}-{copy}"}

    series = {k: [copies * x for x in case[k]] * repeats for k in ("load", "reserve") if k in case}
    plants = {
        kind: [plant(record, copy) for copy in range(copies) for record in case[kind]]
        for kind in ("thermal", "renewable")
        if kind in case
    }
    return case | series | plants


def scaling(names: Sequence[str]) -> Iterator[Row]:
    """The least cost with ten times the units, and with ten times the hours."""
    for name in names:
        case, base = read_case(name), 0.0
        for copies, repeats in ((1, 1), (10, 1), (1, 10)):
            larger = enlarged(case, copies, repeats)
            result, seconds = timed(larger, points=1)
            base = base or seconds
            gap = 100 * (result.schedules[0].gap or 0)
            sizes = [len(larger["thermal"]), len(larger["load"])]
            yield [name, *sizes, f"{seconds:.2f}", f"{seconds / base:.1f}", f"{gap:.3f}"]


def main() -> None:
    """Run one part."""
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("part", choices=["quality", "speed", "days", "scaling", "ablation"])
    parser.add_argument("names", nargs="*", help="cases (default: all that suit the part)")
    parser.add_argument("--seeds", type=int, default=5)
    parser.add_argument("--record", type=Path, help="a folder for the runs of HiGHS")
    parser.add_argument("--picture", type=Path, help="a file for cost against time")
    args = parser.parse_args()
    print_machine()
    figures = ["Cost excess, %", "Mean", "Emission", "Worst proven gap, %", "Seconds"]
    if args.part == "quality":
        names = args.names or ["commit-10", *PGLIB, *FRONTS]
        print_table("Quality", ["Case", *figures], ([n, *measure(n, args.seeds)] for n in names))
        print(f"\nPeak memory: {resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024:.0f} MB")
    elif args.part == "speed":
        speed(args.names or [*PGLIB, *FRONTS], args.record, args.picture)
    elif args.part == "days":
        header = ["Case", "Cost", "Proven gap, %", "Seconds", "HiGHS in ten times that, % above"]
        rows = other_days(args.names or OTHER_DAYS, args.seeds, args.record)
        print_table("The other days of rts_gmlc", header, rows)
    elif args.part == "scaling":
        header = ["Case", "Units", "Periods", "Seconds", "Ratio", "Proven gap, %"]
        print_table("Scaling", header, scaling(args.names or list(PGLIB)))
    else:
        rows = (
            [name, ", ".join(without) or "nothing", *measure(name, args.seeds, without=without)]
            for name in args.names or ["rts-commit", "rts_gmlc-2020-01-27"]
            for without in [(), *((move,) for move in MOVES)]
        )
        print_table("Ablation", ["Case", "Without", *figures], rows)


if __name__ == "__main__":
    main()
