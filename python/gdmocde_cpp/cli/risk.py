"""`gdmocde risk`."""

from __future__ import annotations

import argparse

from ..report.tables import period_table, save_csv
from ..results.summary import objectives
from ..risk import uncertain_plants
from ..text import amount, listing
from . import arguments
from .console import DONE, say, say_table


def add_parser(subparsers: arguments.Subparsers) -> None:
    """Add the command."""
    summary = "sample a schedule's wind and PV shortfall against its reserve"
    parser = arguments.add_command(subparsers, "risk", run, summary)
    arguments.add_result(parser)
    arguments.add_choice(parser)
    for flag, default in (("--samples", 10_000), ("--seed", 0)):
        parser.add_argument(
            flag, metavar="N", type=arguments.number, default=default, help=f"(default: {default})"
        )
    parser.add_argument("--out", metavar="FILE.csv", type=arguments.path, help="write the table")


def run(args: argparse.Namespace) -> int:
    """Print each period's risk, and the assumptions."""
    (result,) = arguments.results(args)
    index, case = result._index(arguments.choice(result, args)), result.case
    risk = result.risk(index, samples=args.samples, seed=args.seed)
    series = {
        "P(shortfall)": risk.shortfall_probability,
        "mean shortfall (MW)": risk.expected_shortfall,
        "reserve (MW)": risk.reserve,
        "P(beyond reserve)": risk.uncovered_probability,
        "mean beyond (MW)": risk.expected_uncovered,
    }

    if args.out:
        save_csv(period_table(case, series), args.out)
    if not uncertain_plants(case):
        say(
            f"nothing to sample. {risk.assumptions[0]}",
            "Give wind a weibull_shape and weibull_scale, or PV a beta_alpha and beta_beta.",
        )
        return DONE
    say(f"schedule {index}: {objectives(case, result.schedules[index])}")
    say_table(period_table(case, {title: values.round(4) for title, values in series.items()}))
    energy = amount(risk.expected_uncovered.sum() * case.step_hours, "MWh", 3)
    say(f"expected energy beyond the reserve: {energy}", "assumptions:", *listing(risk.assumptions))
    return DONE
