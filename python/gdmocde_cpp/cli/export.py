"""`gdmocde export`."""

from __future__ import annotations

import argparse

from . import arguments
from .console import DONE, say


def add_parser(subparsers: arguments.Subparsers) -> None:
    """Add the command."""
    summary = "write a result's front and one schedule as an Excel workbook"
    parser = arguments.add_command(subparsers, "export", run, summary)
    arguments.add_result(parser)
    parser.add_argument(
        "--out", metavar="FILE.xlsx", type=arguments.path, required=True, help="the workbook"
    )
    arguments.add_choice(parser)


def run(args: argparse.Namespace) -> int:
    """Write the workbook."""
    (result,) = arguments.results(args)
    say(f"wrote {result.to_excel(args.out, arguments.choice(result, args))}")
    return DONE
