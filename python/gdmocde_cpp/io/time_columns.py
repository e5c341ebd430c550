"""Finding the columns that say when a row is, by their titles or by what they hold."""

from __future__ import annotations

import calendar
import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from ..errors import shown
from .cells import cell_text, error_cause
from .headers import Vocabulary, is_notes, is_untitled, key, words_of
from .sheets import is_blank
from .table import Column, Table
from .time_text import HOUR, Moment, read_moments

TIME_WORDS = Vocabulary(
    ("period", "hour", "minute", "time", "date", "day", "month", "year", "weekday", "end"),
    {
        "period": (
            *("t", "step", "interval", "time step", "time period", "index", "no", "periods"),
            *("settlement period", "sp", "trading period", "delivery interval", "period id"),
            *("periode", "periodo", "block", "time block", "slot", "quarter hour", "half hour"),
        ),
        "hour": (
            *("hours", "hr", "h", "hour ending", "he", "hour beginning", "hour of day"),
            *("delivery hour", "stunde", "heure", "hora", "ora", "godzina", "час"),
        ),
        "minute": ("minutes",),
        "time": (
            *("datetime", "timestamp", "start", "start time", "time of day", "snapshot", "mtu"),
            *("local time", "utc", "time utc", "utc time", "interval start", "period start"),
            *("zeit", "uhrzeit", "zeitstempel", "время", "时间", "時刻", "日時"),
        ),
        "end": ("end time", "interval ending", "interval end", "period ending", "period end"),
        "date": (
            *("settlement date", "delivery date", "trading date", "operating day", "datum"),
            *("fecha", "дата", "日期", "日付"),
        ),
        "day": ("tag", "jour", "dia"),
        "month": ("monat", "mois", "mes"),
        "year": ("jahr", "année", "año"),
        "weekday": ("day of week",),
    },
)
_SECONDS = {"s": 1, "min": 60, "minutes": 60, "h": HOUR, "hours": HOUR, "d": 24 * HOUR}
_UTC = re.compile(r"(?<![a-z])(?:utc|gmt)(?: ?([-+])(1[0-4]|0?\d)(?::?([0-5]\d))?)?(?![a-z])")
_MONTHS = {key(name): number for number, name in enumerate(calendar.month_abbr) if name}
_SAMPLE = 4  # Cells that show whether a column holds times.
_MOST_FAULTS = 5


@dataclass
class TimeColumn:
    """A column of `counts`, of `moments`, or else of labels such as Monday."""

    column: Column
    word: str
    seconds: float = 0
    """The unit of its counts, if it has one."""
    counts: list[float] = field(default_factory=list)
    moments: list[Moment] = field(default_factory=list)
    is_ambiguous: bool = False

    @property
    def has_dates(self) -> bool:
        return bool(self.moments) and self.moments[0].day is not None

    @property
    def has_clocks(self) -> bool:
        """Whether it tells the time of day. A workbook's dates all fall at midnight."""
        return any(m.clock or m.length or m.day is None for m in self.moments)

    @property
    def marks_ends(self) -> bool:
        """Whether its title says that it holds the ends of periods, as AEMO's SETTLEMENTDATE."""
        title = key(self.column.title)
        return self.word == "end" or title in ("he", "settlementdate") or "ending" in title


def find_time_columns(table: Table, among: Sequence[Column]) -> list[TimeColumn]:
    """The time columns among those that no field or plant has claimed, not yet read."""
    found: list[TimeColumn] = []
    for column in among:
        word, unit = TIME_WORDS.match(column.title)
        if not column.is_empty and (word := word or _word_by_content(table, column, found)):
            seconds = _SECONDS.get(key(unit or column.unit), 0)
            found.append(TimeColumn(column, word, HOUR if word == "hour" else seconds))
    return sorted(found, key=lambda entry: is_untitled(entry.column.title))


