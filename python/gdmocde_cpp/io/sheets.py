"""A grid of cells from any source, and the CSV files that are one such source."""

from __future__ import annotations

import csv
import datetime
import io
import itertools
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from .. import limits
from ..errors import refusal
from .number_formats import EPOCH_1900
from .number_text import is_number
from .text_file import read_texts

Row = tuple[int, list[Any]]
"""A row's number in its file, and its cells."""

HeaderScore = Callable[[list[Any]], int]
"""How many cells of a row are titles that the table could have."""

HEADER_DEPTH = 30
_DELIMITERS = ";\t|,"


def is_blank(cell: object) -> bool:
    """Whether a cell shows nothing."""
    return cell is None or (isinstance(cell, str) and not cell.strip())


def column_letters(index: int) -> str:
    """A spreadsheet's name for the column at `index`, counted from 0."""
    return (column_letters(index // 26 - 1) if index >= 26 else "") + chr(65 + index % 26)


def listed(names: list[str], most: int = 5) -> str:
    """The first few names, and how many more there are."""
    return ", ".join(names[:most]) + (f" and {len(names) - most:,} more" if names[most:] else "")


@dataclass
class Sheet:
    """A named grid. `place` is how messages refer to it."""

    name: str
    place: str
    delimiter: str = ""
    height: int = 0
    """Rows with two values or more, where that is known before they are read."""
    merged: list[tuple[int, int, int, int]] = field(default_factory=list)
    """First column, first row, last column and last row of each merged range, from 1."""
    hidden: bool = False
    epoch: datetime.datetime = EPOCH_1900
    """The day from which its serial dates count."""

    def rows(self, score: HeaderScore) -> Iterator[Row]:
        """Every row, read as it is needed. `score` helps to find a CSV file's delimiter."""
        raise NotImplementedError

    def at(self, row: int | None = None, column: int | None = None) -> str:
        """The place of a row, of the column at an index, or of a cell."""
        parts = [self.place]
        if row is not None:
            parts.append(f"row {row}")
        if column is not None:
            parts.append(f"column {column_letters(column)}")
        return ", ".join(parts)


@dataclass
class CsvSheet(Sheet):
    """A CSV file, held as UTF-8."""

    data: bytes = b""

    def rows(self, score: HeaderScore) -> Iterator[Row]:
        self.data = self.data.replace(b"\r\r\n", b"\n").rstrip(b"\x1a")
        if max(self.data.count(b"\n"), self.data.count(b"\r")) > limits.ROWS:
            raise refusal(self.place, f"has more than the limit of {limits.ROWS:,} rows")
        declared = re.match(rb'"?sep=([;\t|,])"?[;\t|,]*[\r\n]', self.data[:200], re.IGNORECASE)
        self.delimiter = declared[1].decode() if declared else self._likeliest_delimiter(score)
        if self.data.count(self.delimiter.encode()) > limits.CELLS:
            raise refusal(self.place, f"has more than the limit of {limits.CELLS:,} cells")
        number = 0
        try:
            for number, cells in enumerate(_records(self.data, self.delimiter, strict=True), 1):
                if number > 1 or not declared:
                    yield number, cells
        except csv.Error as error:
            cause = "a cell is far too long, or " if "limit" in str(error) else ""
            cause += "a double quote is not closed where its cell ends"
            raise refusal(self.at(number + 1), cause) from None

    def _likeliest_delimiter(self, score: HeaderScore) -> str:
        start = self.data[:1_000_000].decode(errors="ignore").encode()

        def merit(delimiter: str) -> tuple[int, int, int]:
            try:
                filled = (cells for cells in _records(start, delimiter) if "".join(cells).strip())
                rows = list(itertools.islice(filled, HEADER_DEPTH))
            except csv.Error:
                return -1, 0, 0
            best, header = best_header(rows, score)
            width = len(rows[header]) if rows else 0
            return best, min(width, 2), sum(len(cells) == width for cells in rows[header:])

        return max(_DELIMITERS, key=merit)


def _records(data: bytes, delimiter: str, strict: bool = False) -> Iterator[list[str]]:
    # Spaces after a closing quote are harmless, but strict reading would stop at them.
    if strict and b'" ' in data:
        after = re.escape(delimiter.encode())
        data = re.sub(rb"(?<![" + after + rb'"\n])" +(?=[' + after + rb"\r\n])", b'"', data)
    lines = io.TextIOWrapper(io.BytesIO(data), encoding="utf-8")
    return csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=strict)


def best_header(rows: list[list[Any]], score: HeaderScore) -> tuple[int, int]:
    """The best score among the first rows of a sheet, and the index of its row."""
    best = index = 0
    for position, cells in enumerate(rows):
        value = score(cells[: limits.COLUMNS])
        # A title such as "Load" scores as much as the one-column header below it.
        if value > best or (value == best == 1 and not any(map(is_number, cells[:50]))):
            best, index = value, position
        if best > 1 and position > index and any(map(is_number, cells[:50])) and value < best:
            break
    return best, index


def csv_sheets(paths: list[Path], encoding: str | None) -> list[Sheet]:
    """The files as sheets, each named after its file."""
    texts = read_texts(paths, encoding)
    return [CsvSheet(p.stem, str(p), data=data) for p, data in zip(paths, texts, strict=True)]
