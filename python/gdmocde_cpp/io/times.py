"""The columns that say which period a row is: counters, hours, clock times and dates."""

from __future__ import annotations

import collections
import datetime
import functools
import itertools
import math
import re
from typing import Any

from ..errors import shown, warn
from .cells import cell_text
from .headers import Vocabulary, key
from .sheets import is_blank
from .table import Column, Table

TIME_WORDS = Vocabulary(
    ("period", "hour", "time", "date", "day", "month", "year", "weekday", "end"),
    {
        "period": ("t", "step", "interval", "time step", "time period", "index", "no", "periods"),
        "hour": ("hours", "hr", "h", "hour ending", "he", "stunde", "heure", "hora"),
        "time": ("datetime", "timestamp", "start", "start time", "time of day", "zeit", "snapshot"),
        "end": ("end time",),
        "date": ("datum", "fecha"),
    },
)
TOTALS = ("total", "totals", "sum", "grandtotal", "mean", "average", "min", "max")

_DAY = 86_400
_SPREADSHEET_EPOCH = datetime.date(1899, 12, 30).toordinal()
_CLOCK = re.compile(
    r"(?:^|[ T])(\d{1,2})(?::(\d\d)(?::(\d\d(?:\.\d+)?))?|(?= ?[ap]m))(?: ?([ap])\.?m\.?)?"
    r" ?(?:Z|UTC|([-+])(\d\d):?(\d\d)?)?$",
    re.IGNORECASE,
)
_DATES = (
    *("%Y %m %d", "%d %m %Y", "%m %d %Y", "%d %m %y", "%m %d %y", "%Y%m%d"),
    *("%d %b %Y", "%d %B %Y", "%b %d %Y", "%B %d %Y", "%d %b %y"),
)


def check_times(
    table: Table, step_hours: float | None, among: list[Column]
) -> tuple[list[Column], float | None]:
    """Check that a table's rows are consecutive periods, and drop any rows of totals.

    Returns its time columns, and the step: the one given, or else the one that they show.
    """
    found = [(column, *TIME_WORDS.match(column.title)) for column in among]
    found = [entry for entry in found if entry[1] and not entry[0].is_empty]
    while table.rows and any(key(cell_text(entry[0].cells[-1])) in TOTALS for entry in found):
        table.drop_last_row()
    if not found and len(table.columns) == 1:
        for above, row in itertools.pairwise(table.rows):
            if row > above + 1:
                cause = "is blank; fill it, or delete the row if it is not a period"
                table.fault(table.sheet.at(above + 1, table.columns[0].index), cause)
    for column, word, unit in found:
        if not table.rows or word in ("month", "year", "weekday"):
            continue
        if word == "day" and all(key(cell_text(cell)).isalpha() for cell in column.cells):
            continue
        shown_step = _check_column(table, column, word, unit or column.unit, step_hours)
        if shown_step and step_hours and not math.isclose(shown_step, step_hours, rel_tol=2e-3):
            cause = f"the rows are {shown_step:g} h apart, but step_hours is {step_hours:g}"
            table.fault(table.at(column), cause)
        if shown_step and not step_hours and not _is_usual(shown_step):
            cause = f"the rows seem {shown_step:g} h apart; if they are, give that as step_hours"
            table.fault(table.at(column), cause)
        step_hours = step_hours or shown_step
    return [column for column, _, _ in found], step_hours


def _is_usual(step_hours: float) -> bool:
    """Whether a step divides an hour or a day, or is a week. 0.15 is more likely 0:15."""
    parts = 1 / step_hours if step_hours < 1 else 24 / step_hours
    return step_hours == 168 or math.isclose(parts, round(parts))


def _check_column(
    table: Table, column: Column, word: str, unit: str, step_hours: float | None
) -> float | None:
    """The step in hours that a column shows, if it shows one."""
    cells = list(column.cells)
    if word in ("date", "day"):  # People write each date once, beside its first period.
        cells = list(itertools.accumulate(cells, lambda above, c: above if is_blank(c) else c))
    counts = [_count(table, column, cell) for cell in cells]
    if sum(count is not None for count in counts) * 2 > len(counts):
        if not _readable(table, column, counts):
            return None
        return _check_counts(table, column, [c or 0 for c in counts], word, unit, step_hours)
    times = _times(cells)
    if not _readable(table, column, times):
        return None
    steps = _steps([time or 0 for time in times])
    if word in ("date", "day") and 0 in steps and all(step % _DAY == 0 for step in steps):
        _report(table, column, [step or _DAY for step in steps], _DAY)
        return None
    usual = _usual(steps)
    _report(table, column, steps, usual)
    return usual / 3600 if usual else None


