"""The folder of files that a solve leaves."""

from __future__ import annotations

import os
import warnings
from collections.abc import Callable
from contextlib import ExitStack
from functools import partial
from pathlib import Path

from ..io.atomic import atomic_path
from ..io.paths import make_folder
from ..results.data import ResultData
from ..results.json_writer import FILE_NAME, write_json
from .tables import front_table, margin_table, schedule_table, with_units, write_csv

PICTURE = "overview.png"
FILES = (FILE_NAME, "front.csv", "compromise.csv", PICTURE, "closest.csv", "violations.csv")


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
        tables["violations.csv"] = margin_table(result.closest.violations)
    writers |= {name: partial(write_csv, columns) for name, columns in tables.items()}

    make_folder(directory)
    replacing = (directory / FILE_NAME).exists()
    with ExitStack() as renames:
        for name, write in writers.items():
            temporary = renames.enter_context(atomic_path(directory / name))
            write(temporary)
            # Some file systems report a full disk only here, which must precede every rename.
            with temporary.open("rb+") as file:
                os.fsync(file.fileno())
    if replacing:
        discard(directory, keep=tuple(writers))
    return directory / FILE_NAME


def discard(directory: Path, keep: tuple[str, ...] = ()) -> None:
    """Remove an earlier result's files, which would otherwise pass for the new result's."""
    for name in FILES:
        if name not in keep and (directory / name).is_file():
            (directory / name).unlink()


def _picture(result: ResultData) -> bytes:
    try:
        from .figures import figure_bytes, plot

        return figure_bytes(plot(result), "png", dpi=130)
    except Exception as error:  # A fault in plotting must not cost the schedules.
        warnings.warn(f"saved without its picture: {error}", RuntimeWarning, stacklevel=4)
        return b""
