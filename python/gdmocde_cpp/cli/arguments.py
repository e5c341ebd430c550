"""Arguments that several commands share."""

from __future__ import annotations

import argparse
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeAlias

from ..io.paths import user_path
from ..result import Result, load_result

if TYPE_CHECKING:
    Subparsers: TypeAlias = argparse._SubParsersAction[argparse.ArgumentParser]
else:
    Subparsers = Any

SEARCH_OPTIONS = {
    "method": ("default|paper|mode", "paper: only the paper's operators; mode: its baseline"),
    "seed": ("N", "of the random numbers (default: 0)"),
    "threads": ("N", "(default: all cores)"),
    "points": ("N", "the most schedules on the front (default: 30)"),
    "population": ("N", "schedules in each generation"),
    "generations": ("N", "stop after this many"),
    "time_limit": ("S", "search for this many seconds"),
}
WINDOW_OPTIONS = {
    "window": ("N", "periods of a window (default: those of 24 hours)"),
    "overlap": ("N", "periods that the next window solves again (default: a quarter window)"),
    "lookahead": (
        "N",
        "periods after a window that are solved with it "
        "(default: those of 24 hours with committable units or stores, else 0)",
    ),
}


def number(text: str) -> int | float | str:
    """Parse a number. Anything else is kept, for the library to list with the other faults."""
    for kind in (int, float):
        try:
            return kind(text)
        except ValueError:
            continue
    return text


def path(text: str) -> Path:
    """Parse a path, which a shell leaves with its ~ after an equals sign."""
    if not text:
        raise argparse.ArgumentTypeError("the path is empty")
    return user_path(text)


def add_command(
    subparsers: Subparsers, name: str, run: Callable[[argparse.Namespace], int], summary: str
) -> argparse.ArgumentParser:
    """Add a subcommand. Flags cannot be abbreviated, as a new flag would break such scripts."""
    description = f"{summary[0].upper()}{summary[1:]}."
    parser = subparsers.add_parser(name, help=summary, description=description, allow_abbrev=False)
    parser.set_defaults(run=run, parser=parser)
    return parser


def add_case(parser: argparse.ArgumentParser, metavar: str = "CASE") -> None:
    """Add the case, and the code page of its files."""
    parser.add_argument(
        "case", metavar=metavar, help="a bundled name, a .json or .xlsx file, or a CSV folder"
    )
    parser.add_argument(
        "--encoding", metavar="NAME", help="code page of files that are not Unicode"
    )


def add_result(parser: argparse.ArgumentParser, *, several: bool = False) -> None:
    """Add a saved result, and the case for a file that lacks its own."""
    text, count = "result.json, or its folder", "+" if several else 1
    parser.add_argument("results", metavar="RESULT", nargs=count, type=path, help=text)
    parser.add_argument(
        "--case", metavar="CASE", help="the case, for another program's result that lacks it"
    )


def results(args: argparse.Namespace) -> list[Result]:
    """Read what `add_result` names."""
    return [load_result(source, case=args.case) for source in args.results]


def add_out_folder(parser: argparse.ArgumentParser) -> None:
    """Add the folder that receives the results."""
    parser.add_argument(
        "--out",
        metavar="DIR",
        type=path,
        default="out",
        help="folder for the results (default: out)",
    )


def add_no_picture(parser: argparse.ArgumentParser) -> None:
    """Add the flag that leaves out overview.png."""
    parser.add_argument(
        "--no-picture",
        dest="picture",
        action="store_false",
        help="leave out overview.png, which can take longer than the search",
    )


def add_options(
    parser: argparse.ArgumentParser, title: str, table: dict[str, tuple[str, str]]
) -> None:
    """Add a group of the solver's options from {name: (metavar, help)}."""
    group = parser.add_argument_group(title)
    for name, (metavar, text) in table.items():
        group.add_argument("--" + name.replace("_", "-"), metavar=metavar, type=number, help=text)


def given_options(args: argparse.Namespace, names: Iterable[str]) -> dict[str, Any]:
    """Return those of the options that were given."""
    return {name: getattr(args, name) for name in names if getattr(args, name) is not None}


def add_choice(parser: argparse.ArgumentParser) -> None:
    """Add the ways to pick one schedule of a front."""
    section = parser.add_argument_group("which schedule (default: the compromise)")
    group = section.add_mutually_exclusive_group()
    for flag, metavar, text in (
        ("--schedule", "N", "by its index: 0 is the cheapest and -1 the cleanest"),
        ("--max-emission", "X", "the cheapest that emits at most X"),
        ("--budget", "X", "the cleanest that costs at most X"),
        ("--carbon-price", "X", "the best when a unit of emission costs X"),
    ):
        group.add_argument(flag, metavar=metavar, type=number, help=text)


def choice(result: Result, args: argparse.Namespace) -> int | None:
    """Return the index that the flags of `add_choice` pick, or None if none was given."""
    ways = {
        "schedule": result._index,
        "max_emission": result.cheapest,
        "budget": result.cleanest,
        "carbon_price": result.at_carbon_price,
    }
    return next((ways[name](value) for name, value in given_options(args, ways).items()), None)
