"""`gdmocde study`."""

from __future__ import annotations

import argparse

from ..errors import Fault, InputError
from ..study import Scenario, run_study
from ..study.scenario import BASE
from ..study.scenario_text import parse_scenario
from ..text import count
from . import arguments
from .console import DONE, NO_SCHEDULE, complain, progress_bar, say
from .interrupt import INTERRUPTED

RUNS_FAILED = 1
_MOST_FAILURES_SHOWN = 10
_OPTIONS = {
    name: arguments.SEARCH_OPTIONS[name]
    for name in ("points", "population", "generations", "time_limit")
} | {"threads": ("N", "of each run (default: 1)")}


def add_parser(subparsers: arguments.Subparsers) -> None:
    """Add the command."""
    summary = "compare methods, scenarios or carbon prices over cases and seeds"
    parser = arguments.add_command(subparsers, "study", run, summary)
    parser.usage = "%(prog)s CASE [CASE ...] [--out DIR] [options]"
    parser.epilog = "Repeat a command to do only the runs that are missing or changed."
    parser.add_argument("cases", nargs="+", metavar="CASE", help="bundled names or paths")
    arguments.add_out_folder(parser)
    parser.add_argument(
        "--methods",
        metavar="NAME,...",
        action="extend",
        type=lambda text: [name.strip() for name in text.split(",")],
        help="of default, paper and mode; the others are tested against the first",
    )
    parser.add_argument(
        "--seeds", metavar="N", type=arguments.number, help="how many (default: 10, or 1 for rolls)"
    )
    parser.add_argument(
        "--scenario",
        metavar="[NAME:]CHANGE,...",
        action="append",
        help="repeat it for each: base (the default), or changes such as load=1.05, inflow=0.8, "
        "wind=0.5, pv=2, fuel_price=1.2, fuel_price@GROUP=1.2, confidence=0.9, outage=G1 or "
        "outage=G1@5-10",
    )
    parser.add_argument(
        "--carbon-prices",
        metavar="X,...",
        action="extend",
        type=lambda text: [arguments.number(price.strip()) for price in text.split(",")],
        help="roll each case at each of these, and draw the curve; inf is the cleanest",
    )
    arguments.add_options(parser, "each run", _OPTIONS)
    arguments.add_options(parser, "windows, with --carbon-prices", arguments.WINDOW_OPTIONS)
    group = parser.add_argument_group("where to run")
    group.add_argument(
        "--workers", metavar="N", type=arguments.number, help="local processes (default: all cores)"
    )
    group.add_argument("--scheduler", metavar="ADDRESS", help="a Dask scheduler: tcp://HOST:PORT")


def _scenarios(texts: list[str]) -> list[Scenario]:
    scenarios: list[Scenario] = []
    faults: list[Fault] = []
    for text in texts:
        try:
            scenarios.append(parse_scenario(text))
        except InputError as error:
            faults += error.faults
    if faults:
        raise InputError(faults)
    return scenarios


def run(args: argparse.Namespace) -> int:
    """Run the study and print its tables."""
    try:
        with progress_bar("study") as move:
            study = run_study(
                args.cases,
                args.out,
                scenarios=_scenarios(args.scenario or [BASE]),
                methods=args.methods or ["default"],
                seeds=args.seeds,
                carbon_prices=args.carbon_prices,
                options=arguments.given_options(args, _OPTIONS | arguments.WINDOW_OPTIONS),
                workers=args.workers,
                scheduler=args.scheduler,
                progress=move and (lambda done, total: move(done / total, f"{done} of {total}")),
            )
    except KeyboardInterrupt:
        complain(f"interrupted; the finished runs are in {args.out}, and the same command resumes")
        return INTERRUPTED
    reused, failed = sum(run.reused for run in study.runs), study.failed
    new = len(study.runs) - reused - len(failed)
    tally = f"{count(len(study.runs), 'run')}: {new} new, {reused} reused, {len(failed)} failed."
    compared = "scenarios.csv, scenarios.png, " if study.comparison else ""
    compared += "curve.csv, curve.png, " if study.curve and study.table else ""
    say(study, "", f"{tally} See {compared}summary.md, summary.csv and runs.csv in {args.out}")
    for lost in failed[:_MOST_FAILURES_SHOWN]:
        complain(f"{lost.case}, {lost.scenario}, {lost.method}, seed {lost.seed}: {lost.error}")
    if failed:
        complain("runs.csv lists every failed run; the same command tries them again")
        return RUNS_FAILED
    return DONE if study.table else NO_SCHEDULE
