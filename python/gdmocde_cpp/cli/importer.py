"""`gdmocde import`."""

from __future__ import annotations

import argparse
from collections.abc import Callable

from .. import importers
from ..case import Case
from ..results.summary import case_size
from . import arguments
from .console import DONE, say

# Each source's importer, and its own flags.
_SOURCES: dict[str, tuple[Callable[..., tuple[Case, list[str]]], tuple[str, ...]]] = {
    "pglib-uc": (importers.import_pglib_uc, ()),
    "matpower": (importers.import_matpower, ("angle_limits",)),
    "pypsa": (importers.import_pypsa, ("cyclic_level",)),
    "rts-gmlc": (importers.import_rts_gmlc, ("date", "days", "commitment", "network", "storage")),
}


def add_parser(subparsers: arguments.Subparsers) -> None:
    """Add the command."""
    summary = "make a case from another tool's files"
    parser = arguments.add_command(subparsers, "import", run, summary)
    parser.usage = "%(prog)s {" + ",".join(_SOURCES) + "} DATA --out CASE [options]"
    parser.add_argument("source", choices=_SOURCES, help="the format")
    parser.add_argument(
        "data",
        metavar="DATA",
        type=arguments.path,
        help="a .json file of pglib-uc, a .m file of MATPOWER, a CSV folder or a .nc file of "
        "PyPSA, or the RTS_Data folder of RTS-GMLC",
    )
    parser.add_argument(
        "--out", metavar="CASE", required=True, help="a .json or .xlsx file, or a CSV folder"
    )

    def add_switch(group: argparse._ArgumentGroup, flag: str, text: str) -> None:
        group.add_argument(flag, action="store_true", default=None, help=text)

    group = parser.add_argument_group("matpower")
    add_switch(group, "--angle-limits", "keep the branches' limits on angle differences")
    group = parser.add_argument_group("pypsa")
    group.add_argument(
        "--cyclic-level",
        metavar="SHARE",
        type=arguments.number,
        help="how full cyclic storage is at the start and the end, from 0 to 1",
    )
    group = parser.add_argument_group("rts-gmlc")
    group.add_argument("--date", metavar="YYYY-MM-DD", help="the first day (required)")
    group.add_argument("--days", metavar="N", type=int, help="(default: 1)")
    group.add_argument(
        "--commitment",
        metavar="CSV",
        type=arguments.path,
        help="which units are online: a row an hour and a column a unit (default: the solver "
        "decides)",
    )
    add_switch(group, "--network", "add the buses and lines")
    add_switch(group, "--storage", "add the battery")


def run(args: argparse.Namespace) -> int:
    """Convert the data, and say what the case leaves out."""
    for source, (_, flags) in _SOURCES.items():
        for flag in arguments.given_options(args, flags):
            if source != args.source:
                args.parser.error(f"--{flag.replace('_', '-')} is for {source}, not {args.source}")
    if args.source == "rts-gmlc" and args.date is None:
        args.parser.error("the following arguments are required: --date")
    if arguments.path(args.out).resolve() == args.data.resolve():
        args.parser.error("--out must not be the data that is imported")
    importer, flags = _SOURCES[args.source]
    case, left_out = importer(args.data, **arguments.given_options(args, flags))
    case.save(args.out)
    say(f"wrote {args.out}: {case_size(case)}")
    if left_out:
        say("left out:", *(f"  {item}" for item in left_out))
    return DONE
