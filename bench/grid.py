"""Quality on networks, storage and fuels, and speed on the German grid against PyPSA and HiGHS.

    python bench/grid.py quality [NAME ...]
    python bench/grid.py speed [--weights 30] [--without pypsa] [--sample 6]

Both need GDMOCDE_REFERENCE_DIR, and `speed` the extra `peers`. Times are processor time on one
thread, and each side of `speed` runs in a process of its own.
"""

import argparse
import json
import logging
import resource
import subprocess
import sys
import time
import warnings
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

import gdmocde_cpp as gd
from common import (
    CHECKER,
    REFERENCE_DIR,
    Json,
    as_file,
    faults_of,
    print_machine,
    print_table,
    reference_file,
)

Array = NDArray[np.float64]

# Least costs of the DC model without angle limits: by PYPOWER, and for the last by MATPOWER.
MATPOWER = {
    "pglib_opf_case5_pjm": 17_479.897,
    "pglib_opf_case118_ieee": 93_132.679,
    "pglib_opf_case300_ieee": 517_585.535,
    "pglib_opf_case2000_goc": 943_643.970,
    "RTS_GMLC": 225_806.07,
}
OTHER_LOADS = (2400, 2500, 2600, 3000)
GRID_MW = 0.002  # Of the dynamic programme for fuels-10.
GERMANY = "scigrid-de"
PRIMAL_SIMPLEX = 4


def material(*parts: str) -> Path:
    """A path within the reference material."""
    if REFERENCE_DIR is None:
        sys.exit("set GDMOCDE_REFERENCE_DIR to the folder of the reference material")
    return REFERENCE_DIR.joinpath(*parts)


def least_cost_on_a_grid(case: Json, ceiling: float) -> float:
    """One period's least cost by dynamic programming, if that is below `ceiling`.

    At any price, a unit's cost less its earnings can exceed its own least by no more than the
    ceiling exceeds the Lagrangian bound. That leaves few outputs to try.
    """
    (load,) = case["load"]
    steps = [
        np.arange(round(unit["p_min"] / GRID_MW), round(unit["p_max"] / GRID_MW) + 1)
        for unit in case["thermal"]
    ]
    costs = [
        CHECKER.curve(unit, "cost", np.round(step * GRID_MW, 9))
        for unit, step in zip(case["thermal"], steps, strict=True)
    ]

    def net_costs(price: float) -> list[Array]:
        return [cost - price * GRID_MW * step for cost, step in zip(costs, steps, strict=True)]

    def bound(price: float) -> float:
        return float(price * load + sum(net.min() for net in net_costs(price)))

    price = max(np.linspace(0, 4 * ceiling / load, 400), key=bound)
    slack = ceiling - bound(price)
    first, best = 0, np.zeros(1)  # The least cost of each total, from `first` steps up.
    for step, cost, net in zip(steps, costs, net_costs(price), strict=True):
        kept = np.flatnonzero(net <= net.min() + slack)
        grown = np.full(len(best) + kept[-1] - kept[0], np.inf)
        for index in kept:
            window = grown[index - kept[0] :][: len(best)]
            np.minimum(window, best + cost[index], out=window)
        first, best = first + step[kept[0]], grown
    return float(best[round(load / GRID_MW) - first])


def systems() -> Iterator[tuple[str, Callable[[], gd.Case], Json | None]]:
    """Each case's name, a function that loads it, and its reference if it has one."""
    for name, cost in MATPOWER.items():
        path = material("data", "matpower", f"{name}.m")
        yield name, lambda path=path: gd.import_matpower(path)[0], _cost_only(cost)
    for name in ("rts-network", "fuels-10"):
        path = material("cases", "operations", f"{name}.json")
        yield name, lambda path=path: gd.load(path), reference_file("reference", name)
    fuels = reference_file("cases/operations", "fuels-10")
    for load in OTHER_LOADS:
        yield f"fuels-10 at {load} MW", lambda load=load: gd.load(fuels | {"load": [load]}), None
    yield GERMANY, import_germany, reference_file("reference", GERMANY)


