"""Parsing the command line, and turning what a command raises into a message and a code."""

from __future__ import annotations

import argparse
import os
import sys
import warnings
from collections.abc import Iterable, Sequence
from importlib import import_module

from ..choose import NoScheduleError
from ..errors import InputError, suggestion
from ..version import __version__
from .console import BAD_INPUT, NO_SCHEDULE, complain, flush, show_warning
from .interrupt import INTERRUPTED

_COMMANDS = {
    **{name: name for name in ("solve", "cases", "check", "convert", "choose", "risk")},
    **{name: name for name in ("report", "plot", "export", "roll", "study")},
    "import": "importer",
}
"""Each command's module, in the order of the help. A command loads no other's module."""


def build_parser(commands: Iterable[str] = _COMMANDS) -> argparse.ArgumentParser:
    """Return the parser of these subcommands."""
    parser = argparse.ArgumentParser(
        prog="gdmocde",
        description="Schedule thermal, hydro, wind and PV plants against cost and emission. "
        "To begin: gdmocde solve paper-5",
        epilog="Exit codes: 0 done, 1 check found violations or a run of a study failed, "
        "2 bad input, "
        "3 infeasible or no solution found, 130 interrupted.",
    )
    parser.add_argument("--version", action="version", version=f"gdmocde {__version__}")
    subparsers = parser.add_subparsers(title="commands", metavar="COMMAND")
    for command in commands:
        import_module(f".{_COMMANDS[command]}", __package__).add_parser(subparsers)
    return parser


def parser_for(argv: Sequence[str] | None) -> argparse.ArgumentParser:
    """Return a parser of the command that is named first, or else of all."""
    named = [word for word in (sys.argv[1:] if argv is None else argv)[:1] if word in _COMMANDS]
    return build_parser(named or _COMMANDS)


def run(parser: argparse.ArgumentParser, argv: Sequence[str] | None) -> int:
    """Run a command and return its exit code."""
    with warnings.catch_warnings():
        warnings.showwarning = show_warning
        try:
            code = _run(parser, argv)
            flush()
        except KeyboardInterrupt:
            complain("interrupted")
            return INTERRUPTED
        except Exception as error:
            complain(f"error: {_explain(error)}")
            return NO_SCHEDULE if isinstance(error, NoScheduleError) else BAD_INPUT
    return code


def _run(parser: argparse.ArgumentParser, argv: Sequence[str] | None) -> int:
    try:
        args, unknown = parser.parse_known_args(argv)
        if unknown:
            _refuse(getattr(args, "parser", parser), unknown)
    except SystemExit as stop:
        return BAD_INPUT if stop.code else 0
    if "run" not in args:
        complain(parser.format_help())
        return BAD_INPUT
    return int(args.run(args))


def _refuse(parser: argparse.ArgumentParser, unknown: list[str]) -> None:
    """Left to itself, argparse would show the usage of the program and not of the command."""
    flags = [flag for action in parser._actions for flag in action.option_strings]
    hint = suggestion(unknown[0].partition("=")[0], flags) if unknown[0].startswith("-") else ""
    parser.error(f"unrecognized arguments: {' '.join(unknown)}{hint}")


def _explain(error: Exception) -> str:
    if isinstance(error, InputError | NoScheduleError):
        return str(error)
    if isinstance(error, OSError):
        return ": ".join(str(part) for part in (error.filename, error.strerror or error) if part)
    if isinstance(error, MemoryError):
        return "out of memory; try fewer --points, a smaller --population, or `gdmocde roll`"
    if isinstance(error, RuntimeError) and "thread" in str(error):
        return f"{error}; try fewer --threads"
    if os.environ.get("GDMOCDE_DEBUG"):
        raise error
    return f"a fault in gdmocde itself ({error!r}); GDMOCDE_DEBUG=1 shows where"
