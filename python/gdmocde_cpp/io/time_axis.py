"""The time of each row, put together from a table's dates, clocks and counts."""

from __future__ import annotations

import datetime
import itertools
from collections.abc import Sequence
from dataclasses import dataclass, field

from .time_columns import TimeColumn
from .time_days import Days, counts_of
from .time_text import DAY, HOUR, steps_between, usual_step
from .time_zones import Zone, localised, midnight

_PERIODS_A_DAY = {
    periods + change * periods // 24: periods
    for periods in (24, 48, 96, 144, 288)
    for change in (-1, 0, 1)
}
"""The usual numbers of periods in a day, also by their number on the day of a clock change."""

_USUAL_SECONDS = (300, 600, 900, 1800, HOUR)


@dataclass
class Axis:
    """When each row starts, in seconds: in UTC if there is a `zone`, else by the wall clock.

    `walls` are the clock times that a zone was applied to. `step` is known before the rows are
    compared, as from a range.
    """

    times: list[float]
    columns: list[TimeColumn]
    is_dated: bool
    zone: Zone = None
    step: float = 0
    walls: list[float] = field(default_factory=list)

    @property
    def steps(self) -> list[float]:
        return steps_between(self.times)


@dataclass
class Clocks:
    """Each row's time of day. `may_be_elapsed` is for hours, which some markets count to 25."""

    seconds: list[float]
    columns: list[TimeColumn]
    are_ends: bool = False
    may_be_elapsed: bool = False


def read_clocks(found: Sequence[TimeColumn], days: Days | None) -> Clocks | None:
    """The times of day, from clock times, or from hours with any minutes or parts of an hour."""
    if timed := sorted((entry for entry in found if entry.has_clocks), key=_preference):
        entry = timed[0]
        seconds = [moment.clock or 0 for moment in entry.moments]
        if entry.moments[0].length:
            return Clocks(seconds, [entry])
        return _from_clock(entry, seconds, None if entry.has_dates else days)
    hour, minute = counts_of(found, "hour"), counts_of(found, "minute")
    time = counts_of(found, "time")
    if time and not time.seconds and (typed := _hhmm(time.counts) or _day_shares(time, days)):
        return _from_clock(time, typed, days)
    if hour and days and (typed := _hhmm(hour.counts)):
        return _from_clock(hour, typed, days)
    if hour:
        return _from_hours(hour, minute, counts_of(found, "period"))
    if counted := next((e for e in found if e.counts and (e.seconds or e is minute)), None):
        return Clocks([count * (counted.seconds or 60) for count in counted.counts], [counted])
    return None


def _from_clock(entry: TimeColumn, seconds: list[float], days: Days | None) -> Clocks:
    midnights = [index for index, second in enumerate(seconds) if second == 0]
    if days and all(_closes_day(index, seconds, days.numbers) for index in midnights):
        seconds = [second or DAY for second in seconds]  # 24:00, written as 00:00.
    return Clocks(seconds, [entry], entry.marks_ends or (min(seconds) > 0 and max(seconds) == DAY))


def _closes_day(index: int, seconds: list[float], days: list[int]) -> bool:
    is_last = days[index] not in days[index + 1 : index + 2]
    return is_last and index > 0 and days[index - 1] == days[index] and seconds[index - 1] > DAY / 2


def _day_shares(entry: TimeColumn, days: Days | None) -> list[float]:
    """A workbook's times of day, shown as numbers. Alone, 0.25 may as well be hours."""
    if min(entry.counts) < 0 or max(entry.counts) > 1 or all(map(float.is_integer, entry.counts)):
        return []
    seconds = [60.0 * round(count * DAY / 60) for count in entry.counts]
    return seconds if days or usual_step(steps_between(seconds)) in _USUAL_SECONDS else []


def _preference(entry: TimeColumn) -> tuple[bool, bool, bool]:
    return not entry.has_dates, entry.moments[0].offset is None, entry.marks_ends


