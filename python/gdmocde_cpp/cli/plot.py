"""`gdmocde plot`."""

from __future__ import annotations

import argparse

from ..report.figures import KINDS, plot
from . import arguments
from .console import DONE, say


def add_parser(subparsers: arguments.Subparsers) -> None:
    """Add the command."""
    summary = "draw a figure of a result, or overlay the fronts of several"
    parser = arguments.add_command(subparsers, "plot", run, summary)
    arguments.add_result(parser, several=True)
    parser.add_argument(
        "--out",
        metavar="FILE",
        type=arguments.path,
        required=True,
        help="a .png, .svg or .pdf file",
    )
    parser.add_argument("--kind", metavar="KIND", help="one of " + ", ".join(KINDS))
    parser.add_argument(
        "--label", metavar="TEXT", action="append", help="a front's name; once for each result"
    )
    parser.add_argument(
        "--against",
        metavar="N",
        type=arguments.number,
        help="for --kind change: the schedule to compare with (default: the cheapest)",
    )
    arguments.add_choice(parser)


def run(args: argparse.Namespace) -> int:
    """Write the figure."""
    results = arguments.results(args)
    index = arguments.choice(results[0], args)
    plot(results, args.kind, schedule=index, against=args.against, labels=args.label, path=args.out)
    say(f"wrote {args.out}")
    return DONE
