"""Finding a case by its name or path, and loading it."""

from __future__ import annotations

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from ..errors import InputError, refusal, shown, suggestion, warn
from ..io.case_file import held_case, is_tabular, read_case
from .plausibility import warn_if_implausible
from .system import Case
from .uncertainty import WEATHER_FIELDS

CaseSource = str | os.PathLike[str] | Mapping[str, Any] | Case

_BUNDLED = Path(__file__).parent.parent / "cases"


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
    CaseWarning for each likely mistake.
    """
    if isinstance(source, Case):
        return source
    if isinstance(source, Mapping):
        case, given = Case.from_dict(source), source
    elif isinstance(source, str | os.PathLike):
        path = _find(source)
        name = path.resolve().stem if is_tabular(path) else path.stem
        content, faults, locate = read_case(path, encoding)
        case = Case._read(content, faults, locate, fallback_name=name)
        given = {} if is_tabular(path) else content
    else:
        raise InputError(f"a case must be a name, a path or a dict, not {shown(source)}")
    warn_if_implausible(case._content, given)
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


def load_or_recover(source: CaseSource, encoding: str | None = None) -> Case:
    """As `load`, but a result's file or folder gives the case that was solved."""
    if isinstance(source, str | os.PathLike) and source not in bundled_names():
        path = _find(source)
        if held := held_case(path):
            return Case._read(held[0], locate=lambda _: f"{path}, case", fallback_name=held[1])
    return load(source, encoding=encoding)


def convert(source: CaseSource, target: str | os.PathLike[str], *, limits: bool = False) -> Case:
    """Read a case as `load` does or from a result, write it as `Case.save` does, and return it.

    With `limits`, each wind or PV plant also gets the `p_min` and `p_max` that its weather gives,
    which the C++ library needs.
    """
    case = load_or_recover(source)
    if limits:
        case = with_limits(case)
    case.save(target)
    return case


def with_limits(case: Case) -> Case:
    """Return the case with every derived limit of a renewable plant written out."""
    plants = zip(case._content.get("renewable", ()), case._native()["renewable"], strict=True)
    renewable = [
        plant | {name: derived[name] for name in ("p_min", "p_max")}
        if plant.keys() & WEATHER_FIELDS
        else plant
        for plant, derived in plants
    ]
    return Case._read(case._content | {"renewable": renewable}, fallback_name=case.name)
