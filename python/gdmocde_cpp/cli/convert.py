"""`gdmocde convert`."""

from __future__ import annotations

import argparse

from ..case.loading import load_or_recover, with_limits
from ..results.summary import case_size
from . import arguments
from .console import DONE, say


def add_parser(subparsers: arguments.Subparsers) -> None:
    """Add the command."""
    summary = "write a case, or a result's case, as JSON, a workbook or a folder of CSV files"
    parser = arguments.add_command(subparsers, "convert", run, summary)
    arguments.add_case(parser, "IN")
    parser.add_argument("target", metavar="OUT", help="a .json or .xlsx file, or a folder")
    parser.add_argument(
        "--limits",
        action="store_true",
        help="also write the wind and PV limits that the weather gives, for the C++ library",
    )


def run(args: argparse.Namespace) -> int:
    """Read the case in one form and write it in another."""
    case = load_or_recover(args.case, args.encoding)
    if args.limits:
        case = with_limits(case)
    case.save(args.target)
    say(f"wrote {args.target}: {case_size(case)}")
    return DONE
