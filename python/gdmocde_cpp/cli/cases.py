"""`gdmocde cases`."""

from __future__ import annotations

import argparse

from ..case import bundled_names, load
from ..results.summary import case_size
from . import arguments
from .console import DONE, say, say_table


def add_parser(subparsers: arguments.Subparsers) -> None:
    """Add the command."""
    arguments.add_command(subparsers, "cases", run, "list the bundled cases")


def run(args: argparse.Namespace) -> int:
    """Print each bundled case's name and size."""
    names = bundled_names()
    say_table([("name", names), ("plants and periods", [case_size(load(name)) for name in names])])
    say("", "`gdmocde check NAME` gives a case's source; `gdmocde convert NAME my.xlsx` copies it.")
    return DONE
