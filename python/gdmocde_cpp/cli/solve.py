"""`gdmocde solve`."""

from __future__ import annotations

import argparse
from contextlib import nullcontext

from .. import solver
from ..search.options import load_for
from ..text import amount
from . import arguments
from .console import DONE, NO_SCHEDULE, complain, progress_bar, say
from .interrupt import INTERRUPTED
from .saving import check_writable, save

_GOALS = {
    "carbon_price": ("X", "the best when a unit of emission costs X"),
    "max_emission": ("X", "the cheapest that emits at most X"),
    "max_cost": ("X", "the cleanest that costs at most X"),
}
_PAPER_OPTIONS = {
    "mutation": ("gradient|secant", "equations 16-17, or 18-19 as printed"),
    "eta0": ("X", "first step of the gradient mutation"),
    "eta_power": ("X", "exponent of that step's decay"),
    "differential_weight": ("X", "F of the differential mutation"),
    "crossover_rate": ("X", "chance that a variable comes from the mutant"),
    "priority": ("X", "share of their range at which renewables start"),
    "lrs_scale": ("X", "first radius of the local random search"),
    "lrs_shrink": ("X", "how fast that radius shrinks"),
    "lrs_steps": ("N", "steps of each local random search"),
    "lrs_points": ("N", "trials in each step"),
    "coarse_steps": ("N", "rounds of repair that spread an error"),
    "fine_steps": ("N", "rounds of repair that give the rest to one variable"),
    "tolerance": ("X", "violation that selection accepts; results always hold to 1e-6"),
}


def add_parser(subparsers: arguments.Subparsers) -> None:
    """Add the command."""
    parser = arguments.add_command(subparsers, "solve", run, "find a case's cost-emission front")
    parser.usage = "%(prog)s CASE [--out DIR] [options]"
    arguments.add_case(parser)
    arguments.add_out_folder(parser)
    arguments.add_no_picture(parser)
    parser.add_argument(
        "--warm-start", metavar="RESULT", type=arguments.path, help="start from an earlier result"
    )
    parser.add_argument(
        "--verbose",
        action="store_true",
        help="print the solver's log on standard error, in place of the progress bar",
    )
    arguments.add_options(parser, "search", arguments.SEARCH_OPTIONS)
    arguments.add_options(parser, "one schedule in place of a front", _GOALS)
    arguments.add_options(parser, "the paper's parameters", _PAPER_OPTIONS)
    group = parser.add_argument_group("experiments")
    group.add_argument(
        "--without",
        metavar="PART,...",
        action="extend",
        type=lambda text: text.split(","),
        help="parts of the default method to leave out",
    )
    group.add_argument("--simd", metavar="NAME", help="the instruction set (default: the fastest)")


def run(args: argparse.Namespace) -> int:
    """Solve, save and summarise."""
    names = [*arguments.SEARCH_OPTIONS, *_GOALS, *_PAPER_OPTIONS, "without", "simd"]
    options = arguments.given_options(args, names)
    case = load_for(args.case, options, args.encoding)
    check_writable(args.out)
    log = complain if args.verbose else None
    with nullcontext() if log else progress_bar(case.name) as move:

        def show(state: solver.Progress) -> None:
            least = f"least cost {amount(state.min_cost, case.labels['cost'])}"
            if move:
                move(state.fraction, least if state.points else "no feasible schedule yet")

        result = solver.run(case, options, args.warm_start, show if move else None, log=log)
    interrupted = result.stop_reason == "interrupted"
    if interrupted and not result.schedules:
        complain("interrupted before a feasible schedule was found; nothing was saved")
        return INTERRUPTED
    say(result, save(result, args.out, picture=args.picture))
    if interrupted:
        return INTERRUPTED
    return DONE if result.schedules else NO_SCHEDULE
