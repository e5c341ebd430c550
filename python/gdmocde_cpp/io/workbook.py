"""The sheets of an .xlsx workbook, with each cell as a person sees it."""

from __future__ import annotations

import datetime
import functools
import io
import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from .. import limits
from ..errors import refusal, warn
from .cells import UNCALCULATED, is_error
from .sheets import HeaderScore, Row, Sheet, column_letters, is_blank, listed
from .xlsx_package import MOST_ELEMENTS, Package, is_set, local_name, parsing, rich_text, unescaped

_MERGED = re.compile(rb"""mergeCell\s[^<>]{0,100}?ref=["']([^"']{1,40})["']""")
_RANGE = re.compile(r"\$?([A-Z]{1,3})\$?(\d{1,7}):\$?([A-Z]{1,3})\$?(\d{1,7})", re.IGNORECASE)
_AGGREGATE = re.compile(rf"(SUM|SUBTOTAL|AVERAGE|MIN|MAX)\((?:\d+, ?)?{_RANGE.pattern}\)", re.I)

Bounds = tuple[int, int, int, int]


def workbook_sheets(path: Path) -> list[Sheet]:
    """The worksheets. Each is parsed only when its rows are read."""
    book = Package(path)
    return [
        _Worksheet(name, f"{path}, sheet {name!r}", hidden=hidden, book=book, part=part)
        for name, part, hidden in book.sheets
    ]


@dataclass(kw_only=True)
class _Worksheet(Sheet):
    book: Package
    part: str

    def rows(self, score: HeaderScore) -> Iterator[Row]:
        with parsing(self.place):
            data = self.book.read(self.part)
            self._survey(data)
            totals = self._table_totals()
        self.epoch = self.book.epoch
        hidden_rows: list[int] = []
        hidden_spans: list[range] = []
        used: set[int] = set()
        number = 0
        for element in self._elements(data):
            with parsing(self.place):
                if local_name(element.tag) == "col":
                    if is_set(element.get("hidden")):
                        first, last = (int(element.get(end, 0)) for end in ("min", "max"))
                        hidden_spans.append(range(first - 1, last))
                    continue
                number = int(element.get("r") or number + 1)
                filled = self._cells(element, number)
            for left, top, right, bottom in totals:
                if top <= number <= bottom:
                    filled = {i: cell for i, cell in filled.items() if not left <= i + 1 <= right}
            if filled:
                if is_set(element.get("hidden")):
                    hidden_rows.append(number)
                used.update(filled)
                yield number, [filled.get(index) for index in range(max(filled) + 1)]
            element.clear()
        hidden = [i for i in sorted(used) if any(i in span for span in hidden_spans[:100])]
        self._warn_of_hidden(hidden_rows, hidden)

    def _elements(self, data: bytes) -> Iterator[Element]:
        """The sheet's <col> and <row> elements."""
        with parsing(self.place):
            for _, element in ElementTree.iterparse(io.BytesIO(data)):
                if element.tag.endswith(("}row", "}col")) or element.tag in ("row", "col"):
                    yield element

    def _survey(self, data: bytes) -> None:
        """Measure the sheet from its bytes, which is some fifty times faster than parsing it."""
        if data.count(b"<row") > limits.ROWS or data.count(b"row>") > 2 * limits.ROWS:
            raise refusal(self.place, f"has more than the limit of {limits.ROWS:,} rows")
        if data.count(b"<") > 4 * limits.CELLS + 2 * limits.ROWS:
            raise refusal(self.place, f"has more than the limit of {limits.CELLS:,} cells")
        self.height = 0
        for row in data.split(b"row>"):
            if len(row) > MOST_ELEMENTS and row.count(b"<") > MOST_ELEMENTS:
                raise refusal(self.place, f"has a row of more than {limits.COLUMNS:,} columns")
            self.height += row.count(b"</v>") + row.count(b"</is>") > 1
        ranges = (_bounds(text.decode()) for text in _MERGED.findall(data))
        self.merged = [bounds for bounds in ranges if bounds]

    def _table_totals(self) -> list[Bounds]:
        """The rows of totals that the sheet's Excel tables declare."""
        found = []
        for part in self.book.related(self.part, "table").values():
            table = self.book.tree(part)
            count, bounds = int(table.get("totalsRowCount", 0)), _bounds(table.get("ref", ""))
            if count and bounds:
                left, _, right, bottom = bounds
                found.append((left, bottom - count + 1, right, bottom))
        return found

    def _cells(self, row: Element, number: int) -> dict[int, Any]:
        """A row's values by column index. A row that only sums the rows above has none."""
        filled: dict[int, Any] = {}
        formulas: dict[int, str] = {}
        index = -1
        for cell in row:
            reference = cell.get("r")
            index = _column_index(reference.rstrip("0123456789")) if reference else index + 1
            text: str | None = None
            for child in cell:
                tag = child.tag[-2:]
                if tag in ("}v", "v"):
                    text = child.text
                elif tag == "is":
                    text = rich_text(child)
                elif tag in ("}f", "f"):
                    formulas[index] = child.text or ""
            if (value := self._value(cell, text, index in formulas)) is not None:
                filled[index] = value
        if max(filled, default=0) >= limits.COLUMNS:
            raise refusal(self.at(number), f"has more than {limits.COLUMNS:,} columns")
        return {} if formulas and _sums_rows_above(number, filled, formulas) else filled

    def _value(self, cell: Element, text: str | None, is_formula: bool) -> Any:
        kind = cell.get("t", "n")
        if is_formula and kind != "str":
            # XlsxWriter stores 0 for every formula, and leaves the rest to whoever opens the file.
            is_placeholder = text == "0" and kind == "n" and self.book.awaits_calculation
            if is_placeholder or not text:
                return UNCALCULATED
        if not text:
            return None
        if kind == "n":
            try:
                number = int(text) if text.isdigit() else float(text)
            except ValueError:
                return text
            meaning = self.book.formats.get(cell.get("s", "0"))
            return meaning.apply(number, self.epoch) if meaning else number
        if kind == "s":
            return self.book.strings[int(text)]
        if kind == "b":
            return is_set(text)
        if kind == "d":
            return _iso_value(text)
        if kind == "e" and not is_error(text):
            return "#VALUE!"
        return unescaped(text) if kind == "str" else text

    def _warn_of_hidden(self, rows: list[int], columns: list[int]) -> None:
        found = {"row": list(map(str, rows)), "column": list(map(column_letters, columns))}
        parts = [
            f"{noun}{'s' * (len(names) > 1)} {listed(names)}"
            for noun, names in found.items()
            if names
        ]
        if self.hidden:
            warn(f"{self.place} is hidden, but was read; to leave it out, start its name with #")
        elif parts:
            warn(f"{self.place}: hidden {' and '.join(parts)} count like the rest")


