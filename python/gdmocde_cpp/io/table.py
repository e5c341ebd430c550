"""A table's columns, and the numbers in their cells."""

from __future__ import annotations

import contextlib
import datetime
import itertools
import math
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .. import fields
from ..errors import Fault, shown, warn
from .cells import UNCALCULATED, cell_text, error_cause
from .headers import is_notes, is_untitled, key
from .layout import find_table
from .number_formats import Formatted
from .number_text import AMBIGUOUS, decimal_marks, is_number, readings
from .sheets import HeaderScore, Sheet, is_blank
from .units import Units, is_currency, looks_like_unit

_MOST_IN_A_COLUMN = 24
_NOT_PLAIN = re.compile(r"[^0-9.eE+\-\n]")
_FLAGS = {
    **dict.fromkeys(("true", "yes", "y", "on", "wahr", "ja", "vrai", "verdadero", "истина"), 1),
    **dict.fromkeys(("false", "no", "n", "off", "falsch", "nein", "faux", "falso", "ложь"), 0),
}
_DESCRIBED = [field for part in fields.PARTS.values() for field in part.values()]
_CELL_UNITS = {f.name: "flag" for f in _DESCRIBED if f.binary} | {"load_share": "share"}
"""The fields whose cells may hold words such as yes, or percentages though they have no unit."""
_TEXT_TITLES = {key(f.name) for f in _DESCRIBED if f.type == "text"} | {"plant", "date"}
_DESCRIPTIVE = re.compile(
    r"(plant|unit|station)?(owner|operator|company|location|site|region|area|zone|country|city|"
    r"river|manufacturer|model|source|label|id|code|address|contact|type|technology|name)"
)
"""Titles of text that cannot bear on a schedule."""


@dataclass
class Reading:
    """What the tables of one case or schedule share while they are read."""

    units: Units = field(default_factory=Units)
    faults: list[Fault] = field(default_factory=list)
    tables: list[Table] = field(default_factory=list)


@dataclass(eq=False)
class Column:
    """A column's cells. `unit` is from a row of units under the header, if there is one."""

    index: int
    title: str
    cells: tuple[Any, ...]
    unit: str = ""

    @cached_property
    def marks(self) -> set[str]:
        """The decimal marks that its numbers prove."""
        if is_notes(self.title) or key(self.title) in _TEXT_TITLES:
            return set()
        return decimal_marks([cell for cell in self.cells if isinstance(cell, str)])

    @cached_property
    def largest(self) -> float:
        """The size of its largest number that has only one reading."""
        found = (set(readings(cell_text(cell))[0].values()) for cell in self.cells)
        return max((abs(values.pop()) for values in found if len(values) == 1), default=0)

    @property
    def is_empty(self) -> bool:
        return all(map(is_blank, self.cells))


def title_score(is_title: Callable[[str], object]) -> HeaderScore:
    """Scores a row by its cells that pass `is_title`."""
    return lambda cells: sum(bool(is_title(cell_text(c))) for c in cells if not is_blank(c))


