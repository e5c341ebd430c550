"""Ctrl-C before there is anything to save."""

import os
from contextlib import suppress

INTERRUPTED = 130


def quit_at_once(number: int, frame: object) -> None:
    """End the process, as a handler of the signal."""
    with suppress(OSError):
        os.write(2, b"interrupted\n")
    os._exit(INTERRUPTED)
