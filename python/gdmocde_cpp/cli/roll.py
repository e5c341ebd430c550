"""`gdmocde roll`."""

from __future__ import annotations

import argparse
import warnings

from ..results.data import failure_lines
from ..rolling import roll
from ..rolling.checkpoint import clear_checkpoint
from ..search.options import load_for
from . import arguments
from .console import DONE, NO_SCHEDULE, complain, progress_bar, say
from .interrupt import INTERRUPTED
from .saving import check_writable, save, save_part

_CHECKPOINT = "checkpoint"


def add_parser(subparsers: arguments.Subparsers) -> None:
    """Add the command."""
    summary = "solve a long case in overlapping windows, and join them"
    parser = arguments.add_command(subparsers, "roll", run, summary)
    parser.epilog = "Repeat a command that was stopped to go on after its last window."
    arguments.add_case(parser)
    arguments.add_out_folder(parser)
    arguments.add_no_picture(parser)
    arguments.add_options(parser, "windows", _WINDOW_OPTIONS)
    points = {"points": ("N", "pick each window's schedule from a front of this size")}
    arguments.add_options(parser, "search in each window", arguments.SEARCH_OPTIONS | points)


_WINDOW_OPTIONS = {
    **arguments.WINDOW_OPTIONS,
    "carbon_price": (
        "X",
        "of a unit of emission: 0 the cheapest schedule (default), inf the cleanest",
    ),
}


def run(args: argparse.Namespace) -> int:
    """Roll, and save the joined schedule or as much of it as was done."""
    search = arguments.given_options(args, arguments.SEARCH_OPTIONS)
    case = load_for(args.case, search, args.encoding)
    check_writable(args.out)
    with progress_bar(case.name) as move, warnings.catch_warnings():
        warnings.filterwarnings("ignore", "interrupted")
        outcome = roll(
            case,
            progress=lambda done: move and move(done / case.periods, f"{done:,} periods done"),
            planning=lambda share: move and move(0, f"planning, {share:.0%}"),
            checkpoint=args.out / _CHECKPOINT,
            **arguments.given_options(args, _WINDOW_OPTIONS),
            **search,
        )
    result, complete = outcome.result, bool(outcome.result.schedules)
    if result.stop_reason == "interrupted" and not complete:
        done = f"{outcome.periods_done:,} of {case.periods:,} periods done"
        complain(f"interrupted with {done}; the same command resumes")
        if outcome.done:
            say(save_part(outcome.done, args.out, "done"))
        return INTERRUPTED
    whole = save(result, args.out, picture=args.picture)  # It clears away an earlier run's parts.
    parts = {"done": None if complete else outcome.done, "failed-window": outcome.failed}
    lines = [save(part, args.out / n, picture=args.picture) for n, part in parts.items() if part]
    clear_checkpoint(args.out / _CHECKPOINT)
    say(result)
    if outcome.failed:
        window = f"the window that failed is {outcome.failed.case.name}"
        if result.status == "infeasible":  # The whole case's reasons, above, say it better.
            say(window)
        else:
            why = (f"  {line}" for line in failure_lines(outcome.failed))
            say(f"{window}; counting from its start:", *why)
    say(*lines, whole)
    return DONE if complete else NO_SCHEDULE
