"""A case from the sheets of a workbook, the CSV files of a folder, or pandas tables."""

from __future__ import annotations

from collections.abc import Callable
from pathlib import Path
from typing import Any

from .. import fields, limits
from ..errors import Fault, InputError, refusal, warn
from .cells import cell_text
from .draft import Draft
from .headers import PlantNames, Vocabulary, is_notes, key
from .loss_table import loss_table, read_loss
from .plant_tables import WORDS, read_lists, read_plants, read_settings
from .series_table import SERIES_WORDS, SeriesTable, check_promises
from .sheets import Sheet, csv_sheets
from .table import Table, title_score

Unchecked = tuple[dict[str, Any], list[Fault], Callable[[Fault], str] | None]
"""A case's content, the faults found in reading it, and the place of any later fault."""

TABLE_SUFFIXES = (".csv", ".tsv", ".txt")
_LISTS = ("curves", "zones", "releases")
_ROLES = Vocabulary(
    (*WORDS, "series", "loss"),
    {
        "case": ("settings",),
        "thermal": ("thermals", "thermal units", "thermal plants", "units", "generators"),
        "hydro": ("hydros", "hydro plants", "reservoirs"),
        "renewable": ("renewables", "renewable plants"),
        "series": ("time series", "load", "demand", "reserve"),
        "loss": ("losses", "loss matrix"),
    },
)


def read_tables(path: Path, encoding: str | None) -> Unchecked:
    """Read a workbook, or a folder of CSV files."""
    draft = Draft(place=str(path))
    if path.is_dir():
        try:
            files = sorted(p for p in path.iterdir() if p.suffix.lower() in TABLE_SUFFIXES)
        except OSError as error:
            raise refusal(path, f"cannot be read: {error.strerror}") from None
        if (path / "result.json").is_file() and not any(_role(p.stem) for p in files):
            raise refusal(path, "this is a result, not a case")
        files = [p for p in files if not p.name.startswith((".", "~$"))]
        sheets = csv_sheets([p for p in files if _is_wanted(draft, p.stem, str(p))], encoding)
    else:
        from .workbook import workbook_sheets

        sheets = [s for s in workbook_sheets(path) if _is_wanted(draft, s.name, s.place)]
    if not sheets and not draft.faults:
        kind = "files such as thermal.csv and series.csv"
        kind = kind if path.is_dir() else "sheets such as 'thermal' and 'series'"
        raise refusal(path, f"has no {kind}; convert a bundled case to get a template")
    return read_sheets(draft, sheets)


def _role(name: str) -> str:
    return _ROLES.get(name) or ("series" if SERIES_WORDS.get(name) else "")


def _is_wanted(draft: Draft, name: str, place: str) -> bool:
    if name.startswith("#") or is_notes(name) or key(name) in ("guide", "readme"):
        return False
    if _role(name):
        return True
    if likely := _ROLES.likely(name):
        cause = f"unknown table; did you mean {likely!r}? To skip it, start its name with #"
        draft.faults.append(Fault(cause=cause, place=place))
    else:
        tables = ", ".join(_ROLES.names)
        warn(f"{place} is not one of a case's tables, and was left out. Those are {tables}")
    return False


def read_sheets(draft: Draft, sheets: list[Sheet]) -> Unchecked:
    """Add the sheets to what `draft` already holds."""
    try:
        _read(draft, sheets)
    except InputError as error:
        raise InputError([*draft.faults, *error.faults]) from None
    if draft.units.labels and not draft.content.get("labels"):
        draft.content["labels"] = draft.units.labels
    return draft.content, draft.faults, draft.locate


def _read(draft: Draft, sheets: list[Sheet]) -> None:
    by_role: dict[str, list[Sheet]] = {}
    for sheet in sheets:
        same = by_role.setdefault(role := _role(sheet.name), [])
        if same and (role != "series" or any(key(s.name) == key(sheet.name) for s in same)):
            raise refusal(sheet.place, f"is a second {role} table, beside {same[0].place}")
        same.append(sheet)

    # Every table is found before any number is read: one may show another's decimal mark.
    tables = {role: _table(draft, by_role[role][0], role) for role in WORDS if role in by_role}
    listed = list(draft.plants)
    for kind in fields.PLANTS:
        for column in tables[kind].columns if kind in tables else ():
            if WORDS[kind].match(column.title)[0] == "name":
                listed += map(cell_text, column.cells)
                break
    if len(listed) > limits.PLANTS + len(fields.PLANTS):  # Each table may end in a total.
        raise refusal(draft.place, f"the case has {limits.size_excess(len(listed), 1)}")
    names = PlantNames(filter(None, listed))
    series = [SeriesTable(draft, s, names, len(listed)) for s in by_role.get("series", ())]
    grids = [loss_table(draft, sheet, names) for sheet in by_role.get("loss", ())]

    if "case" in tables:
        read_settings(draft, tables["case"])
    for table in series:
        table.read_times()
    for kind in fields.PLANTS:
        if kind in tables:
            read_plants(draft, tables[kind], kind)
    for role in _LISTS:
        if role in tables:
            read_lists(draft, tables[role], role)
    for table in series:
        table.names = PlantNames(draft.plants)
        table.read_values()
        draft.places.setdefault(("", "load"), table.table.sheet.place)
    check_promises(draft)
    for grid in grids:
        read_loss(draft, grid, names)


def _table(draft: Draft, sheet: Sheet, role: str) -> Table:
    words = WORDS[role]
    most, what = (limits.PLANTS, "plants") if role in fields.PLANTS else (limits.LIST_ROWS, "rows")
    expected = " and ".join(map(repr, words.names[:2]))
    score = title_score(lambda title: words.match(title)[0])
    return Table(sheet, draft, score, expected, most, f"has more than the limit of {most:,} {what}")
