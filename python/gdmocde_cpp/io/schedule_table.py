"""A schedule typed as a table, with plants in columns or in rows."""

from __future__ import annotations

import itertools
import os
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from .. import limits
from ..case import Case
from ..errors import Fault, InputError, closest, refusal, shown, warn
from .case_file import WORKBOOK_SUFFIXES
from .cells import cell_text
from .headers import PlantNames, Vocabulary, key, unit_splits
from .number_text import readings
from .paths import user_path
from .sheets import HEADER_DEPTH, HeaderScore, Row, Sheet, best_header, csv_sheets, is_blank
from .table import Column, Reading, Table, title_score
from .times import TIME_WORDS, TOTALS, check_times
from .units import Units

_UNITS = {"output": "MW", "discharge": "water/h", "spill": "water/h"}
_QUANTITIES = Vocabulary(
    (*_UNITS, "storage"),
    {
        "output": ("p", "power", "generation", "dispatch", "schedule"),
        "discharge": ("q", "discharges"),
        "spill": ("s", "spillage"),
        "storage": ("v", "volume"),
    },
)
_DERIVED = re.compile(
    r"(total|sum|system|transmission|power|fuel|hourly|p)*"
    r"(load|demand|loss(es)?|generation|output|power|costs?|emissions?|price|mismatch|d|l|)"
)
_NUMBERED = re.compile(r"(p|pg|u|unit|ps|pt|ph|q|qh)(\d{1,4})")


class _Titles:
    """What each title of a schedule means: (plant, quantity, unit), all empty if nothing."""

    def __init__(self, case: Case, default: str) -> None:
        self.case, self.default, self.names = case, default, PlantNames(case.plant_names)
        self.numbered: dict[str, str] = {}

    def __call__(self, title: str) -> tuple[str, str, str]:
        plant, unit = self.names.match(title)
        if plant:
            return plant, self.default, unit
        if (found := self.names.match_with(title, _QUANTITIES))[0]:
            return found
        for text, unit in unit_splits(title):
            if (quantity := _QUANTITIES.get(text[:1])) and (plant := self.names.get(text[1:])):
                return plant, quantity, unit
            if (found := self._by_position(text, unit))[0]:
                return found
        return "", "", ""

    def _by_position(self, text: str, unit: str) -> tuple[str, str, str]:
        """Papers number their plants: P3 is the third, Ph2 and Q2 the second hydro plant."""
        if not (found := _NUMBERED.fullmatch(key(text))):
            return "", "", ""
        case, symbol, position = self.case, found[1], int(found[2])
        names = case.plant_names
        if symbol in ("ph", "q", "qh"):
            names = names[len(case.thermal) :][: len(case.hydro)]
        elif symbol in ("ps", "pt") or case.hydro:
            names = names[: len(case.thermal)]
        if not 1 <= position <= len(names):
            return "", "", ""
        self.numbered[text] = names[position - 1]
        return names[position - 1], "discharge" if symbol[0] == "q" else "output", unit


@dataclass
class _Grid(Sheet):
    """A sheet that was read whole, and turned if its plants were in rows."""

    grid: list[Row] = field(default_factory=list)
    row_numbers: list[int] = field(default_factory=list)

    def rows(self, score: HeaderScore) -> Iterator[Row]:
        return iter(self.grid)

    def at(self, row: int | None = None, column: int | None = None) -> str:
        if not self.row_numbers:
            return super().at(row, column)
        return super().at(None if column is None else self.row_numbers[column], row and row - 1)


def _upright(sheet: Sheet, score: HeaderScore, plant_score: HeaderScore) -> Sheet | None:
    """The sheet with a column for each plant, or None if it names no plant."""
    rows, width = [], 0
    for number, cells in sheet.rows(score):
        if not all(map(is_blank, cells)):
            rows.append((number, cells))
            width = max(width, len(cells))
        if width * len(rows) > limits.CELLS or max(sheet.height, width, len(rows)) > limits.COLUMNS:
            raise refusal(sheet.place, "is larger than any schedule within the limits")
    top = [cells for _, cells in rows[:HEADER_DEPTH]]
    left = [[c[i] if i < len(c) else None for _, c in rows] for i in range(min(width, 5))]
    # A plant may be named 1, which is also a period and a value: text decides first.
    across, down = (
        max(
            (
                (plant_score([c for c in line if cell_text(c)[:1].isalpha()]), plant_score(line))
                for line in lines
            ),
            default=(0, 0),
        )
        for lines in (top, left)
    )
    if across == down and across[1]:
        header = top[best_header(top, score)[1]]
        across = (across[0], across[1] + (1 if plant_score(header) else -1))
    if not across[1] and not down[1]:
        return None
    if across > down:
        return _Grid(sheet.name, sheet.place, sheet.delimiter, 0, sheet.merged, rows)
    rows = [row for row in rows if sum(not is_blank(cell) for cell in row[1]) > 1]
    turned = [list(line) for line in itertools.zip_longest(*(cells for _, cells in rows))]
    for line in turned:  # Above the plants' names stands a corner, and beside it the periods.
        if plant_score(line[1:]) and not score(line[:1]):
            if is_blank(line[0]) or key(cell_text(line[0])) in (
                "plant",
                "unit",
                "name",
                "generator",
            ):
                line[0] = "time" if len(turned) > 2 + turned.index(line) else "#"
            break
    grid = list(enumerate(turned, 1))
    return _Grid(sheet.name, sheet.place, sheet.delimiter, 0, [], grid, [n for n, _ in rows])