def _cost_only(cost: float) -> Json:
    return {"weighted": [{"weights": [1, 0], "best": cost}]}


def import_germany() -> gd.Case:
    """PyPSA's example of the German grid."""
    return gd.import_pypsa(material("data", "pypsa", GERMANY))[0]


def quality_rows(names: list[str], seeds: int) -> Iterator[list[object]]:
    """The median excess of each case over its reference, with every schedule checked."""
    for name, load, reference in systems():
        if names and not any(name.startswith(wanted) for wanted in names):
            continue
        case, figures, faults = load(), [], 0
        for seed in range(seeds):
            start = time.process_time()
            result = gd.solve(case, seed=seed, threads=1)
            seconds = time.process_time() - start
            faults += len(faults_of(case.to_dict(), as_file(result)))
            if not result.schedules:
                figures.append([np.inf] * 4 + [seconds])
                continue
            cost = result.front[0, 0]
            reference = reference or _cost_only(least_cost_on_a_grid(case.to_dict(), 1.0001 * cost))
            score = CHECKER.score(result.front, reference)
            gaps = [np.inf if s.gap is None else 100 * s.gap for s in result.schedules]
            mean = score.get("mean_excess", np.nan)
            figures.append([cost, score["cost_excess"], mean, max(gaps), seconds])
        cost, excess, mean, gap, seconds = np.median(figures, axis=0)
        mean_text = "" if np.isnan(mean) else f"{mean:.5f}%"
        yield [
            name,
            f"{cost:,.3f}",
            f"{excess:.5f}%",
            mean_text,
            f"{gap:.2g}%",
            faults,
            f"{seconds:.2f}",
        ]


def weight_pairs(count: int) -> Array:
    """Weights on cost and emission, evenly spaced over the front, from cost alone."""
    reference = reference_file("reference", GERMANY)
    cost, emission = np.subtract(reference["nadir"], reference["ideal"])
    shares = np.linspace(0, 1, count)
    return np.column_stack([1 - shares, shares * cost / emission])


def pypsa_network() -> tuple[Any, Callable[[Array], None]]:
    """The network, and a function that makes its marginal costs a weighted sum."""
    import pypsa

    logging.disable(logging.WARNING)
    warnings.simplefilter("ignore")
    pypsa.options.general.allow_network_requests = False
    network = pypsa.Network(material("data", "pypsa", GERMANY))
    generators, storage = network.c.generators, network.c.storage_units
    fuel, wear = generators.static.marginal_cost.copy(), storage.static.marginal_cost.copy()
    co2 = generators.static.carrier.map(network.c.carriers.static.co2_emissions)
    co2 /= generators.static.efficiency

    def weigh(weights: Array) -> None:
        generators.static["marginal_cost"] = weights[0] * fuel + weights[1] * co2
        storage.static["marginal_cost"] = weights[0] * wear

    return network, weigh


def run_gdmocde(weights: Array) -> tuple[float, list[float]]:
    """The seconds of a front of as many points as weights, and its best value for each."""
    case = import_germany()
    start = time.process_time()
    result = gd.solve(case, points=len(weights), threads=1)
    return time.process_time() - start, (result.front @ weights.T).min(axis=0).tolist()


def run_pypsa(weights: Array) -> tuple[float, list[float]]:
    """PyPSA as its users call it, through its direct interface to HiGHS."""
    network, weigh = pypsa_network()
    start, values = time.process_time(), []
    for pair in weights:
        weigh(pair)
        _, condition = network.optimize(io_api="direct", log_to_console=False, threads=1)
        if condition != "optimal":
            sys.exit(f"PyPSA ended with {condition}")
        values.append(network.objective)
    return time.process_time() - start, values


