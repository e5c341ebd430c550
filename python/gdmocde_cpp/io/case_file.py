"""Finding, reading and writing a case in any of its forms."""

from __future__ import annotations

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from .. import limits
from ..case import Case
from ..errors import InputError, refusal, shown, suggestion
from ..slips import warn, warn_of_slips
from .atomic import atomic_path
from .json_file import case_text, read_json
from .paths import make_folder, user_path

_BUNDLED = Path(__file__).parent.parent / "cases"
WORKBOOK_SUFFIXES = (".xlsx", ".xlsm", ".xltx", ".xls", ".xlsb", ".ods")


def bundled_names() -> list[str]:
    """The names of the cases that come with the package."""
    return sorted(path.stem for path in _BUNDLED.glob("*.json"))


def load(
    source: str | os.PathLike[str] | Mapping[str, Any] | Case, *, encoding: str | None = None
) -> Case:
    """Read and check a case.

    `source` is a bundled case's name, a JSON file, an .xlsx workbook, a folder of CSV files, or
    a case file's content as a dict. `encoding` names the code page of files that are not Unicode;
    without it the code page is guessed. Raises InputError, which lists every fault, and issues a
    CaseWarning for each likely slip.
    """
    if isinstance(source, Case):
        return source
    if isinstance(source, Mapping):
        case = Case.from_dict(source)
    elif isinstance(source, str | os.PathLike):
        case = _read(_find(source), encoding)
    else:
        raise InputError(f"a case must be a name, a path or a dict, not {shown(source)}")
    warn_of_slips(case._content)
    return case


def _find(source: str | os.PathLike[str]) -> Path:
    # A bundled name always means the same case, even beside a folder of results named after it.
    if isinstance(source, str) and source in bundled_names():
        path = Path(source)
        if path.is_dir() and any(path.glob("series.csv")):
            warn(f"{source} is the bundled case; for the folder of that name, write ./{source}")
        return _BUNDLED / f"{source}.json"
    name = os.fspath(source)
    if name and os.path.exists(expanded := os.path.expanduser(name)):
        return Path(expanded)
    hint = suggestion(name, bundled_names()) or f". Those are {', '.join(bundled_names())}"
    printable = name if name.isprintable() and name else shown(name)
    raise refusal(printable, f"no such file, folder or bundled case{hint}")


def _read(path: Path, encoding: str | None) -> Case:
    suffix = path.suffix.lower()
    if path.is_dir() or suffix in WORKBOOK_SUFFIXES:
        from .case_tables import read_tables

        return Case._read(*read_tables(path, encoding), fallback_name=path.resolve().stem)
    if suffix in (".csv", ".tsv"):
        raise refusal(path, "a case in CSV is a folder with a file for each table; give the folder")
    content = read_json(path, encoding=encoding)
    return Case._read(content, locate=lambda _: str(path), fallback_name=path.stem)


def write_case(case: Case, target: str | os.PathLike[str]) -> None:
    """Write the form that the path's suffix names. A failure leaves what was there."""
    path = user_path(target)
    suffix = path.suffix.lower()
    folder = not suffix or path.is_dir() or os.fspath(target).endswith(("/", os.sep))
    if not folder and suffix not in (".json", ".xlsx"):
        raise refusal(target, "give a .json file, an .xlsx file, or a folder for CSV files")
    make_folder(path if folder else path.parent)
    if folder or suffix == ".xlsx":
        from .write_tables import write_folder, write_workbook

        (write_folder if folder else write_workbook)(case.to_dict(), path)
        return
    data = case_text(case.to_dict()).encode()
    if len(data) > limits.BYTES:
        raise refusal(path, f"would be larger than the limit of {limits.BYTES / 1e6:.0f} MB")
    with atomic_path(path) as temporary:
        temporary.write_bytes(data)


def convert(
    source: str | os.PathLike[str] | Mapping[str, Any] | Case, target: str | os.PathLike[str]
) -> Case:
    """Read a case as `load` does, write it as `Case.save` does, and return it."""
    case = load(source)
    case.save(target)
    return case
