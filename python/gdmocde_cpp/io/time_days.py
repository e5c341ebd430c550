"""The day of each row: from dates, from year, month and day, or from a count of days."""

from __future__ import annotations

import datetime
import itertools
from collections.abc import Sequence
from dataclasses import dataclass

from .cells import cell_text
from .table import Table
from .time_columns import TimeColumn, filled_down

_ANY_YEAR, _ANY_LEAP_YEAR = 2025, 2024
_SHORTEST_MONTH = 28


@dataclass
class Days:
    """A number for each row's day. `are_dates` says that they are a calendar's ordinals."""

    numbers: list[int]
    columns: list[TimeColumn]
    are_dates: bool = False

    @property
    def runs(self) -> list[int]:
        """The number of rows on each day."""
        return [len(list(rows)) for _, rows in itertools.groupby(self.numbers)]


def counts_of(found: Sequence[TimeColumn], *words: str) -> TimeColumn | None:
    """The first column that counts one of these things."""
    return next((entry for entry in found if entry.word in words and entry.counts), None)


def read_days(table: Table, found: Sequence[TimeColumn]) -> Days | None:
    """The rows' days, if any columns tell them. A date that does not exist is recorded."""
    if dates := next((entry for entry in found if entry.has_dates), None):
        return Days([moment.day or 0 for moment in dates.moments], [dates], are_dates=True)
    day, month = counts_of(found, "day", "date"), counts_of(found, "month")
    if day and month:
        return _from_parts(table, counts_of(found, "year"), month, day)
    if day:
        steps = (b - a for a, b in itertools.pairwise(map(int, day.counts)))
        onward = (1 if step <= 1 - _SHORTEST_MONTH else step for step in steps)
        return Days(list(itertools.accumulate(onward, initial=0)), [day])
    return None


def labelled_days(found: Sequence[TimeColumn]) -> Days | None:
    """Days that have only names, such as Monday, taken to follow each other."""
    for entry in found:
        if entry.word in ("day", "weekday") and not entry.counts and not entry.moments:
            return Days(list(itertools.accumulate(_changes(entry), initial=0)), [entry])
    return None


def _changes(entry: TimeColumn) -> list[int]:
    """1 for each row whose label differs from the one above, else 0."""
    labels = map(cell_text, filled_down(entry.column.cells))
    return [int(a != b) for a, b in itertools.pairwise(labels)]


def _from_parts(
    table: Table, year: TimeColumn | None, month: TimeColumn, day: TimeColumn
) -> Days | None:
    parts = list(zip(map(int, month.counts), map(int, day.counts), strict=True))
    if year:
        years = [int(count) + (2000 if count < 100 else 0) for count in year.counts]
    else:
        turns = (int(a[0] == 12 and b[0] == 1) for a, b in itertools.pairwise(parts))
        passed = list(itertools.accumulate(turns, initial=0))
        first = _ANY_LEAP_YEAR - passed[parts.index((2, 29))] if (2, 29) in parts else _ANY_YEAR
        years = [first + count for count in passed]
    numbers = []
    for index, (number, part) in enumerate(zip(years, parts, strict=True)):
        try:
            numbers.append(datetime.date(number, *part).toordinal())
        except (ValueError, OverflowError):
            cause = f"there is no day {part[1]} of month {part[0]}" + (f" in {number}" * bool(year))
            table.fault(table.at(day.column, index), cause)
            return None
    return Days(numbers, [year, month, day] if year else [month, day], are_dates=bool(year))


def month_steps(found: Sequence[TimeColumn]) -> tuple[TimeColumn, list[float]] | None:
    """A column of months or of years, and how many of them pass from each row to the next."""
    year, month = counts_of(found, "year"), counts_of(found, "month")
    entry = month or year
    if not entry:
        named = next((e for e in found if e.word == "month" and not e.moments), None)
        return (named, list(map(float, _changes(named)))) if named else None
    counts = entry.counts
    if year and month:
        counts = [12 * y + m for y, m in zip(year.counts, month.counts, strict=True)]
    steps = [b - a for a, b in itertools.pairwise(counts)]
    return entry, [1 if step == -11 and not year else step for step in steps]
