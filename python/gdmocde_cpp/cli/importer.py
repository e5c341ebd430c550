"""`gdmocde import`."""

from __future__ import annotations

import argparse

from ..io.rts_gmlc import import_rts_gmlc
from ..results.summary import case_size
from . import arguments
from .console import DONE, say


def add_parser(subparsers: arguments.Subparsers) -> None:
    """Add the command."""
    parser = arguments.add_command(subparsers, "import", run, "make a case from a public data set")
    parser.add_argument("source", choices=["rts-gmlc"], help="the data set")
    parser.add_argument(
        "data", metavar="RTS_DATA_DIR", type=arguments.path, help="its RTS_Data folder"
    )
    parser.add_argument("--date", metavar="YYYY-MM-DD", required=True, help="the first day")
    parser.add_argument("--days", metavar="N", type=int, default=1, help="(default: 1)")
    parser.add_argument(
        "--commitment",
        metavar="CSV",
        type=arguments.path,
        required=True,
        help="which units are online: a row an hour and a column a unit",
    )
    parser.add_argument(
        "--out", metavar="CASE", required=True, help="a .json or .xlsx file, or a CSV folder"
    )


def run(args: argparse.Namespace) -> int:
    """Convert the data, and say what the case leaves out."""
    case, left_out = import_rts_gmlc(args.data, args.date, args.days, args.commitment)
    case.save(args.out)
    say(f"wrote {args.out}: {case_size(case)}", "left out:", *(f"  {item}" for item in left_out))
    return DONE
