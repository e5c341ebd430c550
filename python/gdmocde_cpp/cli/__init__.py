"""The `gdmocde` command: a module for each subcommand. This one imports next to nothing."""

import os
import signal
from collections.abc import Sequence
from contextlib import suppress

INTERRUPTED = 130


def main(argv: Sequence[str] | None = None) -> int:
    """Run a command and return its exit code. GDMOCDE_DEBUG=1 shows an internal error's trace."""
    # An import that is cut short by KeyboardInterrupt may swallow it or turn it into any error.
    # There is nothing to save yet, so until the imports are done Ctrl-C simply ends the process.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        with suppress(ValueError):  # Not the main thread.
            signal.signal(signal.SIGINT, _quit)
    try:
        from .commands import parser_for, run

        parser = parser_for(argv)
    finally:
        if signal.getsignal(signal.SIGINT) is _quit:
            signal.signal(signal.SIGINT, signal.default_int_handler)
    return run(parser, argv)


def _quit(number: int, frame: object) -> None:
    with suppress(OSError):
        os.write(2, b"interrupted\n")
    os._exit(INTERRUPTED)
