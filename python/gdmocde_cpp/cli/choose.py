"""`gdmocde choose`."""

from __future__ import annotations

import argparse

from ..report.tables import front_table, period_column, save_csv, schedule_table, with_units
from ..result import Result
from ..results.summary import objectives
from ..schedule import price_basis, price_units
from ..text import amount
from . import arguments
from .console import DONE, say, say_table


def add_parser(subparsers: arguments.Subparsers) -> None:
    """Add the command."""
    summary = "list a front, or pick a schedule by emission limit, budget or carbon price"
    parser = arguments.add_command(subparsers, "choose", run, summary)
    arguments.add_result(parser)
    arguments.add_choice(parser)
    parser.add_argument("--prices", action="store_true", help="print its prices and water values")
    parser.add_argument(
        "--out", metavar="FILE.csv", type=arguments.path, help="write it as a table"
    )


def run(args: argparse.Namespace) -> int:
    """Print the front or the chosen schedule."""
    (result,) = arguments.results(args)
    picked = arguments.choice(result, args)
    index, case = result._index(picked), result.case
    if picked is None and not args.prices and not args.out:
        say_table(with_units(result, front_table(result)))
        say("", "Abatement cost: of each unit of emission avoided by going to the next schedule.")
        return DONE
    say(f"schedule {index}: {objectives(case, result.schedules[index])}")
    if index + 1 < len(result.schedules):
        price = amount(result.abatement_costs[index], case.labels["cost"], 4)
        say(f"each further {case.labels['emission']} avoided costs {price} (schedule {index + 1})")
    if args.prices:
        _say_prices(result, index)
    if args.out:
        save_csv(schedule_table(case, result.schedules[index]), args.out)
        say(f"wrote {args.out}")
    return DONE


def _say_prices(result: Result, index: int) -> None:
    case, prices = result.case, result.prices(index)
    energy_unit, water_unit = price_units(case, prices)
    water = f", and water values in {water_unit}" if case.hydro else ""
    say("", f"Marginal prices in {energy_unit}{water}, {price_basis(case, prices)}:")
    series = [("price", prices.energy), *prices.water.items()]
    say_table(period_column(case.periods) + [(name, row.tolist()) for name, row in series])