@functools.lru_cache(maxsize=limits.COLUMNS)
def _column_index(letters: str) -> int:
    number = 0
    for letter in letters.strip("$").upper()[:4]:
        number = 26 * number + ord(letter) - ord("A") + 1
    if number < 1:
        raise ValueError(f"a cell's column is {letters!r}")
    return number - 1


def _bounds(text: str) -> Bounds | None:
    """First column, first row, last column and last row of a range such as B2:D5, from 1."""
    found = _RANGE.fullmatch(text)
    if not found:
        return None
    return _column_index(found[1]) + 1, int(found[2]), _column_index(found[3]) + 1, int(found[4])


def _sums_rows_above(number: int, filled: dict[int, Any], formulas: dict[int, str]) -> bool:
    """Whether a row is one of totals in any language: a label, and formulas over its columns."""
    functions = set()
    for index, value in filled.items():
        if index not in formulas:
            if not isinstance(value, str) or (not is_blank(value) and value.strip()[0].isdigit()):
                return False
        elif formulas[index]:  # One that was filled across shares the text of the first.
            found = _AGGREGATE.fullmatch(formulas[index])
            if not found or int(found[5]) >= number:
                return False
            if not _column_index(found[2]) == _column_index(found[4]) == index:
                return False
            functions.add(found[1].upper())
    return bool(functions & {"SUM", "SUBTOTAL"})


def _iso_value(text: str) -> object:
    """A date or time as Strict OOXML stores it. Its Z does not mean that the time is UTC."""
    try:
        if re.match(r"T?\d\d:", text):
            return datetime.time.fromisoformat(text.strip("TZ")[:12])
        return datetime.datetime.fromisoformat(text.rstrip("Z")[:23])
    except ValueError:
        return text