def _hhmm(counts: list[float]) -> list[float]:
    """Times such as 0, 30, 100, 130, which are 0:00 to 1:30, unless they rise evenly as numbers."""
    if not 100 <= max(counts) <= 2400 or any(count % 100 >= 60 for count in counts):
        return []
    return [count // 100 * HOUR + count % 100 * 60 for count in counts]


def _from_hours(hour: TimeColumn, minute: TimeColumn | None, period: TimeColumn | None) -> Clocks:
    counts = hour.counts
    from_one = hour.marks_ends or (min(counts) > 0 and (counts[0] == 1 or 24 in counts))
    within: list[float] = []
    part = minute
    if minute:
        within = [count * 60 for count in minute.counts]
    elif period and len(counts) > 1 and 0 in (counts[1] - counts[0], counts[-1] - counts[-2]):
        first, last = min(*period.counts, 1), max(period.counts)
        if last - first < 12:  # Periods that start again with each hour.
            part = period
            within = [(count - first) * HOUR / (last - first + 1) for count in period.counts]
    if not part:
        return Clocks([count * HOUR for count in counts], [hour], from_one, may_be_elapsed=True)
    from_one = from_one and (hour.marks_ends or 24 in counts or part is period)
    seconds = [(count - from_one) * HOUR + rest for count, rest in zip(counts, within, strict=True)]
    return Clocks(seconds, [hour, part], may_be_elapsed=True)


def clock_axes(clocks: Clocks, days: Days | None, zone: Zone, step: float) -> list[Axis]:
    """The ways to read times of day on their days, the likeliest first. `step` may be 0."""
    source = clocks.columns[0]
    if source.has_dates:
        days = Days([moment.day or 0 for moment in source.moments], [], are_dates=True)
    columns = [*(days.columns if days else ()), *clocks.columns]
    walls = _on_days(clocks.seconds, days.numbers) if days else unwrapped(clocks.seconds)
    is_dated = bool(days and days.are_dates)
    length = usual_step([moment.length or 0 for moment in source.moments])
    if length % 60 == 59 or length % 300 == 240:  # 00:00 - 00:14 is a quarter of an hour.
        length = 300 * round(length / 300)
    early = (usual_step(steps_between(walls)) or step or HOUR) if clocks.are_ends else 0
    starts = [wall - early for wall in walls]
    if source.moments and source.moments[0].offset is not None:
        offsets = [moment.offset or 0 for moment in source.moments]
        times = [start - offset for start, offset in zip(starts, offsets, strict=True)]
        fixed = datetime.timezone(datetime.timedelta(seconds=offsets[0]))
        return [Axis(times, columns, is_dated, zone or fixed, length)]
    if not (zone and days and is_dated):
        return [Axis(starts, columns, is_dated, None, length)]
    axes = [Axis(localised(starts, zone), columns, True, zone, length, starts)]
    if early:
        times = [time - early for time in localised(walls, zone)]
        axes.append(Axis(times, columns, True, zone, length, walls))
    if clocks.may_be_elapsed:
        shifts = (midnight(day, zone) - day * DAY for day in days.numbers)
        axes.append(Axis([a + b for a, b in zip(starts, shifts, strict=True)], columns, True, zone))
    return axes


def unwrapped(seconds: list[float]) -> list[float]:
    """Clock times that start again at midnight, counted on."""
    if max(seconds) > DAY + HOUR:
        return seconds
    turns = (DAY * (step <= -DAY / 2) for step in steps_between(seconds))
    return [a + b for a, b in zip(seconds, itertools.accumulate(turns, initial=0), strict=True)]


def _on_days(seconds: list[float], days: list[int]) -> list[float]:
    if max(seconds) > DAY + HOUR and min(steps_between(seconds), default=0) > 0:
        return [days[0] * DAY + second for second in seconds]  # Hours that run on past midnight.
    return [day * DAY + second for day, second in zip(days, seconds, strict=True)]


def positions_in_day(days: Days, period: TimeColumn | None) -> tuple[list[float], bool]:
    """How many periods of its day come before each row, and whether `period` told that."""
    if period:
        rows = itertools.pairwise(zip(days.numbers, period.counts, strict=True))
        if all(b[1] <= a[1] for a, b in rows if a[0] != b[0]):
            first = min(*period.counts, 1)
            return [count - first for count in period.counts], True
    return [position for run in days.runs for position in range(run)], False


def periods_a_day(days: Days, positions: list[float], are_counted: bool) -> int:
    """The number of periods in a day, or 0 if no whole day shows it."""
    most = int(max(positions)) + 1
    has_whole_day = len(days.runs) > (1 if are_counted else 2)
    return _PERIODS_A_DAY.get(most, most if has_whole_day else 0)


def period_axis(
    days: Days, positions: list[float], counter: TimeColumn | None, zone: Zone, step: float
) -> Axis:
    """The axis of rows that have a day and a place in it, given by `counter` or by their order."""
    zone = zone if days.are_dates else None
    times = [midnight(d, zone) + p * step for d, p in zip(days.numbers, positions, strict=True)]
    first_run, *later = days.runs
    if later and not counter:  # The first day's rows are its last periods.
        spare = max(midnight(days.numbers[0] + 1, zone) - times[0] - first_run * step, 0)
        times[:first_run] = [time + spare for time in times[:first_run]]
    columns = [*days.columns, counter] if counter else days.columns
    return Axis(times, columns, days.are_dates, zone, step)
