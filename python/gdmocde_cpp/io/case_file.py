"""Reading and writing a case's content in any of its forms."""

from __future__ import annotations

import contextlib
import mmap
import os
from collections.abc import Callable
from pathlib import Path
from typing import Any

from .. import limits
from ..compatibility import Forwarder
from ..errors import Fault, refusal
from .json_file import case_text, read_json
from .paths import user_path
from .saving import save_bytes

__getattr__ = Forwarder(__name__, only=("bundled_names", "convert", "load"))

WORKBOOK_SUFFIXES = (".xlsx", ".xlsm", ".xltx", ".xls", ".xlsb", ".ods")
_RESULT_SIZE_FACTOR = 1000  # A result holds many schedules, each as large as its case.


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


def held_case(path: Path) -> tuple[Any, str] | None:
    """The content and the name of the case within a result, if `path` is one or its folder."""
    if path.is_dir():
        from .case_tables import case_files

        if case_files(path):
            return None
        path /= "result.json"
    if is_tabular(path) or not path.is_file():
        return None
    if not _has_result_mark(path):
        return None
    result = read_json(path, size_factor=_RESULT_SIZE_FACTOR)
    if not isinstance(result, dict) or not str(result.get("format")).startswith("gdmocde-result/"):
        return None
    if "case" not in result:
        raise refusal(path, "is a result that does not hold its case")
    return result["case"], str(result.get("case_name", "case"))


def _has_result_mark(path: Path) -> bool:
    """Look before parsing: a result may be far larger than any case is allowed to be."""
    with (
        contextlib.suppress(OSError, ValueError),
        path.open("rb") as file,
        mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ) as data,
    ):
        return data.find(b'"gdmocde-result/') >= 0
    return False


def write_case(content: dict[str, Any], target: str | os.PathLike[str]) -> None:
    """Write the form that the path's suffix names. A failure leaves what was there."""
    path = user_path(target)
    suffix = path.suffix.lower()
    folder = not suffix or path.is_dir() or os.fspath(target).endswith(("/", os.sep))
    if not folder and suffix not in (".json", ".xlsx"):
        raise refusal(target, "give a .json file, an .xlsx file, or a folder for CSV files")
    if folder or suffix == ".xlsx":
        from .write_tables import write_folder, write_workbook

        (write_folder if folder else write_workbook)(content, path)
        return
    data = case_text(content).encode()
    if len(data) > limits.BYTES:
        raise refusal(path, f"would be larger than the limit of {limits.BYTES / 1e6:.0f} MB")
    save_bytes(data, path, "case")
