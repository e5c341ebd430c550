"""Saving the outcome of a long run without losing it."""

from __future__ import annotations

import errno
import os
import tempfile
from contextlib import suppress
from pathlib import Path

from ..io.saving import is_untouched, remove_output
from ..report.folder import FILES, discard, holds_result
from ..result import Result
from ..results.json_writer import FILE_NAME, write_result
from .console import complain, undisturbed

_OUTPUTS = (".html", ".xlsx", ".csv", ".png", ".svg", ".pdf")


def check_writable(directory: Path) -> None:
    """Raise OSError now if results could not be saved there later. It leaves nothing behind."""
    existing = next(p for p in (directory, *directory.absolute().parents) if os.path.lexists(p))
    try:
        with tempfile.TemporaryDirectory(prefix=".gdmocde-", dir=existing) as trial:
            folder = Path(trial)
            for part in directory.absolute().relative_to(existing.absolute()).parts:
                folder = folder / part if part != ".." else folder
            folder.mkdir(parents=True, exist_ok=True)
            (folder / FILE_NAME).write_bytes(b"\0" * 1024)
    except OSError as error:
        cause = f"results cannot be saved there: {error.strerror}"
        raise OSError(error.errno, cause, str(directory)) from None
    for name in FILES:
        if (directory / name).is_dir():
            raise OSError(errno.EISDIR, os.strerror(errno.EISDIR), str(directory / name))


def save(result: Result, directory: Path, *, picture: bool = True) -> str:
    """Save a result and say where. If that fails, try to keep it in a temporary folder."""
    replacing = holds_result(directory)
    with undisturbed():
        try:
            # Loading the plotting library would keep someone who pressed Ctrl-C waiting.
            result.save(directory, picture=picture and result.stop_reason != "interrupted")
        except OSError:
            with suppress(OSError):
                _rescue(result)
            raise
    if earlier := _earlier_outputs(directory) if replacing else "":
        complain(f"warning: {earlier} in {directory} may be of the earlier result; make them again")
    return f"saved in {directory}: " + ", ".join(n for n in FILES if (directory / n).exists())


def save_part(result: Result, directory: Path, part: str) -> str:
    """Save a part of a run that left no whole result, in place of all of an earlier run's."""
    replacing = holds_result(directory)
    line = save(result, directory / part, picture=False)
    if replacing:
        remove_output(directory / FILE_NAME)  # It is not stamped, so it is kept.
        discard(directory, keep=(part,))
    return line


def _earlier_outputs(directory: Path) -> str:
    """Our own exports and figures under names that the user chose, which are theirs to remove."""
    with suppress(OSError):
        files = sorted(
            p for p in directory.iterdir() if p.suffix in _OUTPUTS and p.name not in FILES
        )
        return ", ".join(p.name for p in files if p.is_file() and is_untouched(p))
    return ""


def _rescue(result: Result) -> None:
    folder = Path(tempfile.mkdtemp(prefix="gdmocde-"))
    try:
        write_result(result, folder / FILE_NAME)
    except OSError:
        folder.rmdir()
    else:
        complain(f"the result is kept in {folder / FILE_NAME} instead")
