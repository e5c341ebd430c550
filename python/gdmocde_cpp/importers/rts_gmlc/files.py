"""The data set's CSV files, and the hours that are wanted of them."""

from __future__ import annotations

import datetime
from collections.abc import Sequence
from pathlib import Path

from ... import limits
from ...errors import refusal
from ...io.cells import cell_text
from ...io.headers import PlantNames
from ...io.sheets import csv_sheets
from ...io.table import Column, Reading, Table, title_score

Hours = Sequence[datetime.datetime]

_STAMP = ("Year", "Month", "Day", "Period")


class File:
    """One CSV file, by column title. `titles` are some that its header has."""

    def __init__(self, path: Path, titles: tuple[str, ...], reading: Reading) -> None:
        (sheet,) = csv_sheets([path], None)
        score = title_score(lambda title: title.casefold() in map(str.casefold, titles))
        excess = f"has more than the limit of {limits.LIST_ROWS:,} rows"
        self.table = Table(sheet, reading, score, repr(titles[0]), limits.LIST_ROWS, excess)
        self.columns = {column.title: column for column in self.table.columns}
        self.titles = PlantNames(self.columns)
        if len(self.columns) < len(self.table.columns):
            raise refusal(path, "has two columns with the same title")

    def column(self, title: str) -> Column:
        if not (found := self.titles.get(title)):
            raise refusal(self.table.sheet.place, f"has no column {title!r}")
        return self.columns[found]

    def records(self, name_title: str) -> list[Record]:
        """The rows, each named by its cell in a column."""
        cells = self.column(name_title).cells
        return [Record(self, row, cell_text(cell)) for row, cell in enumerate(cells)]

    def values(self, title: str, rows: list[int], name: str) -> list[float]:
        return list(self.table.numbers(self.column(title), "MW", title, name, rows).tolist())

    def rows_at(self, stamps: Sequence[datetime.datetime | None], hours: Hours) -> list[int]:
        """The index of the one row that each hour has."""
        rows: dict[datetime.datetime, int] = {}
        wanted = set(hours)
        for index, stamp in enumerate(stamps):
            if stamp and rows.setdefault(stamp, index) != index and stamp in wanted:
                place = self.table.sheet.at(self.table.rows[index])
                raise refusal(place, f"{stamp:%Y-%m-%d %H:%M} is repeated")
        for hour in hours:
            if hour not in rows:
                span = f"{min(rows):%Y-%m-%d} to {max(rows):%Y-%m-%d}" if rows else "no dates"
                cause = f"has no row for {hour:%Y-%m-%d %H:%M}; it covers {span}"
                raise refusal(self.table.sheet.place, cause)
        if any(hours[0] < stamp < hours[-1] and stamp not in wanted for stamp in rows):
            raise refusal(self.table.sheet.place, "must have one row an hour")
        return [rows[hour] for hour in hours]


class Record:
    """A row that describes a unit, a bus, a branch or a reservoir."""

    def __init__(self, file: File, row: int, name: str) -> None:
        self.file, self.row, self.name = file, row, name

    def has(self, title: str) -> bool:
        return bool(self.file.titles.get(title)) and self.text(title) not in ("NA", "")

    def text(self, title: str) -> str:
        return cell_text(self.file.column(title).cells[self.row])

    def number(self, title: str) -> float:
        return self.file.table.number(self.file.column(title), self.row, "", self.name, title)


def profiles(path: Path, hours: Hours, reading: Reading) -> dict[str, list[float]]:
    """The columns of a file of time series, in the hours."""
    file = File(path, _STAMP, reading)
    stamps: list[datetime.datetime | None] = []
    for cells in zip(*(file.column(title).cells for title in _STAMP), strict=True):
        try:
            year, month, day, period = map(int, cells)
            stamps.append(datetime.datetime(year, month, day, period - 1))
        except (TypeError, ValueError, OverflowError):
            stamps.append(None)
    rows = file.rows_at(stamps, hours)
    stamp_titles = {file.column(title).title for title in _STAMP}
    return {t: file.values(t, rows, "") for t in file.columns if t not in stamp_titles}
