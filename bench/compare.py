"""Compare gdmocde with Ipopt and pymoo on the paper's five systems, in one run.

Prints Markdown tables, draws quality against time, and exits with 1 if a target is missed.
The peers come with the `bench` extra. Excess is measured against the best known values when
GDMOCDE_REFERENCE_DIR is set, and else against the best found in this run.
"""

import argparse
import sys
from collections.abc import Iterator
from pathlib import Path

import numpy as np

import gdmocde_cpp as gd
from common import REFERENCE_DIR, Json, print_machine, print_table, read_case
from goals import Goal, excess_goals, print_goals
from peer_ipopt import run_ipopt
from peer_pymoo import run_pymoo
from published import PAPER_CASES, SETTINGS, points_for
from quality_plot import draw_quality
from runs import Run, checked, checked_peer, reference_for, run_seeds, score, summarise

# The parts of the default method that the option `without` can leave out.
PARTS = [
    *("seeding", "polish", "exchange", "reallocation", "splice", "blend"),
    *("gradient", "lrs", "evolution"),
]

COLUMNS = {
    "seconds": ("Seconds", ".3f"),
    "min_cost": ("Least cost", ",.0f"),
    "min_emission": ("Least emission", ",.0f"),
    "cost_excess": ("Cost excess, %", ".4f"),
    "mean_excess": ("Mean excess, %", ".4f"),
    "emission_excess": ("Emission excess, %", ".4f"),
    "hypervolume": ("Hypervolume", ".4f"),
    "paper_points_not_dominated": ("Paper's points not dominated", ".0f"),
    "gap": ("Proven gap, %", ".3f"),
}


def run_solvers(name: str, args: argparse.Namespace) -> dict[str, list[Run]]:
    """Every solver's runs on one case. The evolutionary baselines get the paper's budget."""
    case, default = read_case(name), {"points": points_for(name)}
    budget = SETTINGS[name] | ({"generations": args.generations} if args.generations else {})
    runs = {
        "default": run_seeds(case, args.seeds, default),
        "default, one thread": run_seeds(case, args.seeds, default | {"threads": 1}),
        "Ipopt": [
            checked_peer(case, run_ipopt(case, default["points"]))
            for _ in range(1 if name == "paper-2" else args.seeds)
        ],
        "paper": run_seeds(case, args.seeds, budget | {"method": "paper"}),
        "mode": run_seeds(case, args.seeds, budget | {"method": "mode"}),
        "pymoo": [
            checked_peer(case, run_pymoo(case, budget["population"], budget["generations"], seed))
            for seed in range(args.pymoo_seeds)
        ],
    }
    # Our methods plan their steps for the whole run, so each point of a curve is a run of its own.
    for method in ("default", "paper", "mode"):
        first = runs[method][0]
        for share in (1 / 16, 1 / 4, 1 / 2):
            shorter = {"time_limit": share * first.seconds}
            if method != "default":
                shorter = budget | {"generations": max(20, int(share * budget["generations"]))}
            result = gd.solve(case, method=method, **(default | shorter))
            if result.schedules:
                first.trace.append((result.seconds, checked(case, result).front))
        first.trace.append((first.seconds, first.front))
    return runs


def run_ablation(name: str, args: argparse.Namespace) -> dict[str, list[Run]]:
    """The default method with one part, or one comma-separated group of parts, left out."""
    case, points = read_case(name), points_for(name)
    return {
        f"without {part}": run_seeds(
            case, args.seeds, {"points": points, "without": part.split(",")}
        )
        for part in args.without
    }


def print_runs(title: str, runs: dict[str, list[Run]], reference: Json) -> None:
    """A row of medians for each solver."""
    figures = {solver: summarise(group, reference) for solver, group in runs.items() if group}
    shown = [key for key in COLUMNS if key in figures["default"]]
    rows = [
        [solver, len(runs[solver])]
        + [format(row[key], COLUMNS[key][1]) if np.isfinite(row[key]) else "" for key in shown]
        for solver, row in figures.items()
    ]
    print_table(title, ["Solver", "Runs", *(COLUMNS[key][0] for key in shown)], rows)


def goals(runs: dict[str, dict[str, list[Run]]], references: dict[str, Json]) -> Iterator[Goal]:
    """The default method's targets. Ipopt is credited with its best known hypervolume."""
    ours = {name: summarise(runs[name]["default"], references[name]) for name in runs}
    for name, figures in ours.items():
        ipopt = summarise(runs[name]["Ipopt"], references[name])
        yield from excess_goals(name, figures)
        if (count := figures.get("paper_points_not_dominated")) is not None:
            yield Goal(f"{name}: paper's points not dominated", count, "at most", 0, 0)
        volume = max(ipopt["hypervolume"], references[name].get("ipopt", ipopt)["hypervolume"])
        yield Goal(
            f"{name}: hypervolume, against Ipopt's", figures["hypervolume"], "above", volume, 5
        )
        most = 0.65 if name in ("paper-4", "paper-5") else 0.15
        yield Goal(f"{name}: proven gap, %", figures["gap"], "at most", most)
        alone = summarise(runs[name]["default, one thread"], references[name])
        ratio = alone["seconds"] / ipopt["seconds"]
        yield Goal(f"{name}: time over Ipopt's, one thread each", ratio, "at most", 0.2)
        if name == "paper-2" and "paper-1" in ours:
            ratio = figures["seconds"] / ours["paper-1"]["seconds"]
            yield Goal(f"{name}: time over paper-1's", ratio, "at most", 4)


def main() -> int:
    """Run everything, a case at a time."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--cases", nargs="+", choices=PAPER_CASES, default=PAPER_CASES)
    parser.add_argument("--seeds", type=int, default=5)
    parser.add_argument("--pymoo-seeds", type=int, default=1, help="it is slow (default 1)")
    parser.add_argument("--generations", type=int, help="shorten paper, mode and pymoo")
    parser.add_argument("--without", nargs="*", default=PARTS, metavar="PART[,PART]")
    parser.add_argument("--picture", type=Path, default=Path("out/quality-against-time.png"))
    args = parser.parse_args()
    print_machine()
    print("Figures are medians. Ipopt and pymoo use one thread. Excess is over the best", end=" ")
    print("known values." if REFERENCE_DIR else "values of this run.")

    runs, references, curves = {}, {}, {}
    for name in args.cases:
        solvers, ablation = run_solvers(name, args), run_ablation(name, args)
        everything = [run for group in (solvers | ablation).values() for run in group]
        runs[name], references[name] = solvers, reference_for(name, everything)
        print_runs(name, solvers, references[name])
        building = solvers["Ipopt"][0].setup_seconds
        print(f"\nIpopt's time leaves out {building:.2f} s of building its derivatives.")
        if ablation:
            whole = {"default": solvers["default"]}
            print_runs(f"{name}: ablation", whole | ablation, references[name])
        curves[name] = {
            solver: [(t, score(front, references[name])["mean_excess"]) for t, front in run.trace]
            for solver, group in solvers.items()
            for run in group[:1]
            if run.trace
        }
    missed = print_goals("Targets", goals(runs, references))
    draw_quality(curves, args.picture)
    print(f"\nQuality against time: {args.picture}")
    return int(missed > 0)


if __name__ == "__main__":
    sys.exit(main())
