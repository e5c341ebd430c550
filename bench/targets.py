"""The default method's targets beyond the comparison with its peers, each beside its figure.

Needs GDMOCDE_REFERENCE_DIR. Runs every section unless some are named, and exits with 1 if a target
is missed. Figures are medians over the seeds unless a line says otherwise.
"""

import argparse
import sys
import time
from collections.abc import Iterator
from datetime import date
from functools import cache

import numpy as np

import gdmocde_cpp as gd
from common import REFERENCE_DIR, Json, as_file, faults_of, print_machine, read_case
from gdmocde_cpp import import_rts_gmlc
from goals import Goal, excess_goals, print_goals
from published import PAPER_CASES, points_for
from runs import checked, peak_megabytes, reference_for, run_seeds, score, summarise

Goals = Iterator[Goal]


@cache
def figures(name: str, seeds: int) -> dict[str, float]:
    """The medians of a reference case at default options."""
    runs = run_seeds(read_case(name), seeds, {"points": points_for(name)})
    return summarise(runs, reference_for(name, runs))


def against_paper_1(name: str, seeds: int, most: float) -> Goals:
    """A case's time, and its ratio to the time of paper-1."""
    seconds = figures(name, seeds)["seconds"]
    yield Goal(f"{name}: seconds", seconds)
    ratio = seconds / figures("paper-1", seeds)["seconds"]
    yield Goal(f"{name}: time over paper-1's", ratio, "at most", most, 2)


def against_a_day(label: str, case: Json, day: str, seeds: int, most: float) -> Goals:
    """The time, gap and memory of a longer horizon of the same system. The two take turns."""
    rows = []
    for seed in range(seeds):
        short, long = (gd.solve(content, seed=seed) for content in (read_case(day), case))
        rows.append([long.seconds, long.seconds / short.seconds, checked(case, long).gap])
    seconds, ratio, gap = np.median(rows, axis=0)
    yield Goal(f"{label}: seconds", seconds)
    yield Goal(f"{label}: time over the day's", ratio, "at most", most, 2)
    yield Goal(f"{label}: proven gap, %", gap)
    yield Goal(f"{label}: peak memory, MB", peak_megabytes(case, {}), "below", 1000, 0)


def worst_seed(seeds: int = 20) -> Goals:
    """The worst seed stays within three times the median's allowance."""
    for name in PAPER_CASES:
        runs = run_seeds(read_case(name), seeds, {"points": points_for(name)})
        yield from excess_goals(name, summarise(runs, reference_for(name, runs), np.max), 3)


def long_runs(seeds: int = 5) -> Goals:
    """With a time limit of 30 s, the least cost beats the best known, and the bounds tighten."""
    for name in PAPER_CASES:
        runs = run_seeds(read_case(name), seeds, {"time_limit": 30})
        reference = reference_for(name, runs)
        row, best = summarise(runs, reference), reference["weighted"][0]["best"]
        yield Goal(f"{name}: least cost", row["min_cost"], "below", best, 2)
        most = 0.3 if name in ("paper-4", "paper-5") else 0.1
        yield Goal(f"{name}: proven gap, %", row["gap"], "at most", most)


def gaps(seeds: int = 5) -> Goals:
    """The proven gap at the least cost, where ramps meet valve points."""
    targets = {"paper-1": 0.15, "paper-2": 0.15, "paper-3": 0.15, "dynamic-10": 0.25}
    for name, most in (targets | {"wet-quarter-hour": 2}).items():
        yield Goal(f"{name}: proven gap, %", figures(name, seeds)["gap"], "at most", most)


def known_optima(seeds: int = 5) -> Goals:
    """Standard test systems, and a wet day in quarter hours."""
    for name, kind, relation, target in (
        ("valve-13", "cost", "at most", 0.001),
        ("zones-15", "cost", "at most", 0.001),
        ("dynamic-10", "cost", "at most", 0),
        ("wet-quarter-hour", "cost", "below", 0),
        ("wet-quarter-hour", "mean", "below", 0),
    ):
        row = figures(name, seeds)
        if kind == "cost":
            yield Goal(f"{name}: seconds", row["seconds"])
            yield Goal(f"{name}: least cost", row["min_cost"], digits=2)
        yield Goal(f"{name}: {kind} excess, %", row[f"{kind}_excess"], relation, target, 5)


def fleet(seeds: int = 5) -> Goals:
    """A hundred units, for a day and for a week."""
    excess = figures("fleet-100", seeds)["cost_excess"]
    yield Goal("fleet-100: least cost above the bound, %", excess, "at most", 0.3)
    yield from against_paper_1("fleet-100", seeds, 20)
    week = read_case("fleet-100")
    week["load"] *= 7
    yield from against_a_day("a week of it", week, "fleet-100", seeds, 10)


def rts(seeds: int = 5) -> Goals:
    """The RTS-GMLC system, for a day and for 14 days."""
    name = "rts-2020-07-06"
    row = figures(name, seeds)
    yield Goal(f"{name}: least cost", row["min_cost"], digits=0)
    for kind in ("cost", "mean"):
        yield Goal(f"{name}: {kind} excess, %", row[f"{kind}_excess"], "at most", 0.01, 5)
    yield from against_paper_1(name, seeds, 5)
    yield from against_a_day("14 days", rts_days(14), name, seeds, 20)


