"""The table within a sheet: its header, its columns, and the numbers in their cells."""

from __future__ import annotations

import contextlib
import datetime
import itertools
import math
import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .. import limits
from ..errors import Fault, refusal, shown
from ..slips import warn
from .cells import UNCALCULATED, cell_text
from .headers import is_notes, key
from .number_text import AMBIGUOUS, decimal_marks, is_number, readings
from .sheets import HEADER_DEPTH, HeaderScore, Row, Sheet, best_header, is_blank
from .units import Units, looks_like_unit

_SPARE_ROWS = 3
_MOST_IN_A_COLUMN = 24
_FOOTNOTE = re.compile(r"[#*†]|(notes?|sources?)\b", re.IGNORECASE)
_NOT_PLAIN = re.compile(r"[^0-9.eE+\-\n]")
_FLAGS = {"true": 1, "yes": 1, "on": 1, "wahr": 1, "false": 0, "no": 0, "off": 0, "falsch": 0}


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
        if is_notes(self.title) or key(self.title) in ("name", "plant", "downstream", "date"):
            return set()
        return decimal_marks([cell for cell in self.cells if isinstance(cell, str)])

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
        filled = (row for row in sheet.rows(score) if not all(map(is_blank, row[1])))
        top = list(itertools.islice(filled, HEADER_DEPTH))
        best, start = best_header([cells for _, cells in top], score)
        if top and not best:
            raise refusal(sheet.place, f"has no header row with titles such as {expected}")
        for number, cells in top[:start]:
            if sum(map(is_number, cells[:50])) > 1:
                self.fault(sheet.at(number), "there are values above the header")
        self.header_row, header = top[start] if top else (1, [])
        if sheet.height > start + 1 + most + _SPARE_ROWS:
            raise refusal(sheet.place, excess)
        body = list(self._bounded(itertools.chain(top[start + 1 :], filled), header, most, excess))
        body = self._without_remarks(body, header)
        units = body.pop(0)[1] if body and _is_unit_row(body[0][1]) else []
        if sheet.delimiter:
            self._check_widths(body, len(header))
        self._fill_merged(body)
        self.rows = [number for number, _ in body]
        grid = itertools.zip_longest(header, units, *(cells for _, cells in body))
        self.columns = [
            Column(index, cell_text(cells[0]), cells[2:], cell_text(cells[1]).strip("[]()"))
            for index, cells in enumerate(grid)
            if not all(map(is_blank, cells))
        ]

    def _bounded(
        self, rows: Iterator[Row], header: list[Any], most: int, excess: str
    ) -> Iterator[Row]:
        width = len(header)
        for count, (number, cells) in enumerate(rows, 1):
            width = max(width, len(cells))
            if count > most + _SPARE_ROWS + HEADER_DEPTH:
                raise refusal(self.sheet.place, excess)
            if width > limits.COLUMNS or width * count > limits.CELLS:
                limit = f"{limits.COLUMNS:,} columns or {limits.CELLS:,} cells"
                raise refusal(self.sheet.place, f"has more than the limit of {limit}")
            yield number, cells

    def _without_remarks(self, body: list[Row], header: list[Any]) -> list[Row]:
        body = [row for row in body if not _is_comment(row[1])]
        while body:
            number, cells = body[-1]
            texts = [cell for cell in cells if not is_blank(cell)]
            if not all(isinstance(text, str) and not is_number(text) for text in texts):
                break
            apart = number > 1 + (body[-2][0] if len(body) > 1 else self.header_row)
            prose = len(texts[0].split()) > 2 or re.match(r"\D+[:.]", texts[0])
            if not (prose and ((apart and len(texts) == 1) or _FOOTNOTE.match(texts[0].strip()))):
                break
            body.pop()
        # Pasting tables one under another repeats their header.
        return [row for row in body if row[1] != header or any(map(is_number, header))]

    def _check_widths(self, body: list[Row], width: int) -> None:
        """An unquoted 1,036 in a comma-separated file moves every later cell to the right."""
        usual = {len(cells) for _, cells in body}
        for number, cells in body:
            if len(cells) > width and (width in usual or not all(map(is_blank, cells[width:]))):
                raise refusal(
                    self.sheet.at(number),
                    f"has {len(cells)} cells, but the header has {width}; a cell that holds "
                    f"{self.sheet.delimiter!r} needs double quotes around it",
                )
        if short := [number for number, cells in body if len(cells) < width]:
            warn(f"{self.sheet.at(short[0])} has fewer cells than the header; the last are blank")

    def _fill_merged(self, body: list[Row]) -> None:
        """A value merged over several cells is meant for each of them."""
        by_number, budget = dict(body), limits.CELLS
        width = max(map(len, by_number.values()), default=0)
        for left, top, right, bottom in self.sheet.merged:
            value = by_number.get(top, [])[left - 1 : left]
            if not value or (right > left and not is_number(value[0])):
                continue
            right, bottom = min(right, width), min(bottom, body[-1][0])
            if (budget := budget - (right - left + 1) * (bottom - top + 1)) < 0:
                raise refusal(self.sheet.place, "has too many merged cells")
            for cells in filter(None, map(by_number.get, range(top, bottom + 1))):
                cells += [None] * (right - len(cells))
                cells[left - 1 : right] = value * (right - left + 1)

    def drop_last_row(self) -> None:
        """Leave out a row of totals."""
        self.rows.pop()
        for column in self.columns:
            column.cells = column.cells[:-1]

    def at(self, column: Column, index: int | None = None) -> str:
        """The place of a column's cell, or of its title."""
        return self.sheet.at(self.header_row if index is None else self.rows[index], column.index)

    def fault(
        self, place: str, cause: str, plant: str = "", name: str = "", period: int = 0
    ) -> None:
        """Record a fault."""
        self.reading.faults.append(Fault(plant, name, period, cause, place))

    def reject(self, column: Column, likely: str = "") -> None:
        """Record that a column is unknown, unless it is empty or plainly not data."""
        if column.is_empty or is_notes(column.title):
            return
        if column.title and not re.fullmatch(r"Unnamed: \d+", column.title):
            hint = f"did you mean {likely!r}?" if likely else "start its title with # to skip it"
            self.fault(self.at(column), f"unknown column {shown(column.title)}; {hint}")
        elif any(map(is_number, column.cells)):
            counted = [cell_text(cell) for cell in column.cells]
            counts = ([str(n + first) for n in range(len(counted))] for first in (0, 1))
            if column is not self.columns[0] or counted not in counts:
                self.fault(self.at(column), "this column has numbers, but no title")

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
        if cell == UNCALCULATED:
            return math.nan, "is a formula with no stored value; open the workbook and save it"
        if not isinstance(cell, str):
            with contextlib.suppress(TypeError, ValueError, OverflowError):
                if not isinstance(cell, bool):
                    return float(cell), ""
            return math.nan, f"must be a number, not {shown(cell)}"
        text = cell.strip().removeprefix("'")
        values, typed = readings(text)
        if typed == "%" and unit == "share":
            values, typed = {mark: value / 100 for mark, value in values.items()}, ""
        if not values or (typed and not looks_like_unit(typed)) or (typed and unit in ("", "flag")):
            return math.nan, f"must be a number, not {shown(cell)}"
        if cause := typed and self.reading.units.fault(typed, unit):
            return math.nan, cause
        if len(set(values.values())) == 1:
            return next(iter(values.values())), ""
        if mark := self._decimal_mark(column, "." if "." in text else ","):
            return values[mark], ""
        small, large = sorted(values.values(), key=abs)
        return math.nan, (
            f"{text!r} could be {small:g} or {large:g}; write {large:g} with no separator, "
            "or add a fourth decimal"
        )

    def number(self, column: Column, index: int, unit: str, plant: str, name: str) -> float:
        """One cell's number. NaN stands for a cell whose fault was recorded."""
        value, cause = self.parse(column, column.cells[index], "flag" if name == "online" else unit)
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
            values[position], cause = self.parse(column, cell, "flag" if name == "online" else unit)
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


def _is_comment(cells: list[Any]) -> bool:
    return (
        isinstance(cells[0], str) and cells[0].startswith("# ") and not any(map(is_number, cells))
    )


def _is_unit_row(cells: list[Any]) -> bool:
    texts = [cell for cell in cells if not is_blank(cell)]
    if not all(isinstance(text, str) and not is_number(text) for text in texts):
        return False
    return 2 * sum(looks_like_unit(text) and not readings(text)[0] for text in texts) > len(
        texts
    ) - (len(texts) > 2)