class Table:
    """The rows under a sheet's header, without titles, empty rows and footnotes.

    `expected` names some titles, for a sheet with no header. Past `most` rows the table is
    refused with the cause `excess`.
    """

    def __init__(
        self,
        sheet: Sheet,
        reading: Reading,
        score: HeaderScore,
        expected: str,
        most: int,
        excess: str,
    ) -> None:
        self.sheet, self.reading = sheet, reading
        reading.tables.append(self)
        self.header_row, header, units, body = find_table(sheet, score, expected, most, excess)
        self.rows = [number for number, _ in body]
        grid = itertools.zip_longest(header, units, *(cells for _, cells in body))
        self.columns = [
            Column(index, cell_text(cells[0]), cells[2:], cell_text(cells[1]).strip("[]()"))
            for index, cells in enumerate(grid)
            if not all(map(is_blank, cells))
        ]

    def drop_rows(self, indices: set[int]) -> None:
        """Leave out rows of totals."""
        if indices:
            kept = [index not in indices for index in range(len(self.rows))]
            self.rows = list(itertools.compress(self.rows, kept))
            for column in self.columns:
                column.cells = tuple(itertools.compress(column.cells, kept))

    def at(self, column: Column, index: int | None = None) -> str:
        """The place of a column's cell, or of its title."""
        return self.sheet.at(self.header_row if index is None else self.rows[index], column.index)

    def fault(
        self, place: str, cause: str, plant: str = "", name: str = "", period: int = 0
    ) -> None:
        """Record a fault."""
        self.reading.faults.append(Fault(plant, name, period, cause, place))

    def is_row_count(self, column: Column) -> bool:
        """Whether a column is the first, and only numbers the rows."""
        texts = [cell_text(cell) for cell in column.cells]
        counts = ([str(n + first) for n in range(len(texts))] for first in (0, 1))
        return column is self.columns[0] and texts in counts

    def reject(self, column: Column, likely: str = "", advice: str = "") -> bool:
        """Record that a column is unknown, unless it is plainly not data. Tells whether it did.

        Skipping is advised only where it cannot change the answer.
        """
        title, place = column.title, self.at(column)
        filled = [cell for cell in column.cells if not is_blank(cell)]
        if not filled or is_notes(title):
            if filled and not title.startswith("#") and all(map(is_number, filled)):
                warn(f"{place}: {shown(title)} holds numbers, but was left out as notes")
            return False
        if is_untitled(title):
            if self.is_row_count(column):
                return False
            if not any(readings(cell_text(cell))[0] for cell in filled):
                warn(f"{place}: a column with no title was left out; it has {shown(filled[0])}")
                return False
            self.fault(place, "this column has numbers, but no title")
        elif cause := error_cause(title):
            self.fault(place, f"the title {cause}")
        else:
            if _DESCRIPTIVE.fullmatch(key(title)):
                likely, advice = "", "start its title with # to skip it"
            advice = f"did you mean {likely!r}?" if likely else advice
            advice = (
                advice or "give it the title of a field, as a workbook's guide sheet lists them"
            )
            self.fault(place, f"unknown column {shown(title)}; {advice}")
        return True

    def check_unit(self, column: Column, written: str, expected: str) -> None:
        """Record a fault if a column's title or unit row gives another unit."""
        for unit in (written, column.unit):
            if cause := self.reading.units.fault(unit, expected):
                self.fault(self.at(column), f"{shown(column.title)}: {cause}")

    @cached_property
    def marks(self) -> set[str]:
        """The decimal marks that the table proves, or else the tables that were saved like it."""
        peers = [t for t in self.reading.tables if t.sheet.delimiter == self.sheet.delimiter]
        for tables in ([self], peers):
            if marks := {mark for t in tables for column in t.columns for mark in column.marks}:
                return marks
        return set()

    def _decimal_mark(self, column: Column, separator: str) -> str:
        """The decimal mark of an ambiguous number in a column, or an empty string."""
        if column.marks == {separator}:
            return separator
        if len(self.marks) == 1:
            return next(iter(self.marks))
        return "." if separator == "." and self.sheet.delimiter == "," and not self.marks else ""

    def parse(self, column: Column, cell: Any, unit: str) -> tuple[float, str]:
        """A cell's number, or NaN and the cause. `unit` is "flag" for a cell of 0 or 1."""
        if is_blank(cell):
            return math.nan, "is blank, but needs a number"
        if unit == "flag" and (word := cell_text(cell).casefold()) in _FLAGS:
            return _FLAGS[word], ""
        if isinstance(cell, datetime.date | datetime.time | datetime.timedelta):
            return (
                math.nan,
                f"is the date or time {cell}; format the cell as a number and retype it",
            )
        if isinstance(cell, Formatted) and (cause := self._format_fault(cell, unit)):
            return math.nan, cause
        if not isinstance(cell, str):
            with contextlib.suppress(TypeError, ValueError, OverflowError):
                if not isinstance(cell, bool):
                    return float(cell), ""
            return math.nan, f"must be a number, not {shown(cell)}"
        text = cell_text(cell).removeprefix("'")
        values, typed = readings(text)
        if typed == "%" and unit == "share":
            values, typed = {mark: value / 100 for mark, value in values.items()}, ""
        if not values or (typed and not looks_like_unit(typed)) or (typed and unit in ("", "flag")):
            cause = error_cause(cell) if cell == UNCALCULATED else ""
            return math.nan, cause or f"must be a number, not {shown(cell)}"
        if cause := typed and self.reading.units.cell_fault(typed, unit):
            return math.nan, cause
        if len(set(values.values())) == 1:
            return next(iter(values.values())), ""
        small, large = sorted(values.values(), key=abs)
        mark = self._decimal_mark(column, "." if "." in text else ",")
        # A 2.444 among 0,6 and 1,2 is more likely a slip of the decimal mark than 2444.
        if mark and (values[mark] == small or not 0 < column.largest < abs(large) / 200):
            return values[mark], ""
        return math.nan, (
            f"{text!r} could be {small:g} or {large:g}; write {large:g} with no separator, "
            "or give it a fourth decimal"
        )

    def _format_fault(self, cell: Formatted, unit: str) -> str:
        """Why a number cannot be taken as it is stored, given what its format shows."""
        if not cell or (cell.unit == "%" and cell.scale == 100 and unit == "share"):
            return ""
        if cell.scale != 1 or cell.unit == "%":
            wanted = f"a plain number{f' in {unit}' * (unit not in ('', 'flag'))}"
            return f"shows {cell.shown} but holds {cell:g}; clear its format, and type {wanted}"
        if is_currency(cell.unit) and not unit.startswith("cost"):
            return ""  # People give a whole table the accounting format.
        cause = self.reading.units.cell_fault(cell.unit, "" if unit == "flag" else unit)
        return cause and f"its format shows {cell.shown}: {cause}"

    def number(self, column: Column, index: int, unit: str, plant: str, name: str) -> float:
        """One cell's number. NaN stands for a cell whose fault was recorded."""
        value, cause = self.parse(column, column.cells[index], _CELL_UNITS.get(name, unit))
        if cause:
            self.fault(self.at(column, index), cause, plant, name)
        return value

    def numbers(
        self, column: Column, unit: str, plant: str, name: str, rows: list[int] | None = None
    ) -> NDArray[np.float64]:
        """A column's numbers, one a period, or those at the indices `rows`."""
        indices = range(len(column.cells)) if rows is None else rows
        cells = column.cells if rows is None else [column.cells[index] for index in rows]
        with contextlib.suppress(ValueError, OverflowError):
            if self._are_plain(column, cells):
                return np.array(list(map(float, cells)))
        values, wrong = np.full(len(cells), math.nan), 0
        for position, (index, cell) in enumerate(zip(indices, cells, strict=True)):
            values[position], cause = self.parse(column, cell, _CELL_UNITS.get(name, unit))
            if cause and (wrong := wrong + 1) > _MOST_IN_A_COLUMN:
                self.fault(
                    self.at(column, index), "the rest of this column was not read", plant, name
                )
                break
            if cause:
                self.fault(self.at(column, index), cause, plant, name, 0 if rows else index + 1)
        return values

    def _are_plain(self, column: Column, cells: Sequence[Any]) -> bool:
        """Whether `float` reads every cell rightly, as it does in nearly all large tables."""
        kinds = set(map(type, cells))
        if kinds != {str}:
            return kinds <= {int, float}
        text = "\n".join(cells)
        if _NOT_PLAIN.search(text):
            return False
        return not AMBIGUOUS.search(text) or self._decimal_mark(column, ".") == "."
