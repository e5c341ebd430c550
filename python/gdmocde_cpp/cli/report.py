"""`gdmocde report`."""

from __future__ import annotations

import argparse

from . import arguments
from .console import DONE, say


def add_parser(subparsers: arguments.Subparsers) -> None:
    """Add the command."""
    summary = "write a result as one interactive HTML page that works offline"
    parser = arguments.add_command(subparsers, "report", run, summary)
    arguments.add_result(parser)
    parser.add_argument(
        "--out",
        metavar="FILE.html",
        type=arguments.path,
        help="(default: report.html beside the result)",
    )


def run(args: argparse.Namespace) -> int:
    """Write the page."""
    (result,) = arguments.results(args)
    (source,) = args.results
    target = args.out or (source if source.is_dir() else source.parent)
    if target.is_dir() or not target.suffix:
        target /= "report.html"
    say(f"wrote {result.report(target)}; open it in a browser")
    return DONE
