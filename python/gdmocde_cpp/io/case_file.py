"""Reading and writing a case's content in any of its forms."""

from __future__ import annotations

import os
from collections.abc import Callable
from pathlib import Path
from typing import Any

from .. import limits
from ..compatibility import Forwarder
from ..errors import Fault, refusal
from .atomic import atomic_path
from .json_file import case_text, read_json
from .paths import make_folder, user_path

__getattr__ = Forwarder(__name__, only=("bundled_names", "convert", "load"))

WORKBOOK_SUFFIXES = (".xlsx", ".xlsm", ".xltx", ".xls", ".xlsb", ".ods")


def is_tabular(path: Path) -> bool:
    """Tell a workbook or a folder of CSV files from a JSON file."""
    return path.is_dir() or path.suffix.lower() in WORKBOOK_SUFFIXES


def read_case(
    path: Path, encoding: str | None
) -> tuple[Any, list[Fault], Callable[[Fault], str] | None]:
    """The unchecked content, the faults found in reading it, and the place of any later fault."""
    if is_tabular(path):
        from .case_tables import read_tables

        return read_tables(path, encoding)
    if path.suffix.lower() in (".csv", ".tsv"):
        raise refusal(path, "a case in CSV is a folder with a file for each table; give the folder")
    return read_json(path, encoding=encoding), [], lambda _: str(path)


def write_case(content: dict[str, Any], target: str | os.PathLike[str]) -> None:
    """Write the form that the path's suffix names. A failure leaves what was there."""
    path = user_path(target)
    suffix = path.suffix.lower()
    folder = not suffix or path.is_dir() or os.fspath(target).endswith(("/", os.sep))
    if not folder and suffix not in (".json", ".xlsx"):
        raise refusal(target, "give a .json file, an .xlsx file, or a folder for CSV files")
    make_folder(path if folder else path.parent)
    if folder or suffix == ".xlsx":
        from .write_tables import write_folder, write_workbook

        (write_folder if folder else write_workbook)(content, path)
        return
    data = case_text(content).encode()
    if len(data) > limits.BYTES:
        raise refusal(path, f"would be larger than the limit of {limits.BYTES / 1e6:.0f} MB")
    with atomic_path(path) as temporary:
        temporary.write_bytes(data)
