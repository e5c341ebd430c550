"""The `gdmocde` command: a module for each subcommand. This one imports next to nothing."""

import signal
from collections.abc import Sequence
from contextlib import suppress

from .interrupt import quit_at_once


def main(argv: Sequence[str] | None = None) -> int:
    """Run a command and return its exit code. GDMOCDE_DEBUG=1 shows an internal error's trace."""
    # An import that is cut short by KeyboardInterrupt may swallow it or turn it into any error.
    # There is nothing to save yet, so until the imports are done Ctrl-C simply ends the process.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        with suppress(ValueError):  # Not the main thread.
            signal.signal(signal.SIGINT, quit_at_once)
    try:
        from .commands import parser_for, run

        parser = parser_for(argv)
    finally:
        if signal.getsignal(signal.SIGINT) is quit_at_once:
            signal.signal(signal.SIGINT, signal.default_int_handler)
    return run(parser, argv)
