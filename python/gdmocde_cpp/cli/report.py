"""`gdmocde report`."""

from __future__ import annotations

import argparse

from ..results.json_writer import FILE_NAME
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
        help="(default: beside the result: report.html for result.json, NAME.html for NAME.json)",
    )
    arguments.add_choice(parser)


def run(args: argparse.Namespace) -> int:
    """Write the page."""
    (result,) = arguments.results(args)
    (source,) = args.results
    target = args.out or (source if source.is_dir() else source.parent)
    if target.is_dir() or not target.suffix:
        # A study keeps all its runs in one folder, each under a name of its own.
        alone = source.is_dir() or source.name == FILE_NAME
        target /= "report.html" if alone else f"{source.stem}.html"
    index = arguments.choice(result, args)
    say(f"wrote {result.report(target, index)}; open it in a browser")
    return DONE