def run_highs(weights: Array) -> tuple[float, list[float]]:
    """PyPSA's linear programme, built once and untimed; each weight starts from the last basis."""
    import highspy

    network, weigh = pypsa_network()
    objectives = []
    for pair in np.eye(2):
        weigh(pair)
        highs = network.optimize.create_model().to_highspy()
        objectives.append(np.array(highs.getLp().col_cost_))
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("threads", 1)
    start, values = time.process_time(), []
    for costs in weights @ objectives:
        highs.changeColsCost(len(costs), np.arange(len(costs)), costs)
        highs.run()
        if highs.getModelStatus() != highspy.HighsModelStatus.kOptimal:
            sys.exit(f"HiGHS ended with {highs.getModelStatus()}")
        values.append(highs.getInfo().objective_function_value)
        # New costs leave the basis feasible. From there the dual method, its default, can stall.
        highs.setOptionValue("simplex_strategy", PRIMAL_SIMPLEX)
    return time.process_time() - start, values


SIDES = {"gdmocde": run_gdmocde, "highs": run_highs, "pypsa": run_pypsa}
TITLES = {"gdmocde": "gdmocde", "highs": "HiGHS from the last basis", "pypsa": "PyPSA with HiGHS"}


def speed_rows(count: int, without: list[str], sample: int) -> Iterator[list[object]]:
    """Each side's time and memory, and how far our front lies above its values."""
    runs = {}
    for side in (side for side in SIDES if side == "gdmocde" or side not in without):
        # PyPSA starts each weight afresh, so some of the weights tell the time of all.
        solved = min(sample or count, count) if side == "pypsa" else count
        picks = np.linspace(0, count - 1, solved).round().astype(int)
        command = [sys.executable, __file__, "side", side, str(count), *map(str, picks)]
        output = subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout
        run = runs[side] = json.loads(output.splitlines()[-1])
        run["seconds"] *= count / solved
        ours = runs["gdmocde"]
        excess = 100 * (np.array(ours["values"])[picks] / run["values"] - 1)
        yield [
            TITLES[side] + f", scaled from {solved} weights" * (solved < count),
            f"{run['seconds']:.1f}",
            f"{run['seconds'] / ours['seconds']:.2f}",
            f"{run['megabytes']:,.0f}",
            "" if run is ours else f"{excess.mean():.4f}%, {excess.max():.4f}%",
        ]


def main() -> None:
    """Print the table that is asked for."""
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    commands = parser.add_subparsers(dest="command", required=True, metavar="{quality,speed}")
    quality = commands.add_parser("quality")
    quality.add_argument("names", nargs="*", help="beginnings of names (default: all)")
    quality.add_argument("--seeds", type=int, default=5)
    speed = commands.add_parser("speed")
    speed.add_argument("--weights", type=int, default=30)
    speed.add_argument("--without", nargs="*", choices=["highs", "pypsa"], default=[])
    speed.add_argument("--sample", type=int, default=0, help="time PyPSA on so many weights only")
    side = commands.add_parser("side")
    side.add_argument("name", choices=SIDES)
    side.add_argument("weights", type=int)
    side.add_argument("picks", type=int, nargs="+")
    args = parser.parse_args()
    material()
    if args.command == "side":
        seconds, values = SIDES[args.name](weight_pairs(args.weights)[args.picks])
        megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
        print(json.dumps({"seconds": seconds, "values": values, "megabytes": megabytes}))
        return
    print_machine()
    if args.command == "quality":
        header = ["Case", "Least cost", "Excess", "Mean excess", "Widest gap", "Faults", "Seconds"]
        title = f"Grids, median of {args.seeds} seeds"
        print_table(title, header, quality_rows(args.names, args.seeds))
    else:
        header = ["Solver", "Seconds", "Times ours", "Peak MB", "Our excess: mean, worst"]
        title = f"{GERMANY}, {args.weights} points or weights"
        print_table(title, header, speed_rows(args.weights, args.without, args.sample))


if __name__ == "__main__":
    main()