def rts_days(days: int) -> Json:
    """The published fortnight of RTS-GMLC, repeated."""
    data = REFERENCE_DIR / "data" / "rts-gmlc"
    commitment = data / "PLEXOS_DA_solution_commitment.csv"
    fortnight, _ = import_rts_gmlc(data / "RTS_Data", date(2020, 7, 5), 14, commitment)
    case = fortnight.to_dict()
    periods = len(case["load"])
    for record in (case, *case["thermal"], *case["renewable"]):
        for field, value in record.items():
            if isinstance(value, list) and len(value) == periods:
                record[field] = np.resize(value, 24 * days).tolist()
    return case


def growth(seeds: int = 1) -> Goals:
    """Time and memory grow in proportion to the horizon, and a year fits in 2 GB."""
    seconds, memory = {}, {}
    for days in (14, 140):
        case = rts_days(days)
        runs = (gd.solve(case, seed=seed, threads=1) for seed in range(seeds))
        seconds[days] = np.median([run.seconds for run in runs])
        memory[days] = peak_megabytes(case, {})
        yield Goal(f"{days} days: peak memory, MB", memory[days], digits=0)
    yield Goal("140 days: time over 14 days'", seconds[140] / seconds[14], "at most", 15, 1)
    yield Goal("140 days: memory over 14 days'", memory[140] / memory[14], "at most", 10, 1)
    yield Goal("a year: peak memory, MB", peak_megabytes(rts_days(365), {}), "below", 2000, 0)


def checker(seeds: int = 10) -> Goals:
    """The independent checker finds no fault on any reference case."""
    for path in sorted((REFERENCE_DIR / "cases").glob("*.json")):
        case = read_case(path.stem)
        results = (as_file(gd.solve(case, seed=seed)) for seed in range(seeds))
        count = sum(len(faults_of(case, result)) for result in results)
        yield Goal(f"{path.stem}: faults over {seeds} seeds", count, "at most", 0, 0)


def overrun(seeds: int = 2) -> Goals:
    """A time limit is used, and overrun by at most 10% or 0.1 s. The whole call is timed."""
    for name in (
        "valve-13",
        "paper-2",
        "paper-5",
        "wet-quarter-hour",
        "fleet-100",
        "rts-2020-07-06",
    ):
        case = gd.load(read_case(name))
        for limit in (0.05, 0.5, 2):
            times = []
            for seed in range(seeds):
                begun = time.perf_counter()
                gd.solve(case, seed=seed, time_limit=limit)
                times.append(time.perf_counter() - begun)
            most = limit + max(0.1, 0.1 * limit)
            yield Goal(f"{name}, {limit} s: longest run", max(times), "at most", most)
        yield Goal(f"{name}, {limit} s: shortest run", min(times), "at least", 0.9 * limit)


def warm_start(seeds: int = 21) -> Goals:
    """After a 2% change of load on paper-5, a third of the cold run's time reaches its quality."""
    before = read_case("paper-5")
    for factor in (1.02, 0.98):
        after = before | {"load": [factor * value for value in before["load"]]}
        rows = []
        for seed in range(seeds):
            options = {"seed": seed, "points": points_for("paper-5")}
            earlier = gd.solve(before, **options)
            cold = checked(after, gd.solve(after, **options))
            # A run overshoots its limit a little, so it is given less than the third it may take.
            options["time_limit"] = 0.3 * cold.seconds
            warm = checked(after, gd.solve(after, warm_start=earlier, **options))
            hurried = checked(after, gd.solve(after, **options))
            reference = reference_for("the cold run", [cold])
            scores = [score(run.front, reference) for run in (warm, hurried)]
            excesses = [s[f"{kind}_excess"] for s in scores for kind in ("mean", "cost")]
            rows.append([warm.seconds / cold.seconds, *excesses])
        share, mean, cost, hurried_mean, hurried_cost = np.median(rows, axis=0)
        label = f"load {factor - 1:+.0%}"
        yield Goal(f"{label}, warm: time over the cold run's", share, "at most", 1 / 3)
        yield Goal(f"{label}, warm: mean excess over the cold run, %", mean, "at most", 0.02, 5)
        yield Goal(f"{label}, warm: cost excess over the cold run, %", cost, "at most", 0.02, 5)
        yield Goal(f"{label}, cold in that time: mean excess, %", hurried_mean, digits=5)
        yield Goal(f"{label}, cold in that time: cost excess, %", hurried_cost, digits=5)


SECTIONS = (
    worst_seed,
    gaps,
    long_runs,
    known_optima,
    fleet,
    rts,
    growth,
    checker,
    overrun,
    warm_start,
)


def main() -> int:
    """Run the chosen sections."""
    parser = argparse.ArgumentParser(description=__doc__)
    for section in SECTIONS:
        flag, text = "--" + section.__name__.replace("_", "-"), section.__doc__.replace("%", "%%")
        parser.add_argument(flag, dest="sections", action="append_const", const=section, help=text)
    parser.add_argument("--seeds", type=int, help="instead of each section's own number")
    args = parser.parse_args()
    if not REFERENCE_DIR:
        parser.error("set GDMOCDE_REFERENCE_DIR to the folder of reference cases and values")
    print_machine()
    missed = sum(
        print_goals(section.__doc__.rstrip("."), section(args.seeds) if args.seeds else section())
        for section in args.sections or SECTIONS
    )
    print(f"\nTargets missed: {missed}.")
    return int(missed > 0)


if __name__ == "__main__":
    sys.exit(main())
