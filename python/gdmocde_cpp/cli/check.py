"""`gdmocde check`."""

from __future__ import annotations

import argparse
import sys

from ..audit import TOLERANCE, check
from ..case import Case, load
from ..io.paths import is_result
from ..results.claims import Totals, check_result
from ..results.summary import case_size, totals_text
from ..text import amount, count, listing
from . import arguments
from .console import DONE, VIOLATIONS, say

_LISTED = 40


def add_parser(subparsers: arguments.Subparsers) -> None:
    """Add the command."""
    summary = "validate a case, or audit a result or a typed schedule against it"
    parser = arguments.add_command(subparsers, "check", run, summary)
    arguments.add_case(parser)
    parser.add_argument(
        "file",
        metavar="FILE",
        nargs="?",
        type=arguments.path,
        help="result.json or its folder, or a CSV or Excel table with a row a period",
    )
    parser.add_argument(
        "--tolerance",
        metavar="X",
        type=arguments.number,
        default=TOLERANCE,
        help="the largest miss that is no violation, in each constraint's unit (default: 1e-6)",
    )
    parser.add_argument(
        "--all", action="store_true", help=f"list every fault, not just the first {_LISTED}"
    )


def run(args: argparse.Namespace) -> int:
    """Re-evaluate, and print the true objectives and each fault."""
    case = load(args.case, encoding=args.encoding)
    heading = f"{case.name}: {case_size(case)}"
    if args.file is None:
        say(heading, *filter(None, [case.source]), "the case is valid")
        return DONE
    if is_result(args.file):
        audits, findings = check_result(case, args.file, args.tolerance)
    else:
        audits = [Totals.of(check(case, args.file, tolerance=args.tolerance))]
        findings = [str(violation) for violation in audits[0].violations]
    say(heading)
    if len(audits) == 1:
        say(f"true {_totals_line(case, audits[0])}")
    elif audits:
        say(*(f"schedule {i}: {_totals_line(case, audits[i])}" for i in (0, len(audits) - 1)))
    verdict = count(len(findings), "fault") if findings else "no fault"
    say(f"{count(len(audits), 'schedule')}, {verdict} at a tolerance of {args.tolerance:g}")
    say(*listing(findings, sys.maxsize if args.all else _LISTED))
    return VIOLATIONS if findings else DONE


def _totals_line(case: Case, totals: Totals) -> str:
    line = totals_text(case, totals.cost, totals.emission)
    if totals.start_cost:
        line += (
            f"; starts and stops are {amount(totals.start_cost, case.labels['cost'])} of the cost"
        )
    return line