def _word_by_content(table: Table, column: Column, before: list[TimeColumn]) -> str:
    if is_notes(column.title):
        return ""
    untitled = is_untitled(column.title)
    timely = any(map(TIME_WORDS.get, words_of(column.title)))
    first = untitled and table.columns[len(before)] is column
    sample = [cell for cell in column.cells[:_SAMPLE] if not is_blank(cell)]
    moments, _ = read_moments(sample, table.sheet.epoch, numbers=timely or first)
    if sample and all(moments[:-1] or moments):  # The last may be a total.
        return "end" if "end" in words_of(column.title) else "time"
    counts = [_count(table, column, cell) for cell in sample]
    if counts[1:] and counts[-1] is None:
        counts.pop()
    is_count = all(count is not None and count.is_integer() for count in counts)
    return "period" if first and counts and is_count else ""


def filled_down(cells: Sequence[Any]) -> list[Any]:
    """Each blank as the cell above it: people write a date once, beside its first period."""
    filled = list(cells)
    for index in range(1, len(filled)):
        if is_blank(filled[index]):
            filled[index] = filled[index - 1]
    return filled


def read_time_column(table: Table, entry: TimeColumn) -> bool:
    """Fill in a column's counts or moments. False if some cell has none, which is recorded."""
    column, cells = entry.column, list(entry.column.cells)
    is_outer_level = is_untitled(column.title) and entry.word == "time"
    if entry.word in ("date", "day", "month", "year", "weekday") or is_outer_level:
        cells = filled_down(cells)
    if entry.word in ("day", "weekday", "month") and all(
        key(cell_text(c)).isalpha() for c in cells
    ):
        months = [_MONTHS.get(key(cell_text(cell))[:3], 0) for cell in cells]
        if entry.word == "month":
            entry.counts = list(map(float, months)) if all(months) else []
        return True
    counts = [_count(table, column, cell) for cell in cells]
    # A count of periods, hours or minutes may be as large as a serial date.
    is_count = entry.seconds or entry.word in ("period", "minute")
    is_whole = all(count is not None and count < 1e7 and count.is_integer() for count in counts)
    moments: list[Moment | None] = [None] * len(cells)
    if not (is_count and is_whole):
        moments, entry.is_ambiguous = read_moments(cells, table.sheet.epoch)
    if moments.count(None) > counts.count(None):
        entry.counts = [count or 0.0 for count in counts]
        return _all_readable(table, column, counts)
    moments = _alike(moments, _title_offset(column.title))
    entry.moments = [moment for moment in moments if moment]
    return _all_readable(table, column, moments)


def _alike(moments: list[Moment | None], offset: float | None) -> list[Moment | None]:
    """A column has a date in every cell or in none, and likewise an offset from UTC."""
    if offset is not None:
        moments = [m._replace(offset=offset) if m and m.offset is None else m for m in moments]
    shapes = [moment and (moment.day is None, moment.offset is None) for moment in moments]
    usual = next(filter(None, shapes), None)
    return [m if shape == usual else None for m, shape in zip(moments, shapes, strict=True)]


def _title_offset(title: str) -> float | None:
    found = _UTC.search(title.lower())
    if not found:
        return None
    return int(f"{found[1] or ''}1") * (int(found[2] or 0) * HOUR + int(found[3] or 0) * 60)


def _count(table: Table, column: Column, cell: Any) -> float | None:
    if isinstance(cell, str) and (
        label := re.fullmatch(r"(?i)\s*[a-z]{0,6} ?(\d{1,9}) ?h?\s*", cell)
    ):
        return None if key(cell)[:3] in _MONTHS else float(label[1])
    value, cause = table.parse(column, cell, "")
    return None if cause or not abs(value) < 1e15 else float(value)


def _all_readable(table: Table, column: Column, values: Sequence[object]) -> bool:
    wrong = [index for index, value in enumerate(values) if value is None]
    for index in wrong[:_MOST_FAULTS]:
        cell = column.cells[index]
        what = "a blank" if is_blank(cell) else shown(cell)
        cause = f"{what} is not a period number, a time such as 13:00 or a date such as 2025-07-31"
        if index and read_moments([cell])[0][0]:
            cause = f"{what} is not written like the first time of its column"
        table.fault(table.at(column, index), error_cause(cell) or cause)
    return not wrong
