"""`gdmocde choose`."""

from __future__ import annotations

import argparse

import numpy as np

from ..case import Case
from ..errors import InputError
from ..report.tables import front_table, period_columns, save_csv, schedule_table, with_units
from ..report.wording import price_caveats, proof_text
from ..result import Result
from ..results.proof import gap_line, gap_text
from ..results.summary import objectives
from ..schedule import Array, Prices, price_basis, price_units
from ..text import amount, count, listing
from . import arguments
from .console import DONE, say, say_table
from .saving import check_writable, save

_WISHES = ("max_emission", "budget", "carbon_price")
_MOST_BUSES = 8
"""More columns than these do not fit a terminal."""
_ABATEMENT = "Abatement cost: of each unit of emission avoided by going to the next schedule."


def add_parser(subparsers: arguments.Subparsers) -> None:
    """Add the command."""
    summary = "list a front, or pick a schedule by emission limit, budget or carbon price"
    parser = arguments.add_command(subparsers, "choose", run, summary)
    arguments.add_result(parser)
    arguments.add_choice(parser)
    parser.add_argument(
        "--exact",
        action="store_true",
        help="meet the limit, budget or carbon price exactly, by solving from the neighbours",
    )
    parser.add_argument("--prices", action="store_true", help="print its prices and water values")
    parser.add_argument(
        "--out", metavar="FILE.csv", type=arguments.path, help="write it as a table"
    )
    parser.add_argument(
        "--save", metavar="DIR", type=arguments.path, help="save it as a result of its own"
    )


def run(args: argparse.Namespace) -> int:
    """Print the front or the chosen schedule."""
    wish = arguments.given_options(args, _WISHES)
    if (args.exact or args.save) and not wish:
        flag = "--exact" if args.exact else "--save"
        raise InputError(f"{flag} needs --max-emission, --budget or --carbon-price")
    (result,) = arguments.results(args)
    if args.save:
        _check_target(args)
    if args.exact:
        result, index = result.choose(**wish, exact=True), 0
        say(f"solved exactly: {objectives(result.case, result.schedules[0])}")
    else:
        picked = arguments.choice(result, args)
        index = result._index(picked)
        if picked is None and not args.prices and not args.out:
            _say_front(result)
            return DONE
        _say_schedule(result, index)
    say(proof_text(result.case, result.schedules[index]), *_dropped_bounds(result))
    if args.prices:
        _say_prices(result.case, result.prices(index, carbon_price=args.carbon_price))
    if args.out:
        save_csv(schedule_table(result.case, result.schedules[index]), args.out)
        say(f"wrote {args.out}")
    if args.save:
        say(save(result.choose(**wish), args.save))
    return DONE


def _check_target(args: argparse.Namespace) -> None:
    (source,) = args.results
    if args.save.resolve() == (source if source.is_dir() else source.parent).resolve():
        raise InputError(f"{args.save} holds the front; give --save another folder")
    check_writable(args.save)


def _dropped_bounds(result: Result) -> list[str]:
    return [f"note: {note}" for note in result.notes if "is dropped" in note]


def _say_front(result: Result) -> None:
    columns = [column for column in front_table(result) if not column[0].endswith("gap")]
    gaps = [gap_text(result.case, schedule) or "none" for schedule in result.schedules]
    say_table([*with_units(result, columns), ("gap", gaps)])
    say(
        "",
        _ABATEMENT,
        "Along the hull it skips the schedules that no carbon price picks, and so never falls.",
        "Gap: no schedule is better by more than this in both cost and emission.",
        gap_line(result),
        *_dropped_bounds(result),
    )


def _say_schedule(result: Result, index: int) -> None:
    labels = result.case.labels
    say(f"schedule {index}: {objectives(result.case, result.schedules[index])}")
    if index + 1 < len(result.schedules):
        price = amount(result.abatement_costs[index], labels["cost"], 4)
        say(f"each further {labels['emission']} avoided costs {price} (schedule {index + 1})")


def _say_prices(case: Case, prices: Prices) -> None:
    energy_unit, water_unit = price_units(case, prices)
    water = f", and water values in {water_unit}" if case.hydro else ""
    say("", f"Marginal prices in {energy_unit}{water}, {price_basis(case, prices)}:")
    series = [("price", prices.energy), *_bus_columns(prices)]
    series += [("reserve", prices.reserve)] if case.reserve.any() else []
    series += prices.water.items()
    say_table(period_columns(case) + [(name, row.tolist()) for name, row in series])
    if prices.bus:
        say("The column `price` is the mean over the buses, weighted by their load.")
        _say_rents(case, prices)
    say(*price_caveats(case, prices))


def _bus_columns(prices: Prices) -> list[tuple[str, Array]]:
    if len(prices.bus) <= _MOST_BUSES:
        return [(f"at {name}", row) for name, row in prices.bus.items()]
    table = np.asarray(prices.bus)
    return [("lowest bus", table.min(axis=0)), ("highest bus", table.max(axis=0))]


def _say_rents(case: Case, prices: Prices) -> None:
    rents = {name: float(row.sum()) for name, row in prices.congestion_rent.items() if row.any()}
    unit = case.labels["cost" if prices.weights[0] else "emission"]
    if rents:
        largest = sorted(rents, key=lambda name: -abs(rents[name]))
        say(f"Congestion rent: {amount(sum(rents.values()), unit)} on {count(len(rents), 'line')}")
        say(*listing([f"{name}: {amount(rents[name], unit)}" for name in largest]))