def _check_counts(
    table: Table, column: Column, counts: list[float], word: str, unit: str, step: float | None
) -> float | None:
    steps = [round(b - a, 9) for a, b in itertools.pairwise(counts)]
    if word == "day" or (word == "date" and 0 in steps):
        _report(table, column, [1 if s == 0 or s <= -27 else s for s in steps], 1)
        return None
    usual = 1 if word == "period" else _usual(steps)
    hours = {"min": 1 / 60, "minutes": 1 / 60, "s": 1 / 3600, "h": 1}.get(key(unit))
    if word == "hour":
        hours = 1
    # A count may start again with each day.
    day = 24 / (hours or (step or 1) / (usual or 1))
    steps = [usual if math.isclose(s + day, usual, abs_tol=0.01) else s for s in steps]
    _report(table, column, steps, usual)
    if word == "period" and counts[0] > 1:
        warn(f"{table.at(column, 0)}: the first period is {counts[0]:g}; it is read as period 1")
    if hours or not usual or usual == 1:
        return round(usual * hours * 3600) / 3600 if hours and usual else None
    if counts[0] > 20_000 and usual < 1:  # A spreadsheet's dates, shown as numbers.
        return round(usual * _DAY) / 3600
    if not step or not any(math.isclose(usual * h, step, rel_tol=0.01) for h in (1, 1 / 60, 24)):
        cause = f"the times rise by {usual:g}; add their unit to the title, as (h) or (min)"
        table.fault(table.at(column), cause)
    return None


def _count(table: Table, column: Column, cell: Any) -> float | None:
    if isinstance(cell, str) and (
        label := re.fullmatch(r"(?i)\s*[a-z]{0,6} ?(\d{1,9}) ?h?\s*", cell)
    ):
        return float(label[1])
    value, cause = table.parse(column, cell, "")
    return None if cause or not abs(value) < 1e15 else value


def _readable(table: Table, column: Column, values: list[float | None]) -> bool:
    wrong = [index for index, value in enumerate(values) if value is None]
    for index in wrong[:5]:
        cell = column.cells[index]
        what = "a blank" if is_blank(cell) else shown(cell)
        cause = f"{what} is not a period number, a time such as 13:00 or a date such as 2025-07-31"
        table.fault(table.at(column, index), cause)
    return not wrong


def moments(cells: list[Any]) -> list[datetime.datetime | None]:
    """Each cell's date and time, or None where it has none."""
    return [
        datetime.datetime.min + datetime.timedelta(seconds=time - _DAY)
        if time and 2 * _DAY < time < datetime.date.max.toordinal() * _DAY
        else None
        for time in (_times(cells) if cells else ())
    ]


def _times(cells: list[Any]) -> list[float | None]:
    """Day and month may come in either order. The right one leaves the fewest uneven steps."""
    styles = [style for style in _DATES if _seconds(cells[0], style) is not None] or _DATES[:1]
    return min(([_seconds(cell, style) for cell in cells] for style in styles), key=_unevenness)


def _seconds(cell: Any, style: str) -> float | None:
    """Seconds since midnight for a clock time, and since the year 1 for a date."""
    if isinstance(cell, datetime.timedelta):
        return cell.total_seconds()
    if isinstance(cell, datetime.datetime) and cell.year <= 1900:  # How a workbook keeps 24:00.
        return cell.hour * 3600 + cell.minute * 60 + _DAY
    text = re.sub(r"^(\d{1,2}:\d\d) ?[-–] ?\d{1,2}:\d\d$", r"\1", cell_text(cell)[:60])
    if re.fullmatch(r"\d{5}(\.\d+)?", text):  # A spreadsheet's date, shown as a number.
        return 60 * round((float(text) + _SPREADSHEET_EPOCH) * _DAY / 60)
    seconds = 0.0
    if clock := _CLOCK.search(text):
        hour, minute, second, half, sign, zone_hour, zone_minute = clock.groups()
        hours = int(hour) % 12 + 12 * (half.lower() == "p") if half else int(hour)
        seconds = hours * 3600 + int(minute or 0) * 60 + float(second or 0)
        if sign:
            seconds -= int(f"{sign}1") * (int(zone_hour) * 3600 + int(zone_minute or 0) * 60)
        if not (text := text[: clock.start()]):
            return seconds
    day = _ordinal(text, style)
    return None if day is None else day * _DAY + seconds


@functools.lru_cache(maxsize=1024)
def _ordinal(text: str, style: str) -> int | None:
    try:
        return datetime.datetime.strptime(
            re.sub(r"[-/.,\s]+", " ", text).strip(), style
        ).toordinal()
    except ValueError:
        return None


def _steps(times: list[float]) -> list[float]:
    steps = [float(round(b - a)) for a, b in itertools.pairwise(times)]
    if max(times) < 2 * _DAY:  # Clock times start again at midnight.
        return [step + _DAY if step < -_DAY / 2 else step for step in steps]
    return steps


def _usual(steps: list[float]) -> float:
    """The commonest forward step, or 0 if there is none."""
    counted = collections.Counter(step for step in steps if step > 0)
    return min(counted, key=lambda step: (-counted[step], step), default=0)


def _unevenness(times: list[float | None]) -> tuple[int, int, float]:
    steps = _steps([time or 0 for time in times])
    return times.count(None), len(set(steps)), _usual(steps)


def _report(table: Table, column: Column, steps: list[float], usual: float) -> None:
    uneven = [i for i, step in enumerate(steps, 1) if step <= 0 or abs(step - usual) > usual / 20]
    for index in uneven[:24]:
        step = steps[index - 1]
        this, above = (cell_text(column.cells[i]) for i in (index, index - 1))
        if step == 0:
            cause = f"{this} is repeated"
        elif step > usual:
            cause = f"there is a gap between {above} and {this}"
        else:
            cause = f"{this} follows {above}; the rows must be in order and evenly spaced"
        table.fault(table.at(column, index), cause)
