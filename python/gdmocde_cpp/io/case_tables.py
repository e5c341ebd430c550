"""A case from the sheets of a workbook, the CSV files of a folder, or pandas tables."""

from __future__ import annotations

import itertools
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

from .. import fields, limits
from ..errors import Fault, InputError, refusal, warn
from .draft import Draft, name_column
from .headers import Vocabulary, is_notes, key
from .list_tables import LIST_TITLES, RECORD_TABLES, read_list_table
from .loss_table import loss_table, read_loss
from .plant_tables import MEMBER_TITLES, SETTING_TITLES, read_members, read_settings
from .saving import is_kept_copy
from .series_table import SERIES_WORDS, Members, SeriesTable, check_promises
from .sheets import HEADER_DEPTH, Sheet, csv_sheets
from .table import Table, title_score
from .totals import member_name
from .workbook import workbook_sheets

Unchecked = tuple[dict[str, Any], list[Fault], Callable[[Fault], str] | None]
"""A case's content, the faults found in reading it, and the place of any later fault."""

TITLES: dict[str, Vocabulary] = {"case": SETTING_TITLES, **MEMBER_TITLES, **LIST_TITLES}
"""The column titles of each table but the series and the loss."""

_SUFFIXES = (".csv", ".tsv", ".txt")
_ROLES = Vocabulary(
    (*TITLES, "series", "loss"),
    {
        "case": ("settings",),
        "thermal": ("thermals", "thermal units", "thermal plants", "units", "generators"),
        "hydro": ("hydros", "hydro plants", "reservoirs"),
        "renewable": ("renewables", "renewable plants"),
        "battery": ("batteries",),
        "buses": ("bus", "nodes"),
        "lines": ("line", "branches"),
        "series": ("time series", "load", "demand", "reserve"),
        "loss": ("losses", "loss matrix"),
    },
)
_NEVER_MISSPELT = ("fuels", "starts", "lines", "buses")
"""Many a planner's own table is named much like one of these: fuel, stats, links."""


def read_tables(path: Path, encoding: str | None) -> Unchecked:
    """Read a workbook, or a folder of CSV files."""
    draft = Draft(place=str(path))
    if path.is_dir():
        files = _table_files(path)
        if (path / "result.json").is_file():
            files = [p for p in files if is_read(p)]
            if not files:
                raise refusal(path, "this is a result, not a case; `convert` recovers its case")
        sheets = csv_sheets([p for p in files if _is_wanted(draft, p.stem, str(p))], encoding)
    else:
        sheets = [s for s in workbook_sheets(path) if _is_wanted(draft, s.name, s.place)]
    if not sheets and not draft.faults:
        kind = "files such as thermal.csv and series.csv"
        kind = kind if path.is_dir() else "sheets such as 'thermal' and 'series'"
        raise refusal(path, f"has no {kind}; convert a bundled case to get a template")
    return read_sheets(draft, sheets)


def _table_files(folder: Path) -> list[Path]:
    try:
        files = sorted(p for p in folder.iterdir() if p.suffix.lower() in _SUFFIXES)
    except OSError as error:
        raise refusal(folder, f"cannot be read: {error.strerror}") from None
    return [p for p in files if not p.name.startswith((".", "~$")) and not is_kept_copy(p)]


def case_files(folder: Path) -> list[Path]:
    """The files of a folder that would be read as a case's tables, or refused as misspelt ones."""
    return list(filter(is_read, _table_files(folder)))


def is_read(path: Path) -> bool:
    """Whether a file's name is that of a case's table, or nearly so."""
    return not _is_for_people(path.stem) and bool(_role(path.stem) or _likely_role(path.stem))


def _role(name: str) -> str:
    return _ROLES.get(name) or ("series" if SERIES_WORDS.get(name) else "")


def _likely_role(name: str) -> str:
    likely = _ROLES.likely(name)
    return "" if likely in _NEVER_MISSPELT else likely


def _is_for_people(name: str) -> bool:
    return name.startswith("#") or is_notes(name) or key(name) in ("guide", "readme")


