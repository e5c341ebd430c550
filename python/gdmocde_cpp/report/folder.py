"""The folder of files that a solve leaves."""

from __future__ import annotations

import os
import warnings
from collections.abc import Callable
from contextlib import ExitStack, suppress
from functools import partial
from pathlib import Path

from ..io.atomic import atomic_path
from ..io.paths import make_folder
from ..io.saving import remove_output, safe_path
from ..results.data import ResultData
from ..results.json_writer import FILE_NAME, write_json
from .tables import front_table, margin_table, schedule_table, with_units, write_csv

PICTURE = "overview.png"
FILES = (FILE_NAME, "front.csv", "compromise.csv", PICTURE, "closest.csv", "violations.csv")
PARTS = ("done", "failed-window")
"""The folders in which a roll that stopped leaves what it has."""
_REPORT = "report.html"


def save_folder(result: ResultData, directory: Path, *, picture: bool) -> Path:
    """Write every file beside its target, and only then rename them, result.json last."""
    writers: dict[str, Callable[[Path], object]] = {FILE_NAME: partial(write_json, result)}
    tables = {}
    if result.schedules:
        tables["front.csv"] = with_units(result, front_table(result))
        tables["compromise.csv"] = schedule_table(result.case, result.schedules[result.compromise])
        if picture and (image := _picture(result)):
            writers[PICTURE] = lambda path: path.write_bytes(image)
    elif result.closest:
        tables["closest.csv"] = schedule_table(result.case, result.closest.schedule)
        tables["violations.csv"] = margin_table(result.closest.violations, result.case)
    writers |= {name: partial(write_csv, columns) for name, columns in tables.items()}

    make_folder(directory)
    replacing = holds_result(directory)
    with ExitStack() as renames:
        for name, write in writers.items():
            replace = safe_path if name in tables else atomic_path  # People edit the tables.
            temporary = renames.enter_context(replace(directory / name))
            write(temporary)
            # Some file systems report a full disk only here, which must precede every rename.
            with temporary.open("rb+") as file:
                os.fsync(file.fileno())
    if replacing:
        discard(directory, keep=tuple(writers))
    return directory / FILE_NAME


def holds_result(directory: Path) -> bool:
    """Whether a folder has a result, or a part of one."""
    return any((directory / part / FILE_NAME).exists() for part in ("", *PARTS))


def discard(directory: Path, keep: tuple[str, ...] = ()) -> None:
    """Clear away an earlier result's files, which would otherwise pass for the new result's.

    A table or a report that someone has changed is kept under another name.
    """
    for name in (*FILES, _REPORT):
        path = directory / name
        if name in keep or not path.is_file():
            continue
        if name in (FILE_NAME, PICTURE):
            path.unlink()
        else:
            remove_output(path)
    for folder in (directory / part for part in PARTS if part not in keep):
        if (folder / FILE_NAME).is_file() and not folder.is_symlink():
            discard(folder)
            with suppress(OSError):  # It may hold files of the user's.
                folder.rmdir()


def _picture(result: ResultData) -> bytes:
    try:
        from .canvas import figure_bytes
        from .figures import plot

        return figure_bytes(plot(result), "png", dpi=130)
    except Exception as error:  # A fault in plotting must not cost the schedules.
        warnings.warn(f"saved without its picture: {error}", RuntimeWarning, stacklevel=4)
        return b""
