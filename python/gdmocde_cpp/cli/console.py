"""Printing that survives closed pipes and narrow encodings, and the exit codes."""

from __future__ import annotations

import math
import os
import signal
import sys
import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from typing import TextIO

from ..report.tables import Columns
from ..text import printable

DONE, VIOLATIONS, BAD_INPUT, NO_SCHEDULE = 0, 1, 2, 3


def _write(stream: TextIO | None, text: str) -> None:
    if stream is None:
        return
    encoding = stream.encoding or "utf-8"
    text = "\n".join(map(printable, text.split("\n")))
    try:
        stream.write(text.encode(encoding, "backslashreplace").decode(encoding))
        stream.flush()
    except OSError as error:
        # Python would otherwise fail again, aloud, when it flushes the stream at exit.
        with open(os.devnull, "w") as nowhere:
            os.dup2(nowhere.fileno(), stream.fileno())
        if not isinstance(error, BrokenPipeError):
            raise OSError(error.errno, error.strerror, "standard output") from None


def say(*lines: object) -> None:
    """Print lines on standard output. If its reader has gone, the command still finishes."""
    _write(sys.stdout, "".join(f"{line}\n" for line in lines))


def flush() -> None:
    """Send on what others, such as argparse, have printed."""
    say()


def complain(message: str) -> None:
    """Print on standard error."""
    with suppress(OSError):
        _write(sys.stderr, message.rstrip("\n") + "\n")


def show_warning(
    message: Warning | str,
    category: type[Warning],
    filename: str,
    lineno: int,
    file: TextIO | None = None,
    line: str | None = None,
) -> None:
    """Print a warning without the source line that Python adds."""
    complain(f"warning: {message}")


def _column_text(values: Sequence[object]) -> list[str]:
    """Give the numbers of a column the same decimals: at most six digits of the largest."""
    numbers = [value for value in values if isinstance(value, float) and math.isfinite(value)]
    size = max(map(abs, numbers), default=0) or 1
    decimals = max(0, 5 - math.floor(math.log10(size)))
    while decimals and all(round(n, decimals - 1) == round(n, decimals) for n in numbers):
        decimals -= 1

    def text(value: object) -> str:
        if isinstance(value, bool):
            return "yes" if value else ""
        if isinstance(value, float):
            return "" if math.isnan(value) else f"{round(value, decimals) + 0.0:,.{decimals}f}"
        return str(value)

    return list(map(text, values))


def say_table(columns: Columns) -> None:
    """Print a table, with text to the left and numbers to the right."""
    texts = [[title, *_column_text(values)] for title, values in columns]
    lines = list(zip(*texts, strict=True))
    widths = [max(map(len, cells)) for cells in texts]
    sides = ["<" if values and isinstance(values[0], str) else ">" for _, values in columns]
    for line in lines:
        cells = zip(line, sides, widths, strict=True)
        say("  ".join(f"{cell:{side}{width}}" for cell, side, width in cells).rstrip())


@contextmanager
def progress_bar(title: str) -> Iterator[Callable[[float, str], None] | None]:
    """Yield a function of (share done, remark) that moves a bar, or None off a terminal."""
    if sys.stderr is None or not sys.stderr.isatty():
        yield None
        return
    from tqdm import tqdm

    layout = "{desc} {percentage:3.0f}%|{bar}| {elapsed}{postfix}"
    with tqdm(
        desc=printable(title[:24]), total=1.0, bar_format=layout, leave=False, miniters=0
    ) as bar:

        def move(share: float, remark: str) -> None:
            bar.set_postfix_str(printable(remark), refresh=False)
            bar.update(min(max(share - bar.n, 0), 1 - bar.n))

        yield move


@contextmanager
def undisturbed() -> Iterator[None]:
    """Ignore Ctrl-C while results are being saved."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    previous = signal.signal(signal.SIGINT, signal.SIG_IGN)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, previous)