def _is_wanted(draft: Draft, name: str, place: str) -> bool:
    if _is_for_people(name):
        return False
    if _role(name):
        return True
    if likely := _likely_role(name):
        draft.faults.append(Fault(cause=f"unknown table; did you mean {likely!r}?", place=place))
    else:
        _warn_of_left_out(place)
    return False


def _warn_of_left_out(place: str) -> None:
    tables = ", ".join(_ROLES.names)
    warn(f"{place} is not one of a case's tables, and was left out. Those are {tables}")


def read_sheets(draft: Draft, sheets: list[Sheet]) -> Unchecked:
    """Add the sheets to what `draft` already holds."""
    try:
        _read(draft, _by_role(sheets))
    except InputError as error:
        raise InputError([*draft.faults, *error.faults]) from None
    given = draft.content.get("labels") or {}
    if (labels := draft.units.stated_labels) and isinstance(given, Mapping):
        draft.content["labels"] = {**given, **labels}
    return draft.content, draft.faults, draft.locate


def _by_role(sheets: list[Sheet]) -> dict[str, list[Sheet]]:
    by_role: dict[str, list[Sheet]] = {}
    for sheet in sorted(sheets, key=lambda sheet: sheet.hidden):
        same = by_role.setdefault(role := _role(sheet.name), [])
        if not same or (role == "series" and all(key(s.name) != key(sheet.name) for s in same)):
            same.append(sheet)
        elif sheet.hidden and not same[0].hidden:
            warn(f"{sheet.place} is hidden, and was left out for the sheet {same[0].name!r}")
        else:
            raise refusal(sheet.place, f"is a second {role} table, beside {same[0].place}")
    return by_role


def _read(draft: Draft, by_role: dict[str, list[Sheet]]) -> None:
    # Every table is found before any number is read: one may show another's decimal mark.
    found = {role: _table(draft, by_role[role][0], role) for role in TITLES if role in by_role}
    tables = {role: table for role, table in found.items() if table}
    members = _listed_members(draft, tables)
    series = [SeriesTable(draft, sheet, members) for sheet in by_role.get("series", ())]
    grids = [loss_table(draft, sheet, members.plants) for sheet in by_role.get("loss", ())]

    if "case" in tables:
        read_settings(draft, tables["case"])
    for table in series:
        table.read_times()
    for part in filter(tables.__contains__, fields.NAMED):
        read_members(draft, tables[part], part)
    for role in filter(tables.__contains__, LIST_TITLES):
        read_list_table(draft, tables[role], role)
    for table in series:
        table.members = Members(draft.members)
        table.read_values()
        draft.places.setdefault(("", "load"), table.table.sheet.place)
    check_promises(draft)
    for grid in grids:
        read_loss(draft, grid, members.plants)


def _listed_members(draft: Draft, tables: dict[str, Table]) -> Members:
    names = {part: list(members) for part, members in draft.members.items()}
    for part in filter(tables.__contains__, fields.NAMED):
        if column := name_column(tables[part], TITLES[part]):
            names[part] += filter(None, map(member_name, column.cells))
    plants = sum(len(names[kind]) for kind in fields.PLANTS)
    if plants > limits.PLANTS + len(fields.PLANTS):  # Each table may end in a total.
        raise refusal(draft.place, f"the case has {limits.size_excess(plants, 1)}")
    return Members(names)


def _table(draft: Draft, sheet: Sheet, role: str) -> Table | None:
    words = TITLES[role]
    most, what = (limits.PLANTS, "plants") if role in fields.PLANTS else (limits.LIST_ROWS, "rows")
    expected = " and ".join(map(repr, words.names[:2]))
    score = title_score(lambda title: words.match(title)[0])
    if role in RECORD_TABLES and not _has_title(sheet, words):
        _warn_of_left_out(sheet.place)  # A list of fuels and their prices, say.
        return None
    return Table(sheet, draft, score, expected, most, f"has more than the limit of {most:,} {what}")


def _has_title(sheet: Sheet, words: Vocabulary) -> bool:
    """Whether a sheet's first rows have two of these titles."""
    score = title_score(lambda title: words.match(title)[0])
    return any(score(cells) > 1 for _, cells in itertools.islice(sheet.rows(score), HEADER_DEPTH))
