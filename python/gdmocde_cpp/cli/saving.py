"""Saving the outcome of a long run without losing it."""

from __future__ import annotations

import errno
import os
import tempfile
from contextlib import suppress
from pathlib import Path

from ..report.folder import FILES
from ..result import Result
from ..results.json_writer import FILE_NAME, write_result
from .console import complain, undisturbed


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
    with undisturbed():
        try:
            # Loading the plotting library would keep someone who pressed Ctrl-C waiting.
            result.save(directory, picture=picture and result.stop_reason != "interrupted")
        except OSError:
            with suppress(OSError):
                _rescue(result)
            raise
    return f"saved in {directory}: " + ", ".join(n for n in FILES if (directory / n).exists())


def _rescue(result: Result) -> None:
    folder = Path(tempfile.mkdtemp(prefix="gdmocde-"))
    try:
        write_result(result, folder / FILE_NAME)
    except OSError:
        folder.rmdir()
    else:
        complain(f"the result is kept in {folder / FILE_NAME} instead")