def read_schedule(path: str | os.PathLike[str], case: Case) -> dict[str, Any]:
    """The rows of `output`, `discharge` and `spill` in a CSV file or workbook, in the case's order.

    A hydro plant with no output column has an empty row, which the core derives from its water.
    """
    file = user_path(path)
    if file.suffix.lower() in WORKBOOK_SUFFIXES:
        from .workbook import workbook_sheets

        sheets = workbook_sheets(file)
        sheets = [sheet for sheet in sheets if key(sheet.name) == "schedule"] or sheets
    else:
        sheets = csv_sheets([file], None)
    reading = Reading(Units(dict(case._content.get("labels", {})), case.step_hours))
    found: dict[tuple[str, str], Any] = {}
    for sheet in sheets:
        default = _QUANTITIES.get(sheet.name) if len(sheets) > 1 else ""
        _read_sheet(sheet, _Titles(case, default or "output"), reading, found)
    if not reading.tables:
        names = ", ".join(case.plant_names[:3])
        raise refusal(path, f"has no row or column of plant names, such as {names}")

    hydro = [plant.name for plant in case.hydro]
    for name in case.plant_names:
        quantity, title = ("discharge", f"{name} discharge") if name in hydro else ("output", name)
        if (name, quantity) not in found:
            cause = f"is missing; add it with the title {title!r}"
            reading.faults.append(Fault(name, quantity, 0, cause, str(path)))
    if reading.faults:
        raise InputError(reading.faults)
    return {
        "output": [found.get((name, "output"), np.empty(0)) for name in case.plant_names],
        "discharge": [found[name, "discharge"] for name in hydro],
        "spill": [found.get((name, "spill"), np.zeros(case.periods)) for name in hydro],
    }


def _read_sheet(
    sheet: Sheet, titles: _Titles, reading: Reading, found: dict[tuple[str, str], Any]
) -> None:
    case = titles.case
    score = title_score(lambda title: TIME_WORDS.match(title)[0] or titles(title)[0])
    upright = _upright(sheet, score, title_score(lambda title: titles(title)[0]))
    if upright is None:
        return
    excess = f"has more periods than the case, which has {case.periods}"
    table = Table(upright, reading, score, repr(case.plant_names[0]), case.periods, excess)
    titles.numbered.clear()
    meanings = {column: titles(column.title) for column in table.columns}
    _settle_decimal_mark(table, case)
    times, _ = check_times(table, case.step_hours, [c for c in meanings if not meanings[c][0]])
    if len(table.rows) != case.periods:
        table.fault(sheet.place, f"has {len(table.rows)} periods, but the case has {case.periods}")
    hydro = {plant.name for plant in case.hydro}
    for column, (plant, quantity, unit) in meanings.items():
        if column in times or quantity == "storage":
            continue
        if not plant:
            _other_column(table, column, case)
        elif quantity != "output" and plant not in hydro:
            table.fault(table.at(column), "only a hydro plant has one", plant, quantity)
        elif (plant, quantity) in found:
            table.fault(table.at(column), "is given twice", plant, quantity)
        elif quantity != "output" or plant not in hydro or not column.is_empty:
            table.check_unit(column, unit, _UNITS[quantity])
            values = found[plant, quantity] = table.numbers(
                column, _UNITS[quantity], plant, quantity
            )
            for index in np.flatnonzero(np.abs(values) > 1e15)[:5].tolist():
                cause = f"{shown(column.cells[index])} is too large"
                table.fault(table.at(column, index), cause, plant, quantity, index + 1)
    if titles.numbered:
        pairs = [f"{title} as {plant}" for title, plant in titles.numbered.items()]
        listed = ", ".join(pairs if len(pairs) < 13 else [*pairs[:3], "...", pairs[-1]])
        warn(f"{sheet.place} numbers its plants, which were read in the case's order: {listed}")


def _settle_decimal_mark(table: Table, case: Case) -> None:
    """Papers print three decimals throughout. 134.706 cannot be 134,706 MW if the load is 750."""
    if table.marks:
        return
    impossible = 20 * float(case.load.max())
    for column in table.columns:
        for cell in column.cells:
            values = readings(cell)[0] if isinstance(cell, str) else {}
            fitting = {mark for mark, value in values.items() if abs(value) < impossible}
            if len(fitting) == 1 < len(values):
                table.marks = fitting
                return


def _other_column(table: Table, column: Column, case: Case) -> None:
    """Load, loss and totals follow from the case. A load that differs is worth a warning."""
    name = key(next(unit_splits(column.title))[0])
    if not name or not (_DERIVED.fullmatch(name) or name in TOTALS):
        many = len(table.reading.faults) > 100
        table.reject(column, "" if many else closest(column.title, case.plant_names))
    elif name.endswith(("load", "demand")) and len(column.cells) == case.periods:
        typed = np.array([table.parse(column, cell, "MW")[0] for cell in column.cells])
        for index in np.flatnonzero(np.abs(typed - case.load) > 1e-3 * case.load)[:1].tolist():
            warn(
                f"{table.at(column, index)}: the load is {typed[index]:g} MW here, but "
                f"{case.load[index]:g} MW in the case, which is the one that is checked"
            )
