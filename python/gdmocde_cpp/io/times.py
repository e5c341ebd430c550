"""Checks that a table's rows are consecutive periods, and finds their length and their start."""

from __future__ import annotations

import datetime
import itertools
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from numbers import Real
from typing import Any

from ..errors import shown, warn
from .cells import cell_text
from .headers import key
from .table import Column, Table
from .time_axis import (
    Axis,
    Clocks,
    clock_axes,
    period_axis,
    periods_a_day,
    positions_in_day,
    read_clocks,
)
from .time_columns import TimeColumn, find_time_columns, read_time_column
from .time_days import Days, counts_of, labelled_days, month_steps, read_days
from .time_text import DAY, HOUR, read_moments, steps_between, usual_step
from .time_zones import (
    Zone,
    as_datetime,
    in_zone,
    is_skipped,
    localised,
    may_be_clock_change,
    zone_name,
    zone_named,
)
from .totals import drop_period_totals, refuse_unlabelled_total

_MOST_FAULTS = 24
_STEP_SLACK = 1 / 20  # Of a step: times are often rounded, and a day may have 23 hours.
_STEP_ROUNDING = 2e-3  # step_hours may be typed as 0.333.
_WEEK_HOURS = 168
_NAMED_STEPS = {"quarterhour": 0.25, "halfhour": 0.5}


@dataclass
class Timing:
    """What a table's time columns say. `start` is on the day 0001-01-01 if they have no dates."""

    columns: list[Column] = field(default_factory=list)
    step_hours: float | None = None
    start: datetime.datetime | None = None
    time_zone: str = ""
    place: str = ""
    is_exact: bool = False
    """Whether `start` is from a time of day, and not from a date and a count of periods."""

    @property
    def is_dated(self) -> bool:
        return self.start is not None and self.start.year > 1


def moments(cells: list[Any]) -> list[datetime.datetime | None]:
    """Each cell's date and time as it is written, with any offset. None where it has no date."""

    def zone(offset: float | None) -> Zone:
        return None if offset is None else datetime.timezone(datetime.timedelta(seconds=offset))

    return [
        as_datetime(found.wall).replace(tzinfo=zone(found.offset)) if found and found.day else None
        for found in read_moments(cells)[0]
    ]


def check_times(
    table: Table, among: Sequence[Column], case: Mapping[str, Any], periods: int = 0
) -> Timing:
    """Read the time columns `among` a table's, record their faults, and drop rows of totals.

    `case` is the content so far, for its step_hours, start_time and time_zone. `periods` is
    how many rows there should be, if that is known.
    """
    found = find_time_columns(table, among)
    columns = [entry.column for entry in found]
    drop_period_totals(table, columns)
    given = case.get("step_hours")
    step = float(given) if isinstance(given, Real) and 1e-6 < float(given) < 1e6 else None
    named = (_NAMED_STEPS.get(key(entry.column.title)) for entry in found)
    timing = Timing(columns, step or next(filter(None, named), None))
    if not found:
        _check_untimed(table, periods)
    elif table.rows:
        readable = [read_time_column(table, entry) for entry in found]
        if all(readable):
            timing.time_zone = next(filter(None, (zone_name(c.cells[0]) for c in columns)), "")
            zone = zone_named(case.get("time_zone") or timing.time_zone)
            _Check(table, found, timing, zone, case.get("start_time")).run()
    return timing


def start_conflict(timing: Timing, case: Mapping[str, Any]) -> str:
    """How a table's start contradicts the case's. Its times may be the ends of its periods."""
    given, start = moments([case.get("start_time")])[0], timing.start
    if not given or not start or not timing.is_dated:
        return ""
    if given.tzinfo and start.tzinfo:
        apart = start.timestamp() - given.timestamp()
    else:
        zone = zone_named(case.get("time_zone"))
        local = given.astimezone(zone) if given.tzinfo and zone else given
        apart = (start.replace(tzinfo=None) - local.replace(tzinfo=None)).total_seconds()
    step = (timing.step_hours or 1) * HOUR
    if abs(apart) <= (step if timing.is_exact else max(step, DAY - 1)):
        return ""
    return f"the rows start at {start.isoformat(' ')}, but start_time is {case['start_time']}"


def _check_untimed(table: Table, periods: int) -> None:
    if len(table.rows) != periods:
        refuse_unlabelled_total(table)
    for above, row in itertools.pairwise(table.rows if len(table.columns) == 1 else ()):
        if row > above + 1:
            cause = "is blank; fill it, or delete the row if it is not a period"
            table.fault(table.sheet.at(above + 1, table.columns[0].index), cause)


def _is_usual(step_hours: float) -> bool:
    """Whether a step divides an hour or a day, or is a week. 0.15 is more likely 0:15."""
    parts = 1 / step_hours if step_hours < 1 else 24 / step_hours
    return step_hours == _WEEK_HOURS or math.isclose(parts, round(parts))


def _uneven(steps: Sequence[float], usual: float) -> list[int]:
    """The rows that do not follow the row above by the usual step."""
    return [i for i, s in enumerate(steps, 1) if s <= 0 or abs(s - usual) > usual * _STEP_SLACK]


def _skipped(axis: Axis) -> list[int]:
    """The rows at a time that the zone's clocks jump over."""
    return [i for i, wall in enumerate(axis.walls) if axis.zone and is_skipped(wall, axis.zone)]


def _flaws(axis: Axis) -> int:
    return len(_skipped(axis)) + len(_uneven(axis.steps, usual_step(axis.steps)))


@dataclass
class _Check:
    table: Table
    found: list[TimeColumn]
    timing: Timing
    zone: Zone
    given_start: object

    def run(self) -> None:
        known = len(self.table.reading.faults)
        days = read_days(self.table, self.found)
        axis = self._axis(days) if len(self.table.reading.faults) == known else None
        if axis:
            self._check_axis(axis)
        if len(self.table.reading.faults) > known:
            return
        for entry in self.found:
            if axis and entry in axis.columns:
                continue
            if entry.counts and entry.word in ("period", "time", "end") and not entry.seconds:
                self._check_counter(entry, is_alone=axis is None)
            elif axis and entry.has_clocks:
                self._check_second_clock(entry, axis)
        if not days:
            self._check_months(is_alone=axis is None)

    @property
    def _step(self) -> float:
        return (self.timing.step_hours or 0) * HOUR

    def _axis(self, days: Days | None) -> Axis | None:
        if clocks := read_clocks(self.found, days):
            axes = clock_axes(clocks, days, self.zone, self._step)
            if not days and self.zone and _flaws(axes[0]):
                axes += self._on_start_date(axes[0])
            return min(axes, key=_flaws) if len(axes) > 1 else axes[0]
        days = days or labelled_days(self.found)
        if not days:
            return None
        counter = counts_of(self.found, "period", "time")
        positions, are_counted = positions_in_day(days, counter)
        if max(positions) == 0:
            walls = [float(day * DAY) for day in days.numbers]
            source = days.columns[0].moments
            if source and source[0].offset is not None:
                return clock_axes(Clocks([0] * len(walls), days.columns), days, self.zone, 0)[0]
            return Axis(walls, days.columns, days.are_dates)
        step = self._step or self._step_in_day(days, positions, are_counted)
        return period_axis(days, positions, counter if are_counted else None, self.zone, step)

    def _on_start_date(self, axis: Axis) -> list[Axis]:
        """Clock times with no date may cross a clock change on the case's own dates."""
        start = moments([self.given_start])[0]
        if not start or not self.zone:
            return []
        walls = [start.toordinal() * DAY + time for time in axis.times]
        shift = (times := localised(walls, self.zone))[0] - axis.times[0]
        return [Axis([time - shift for time in times], axis.columns, False, step=axis.step)]

    def _step_in_day(self, days: Days, positions: list[float], are_counted: bool) -> float:
        if periods := periods_a_day(days, positions, are_counted):
            return DAY / periods
        place = self.table.at(days.columns[-1].column)
        if max(positions) >= 24:
            cause = f"a day has {max(positions) + 1:g} periods or more; give their step_hours"
            self.table.fault(place, cause)
        elif days.are_dates:
            warn(f"{place}: no whole day shows how long a period is; give step_hours, or it is 1")
        return HOUR

    def _check_axis(self, axis: Axis) -> None:
        table, timing, column = self.table, self.timing, axis.columns[-1].column
        if skipped := _skipped(axis):
            cause = (
                f"{self._label(axis.columns, skipped[0])} does not exist in {axis.zone}, whose "
                "clocks go forward then; if these times ignore clock changes, leave time_zone out"
            )
            table.fault(table.at(column, skipped[0]), cause)
            return
        steps = axis.steps
        usual = axis.step or usual_step(steps)
        self._report(axis.columns, steps, usual, axis if axis.is_dated and not axis.zone else None)
        hours = usual / HOUR
        if usual and self._step and not math.isclose(usual, self._step, rel_tol=_STEP_ROUNDING):
            cause = f"the rows are {hours:g} h apart, but step_hours is {timing.step_hours:g}"
            table.fault(table.at(column), cause)
        elif usual and not self._step and not _is_usual(hours):
            cause = f"the rows seem {hours:g} h apart; if they are, give that as step_hours"
            table.fault(table.at(column), cause)
        timing.step_hours = timing.step_hours or hours or None
        timing.place = table.at(axis.columns[0].column, 0)
        timing.is_exact = any(entry.has_clocks or entry.seconds for entry in axis.columns)
        self._set_start(axis)

    def _set_start(self, axis: Axis) -> None:
        first, source = axis.times[0], axis.columns[0]
        if not axis.is_dated:
            if source.has_clocks and not axis.zone:
                self.timing.start = as_datetime(DAY + first % DAY)
        elif source.is_ambiguous:
            if not self.given_start:
                warn(
                    f"{self.timing.place}: {shown(cell_text(source.column.cells[0]))} may have its "
                    "day or its month first; give start_time, or results will show no times"
                )
        elif 2 * DAY < first < (datetime.date.max.toordinal() - 1) * DAY:
            start = in_zone(first, axis.zone) if axis.zone else as_datetime(first)
            has_offsets = any(e.moments and e.moments[0].offset is not None for e in axis.columns)
            self.timing.start = start if has_offsets or start.fold else start.replace(tzinfo=None)

    def _check_counter(self, entry: TimeColumn, is_alone: bool) -> None:
        table, counts, step = self.table, entry.counts, self.timing.step_hours
        steps = [round(b - a, 9) for a, b in itertools.pairwise(counts)]
        usual = 1 if entry.word == "period" else usual_step(steps)
        day = 24 * (usual or 1) / (step or 1)
        for index, count in enumerate(counts[1:]):  # A count may start again with each day.
            restarts = not is_alone and steps[index] < 0 and count <= usual
            if restarts or math.isclose(steps[index] + day, usual, abs_tol=0.01):
                steps[index] = usual
        self._report([entry], steps, usual)
        if not is_alone:
            return
        if entry.word == "period" and counts[0] > 1:
            place = table.at(entry.column, 0)
            warn(f"{place}: the first period is {counts[0]:g}; it is read as period 1")
        fits = step and any(math.isclose(usual * h, step, rel_tol=0.01) for h in (1, 1 / 60, 24))
        if usual not in (0, 1) and not fits:
            cause = f"the times rise by {usual:g}; add their unit to the title, as (h) or (min)"
            table.fault(table.at(entry.column), cause)

    def _check_second_clock(self, entry: TimeColumn, axis: Axis) -> None:
        """Local times beside UTC, or ends beside starts, keep pace but for a clock change."""
        steps = steps_between([moment.wall for moment in entry.moments])
        for index, (own, other) in enumerate(zip(steps, axis.steps, strict=True), 1):
            if (own - other) % DAY not in (0, HOUR, DAY - HOUR):
                cause = f"does not keep pace with the column {shown(axis.columns[-1].column.title)}"
                self.table.fault(self.table.at(entry.column, index), cause)
                return

    def _check_months(self, is_alone: bool) -> None:
        if found := month_steps(self.found):
            entry, steps = found
            self._report([entry], [step or 1 for step in steps], 1)
            if is_alone and steps and all(steps) and not self._step:
                cause = f"each row is a {entry.word}; give their length as step_hours"
                self.table.fault(self.table.at(entry.column), cause)

    def _label(self, columns: Sequence[TimeColumn], index: int) -> str:
        texts = (cell_text(entry.column.cells[index]) for entry in columns)
        return " ".join(filter(None, texts)) or "a blank"

    def _report(
        self, columns: list[TimeColumn], steps: list[float], usual: float, naive: Axis | None = None
    ) -> None:
        """Record each uneven step. `naive` has the rows' dates and times, if they lack a zone."""
        for index in _uneven(steps, usual)[:_MOST_FAULTS]:
            step = steps[index - 1]
            this, above = self._label(columns, index), self._label(columns, index - 1)
            if step > usual:
                cause = f"there is a gap between {above} and {this}"
            elif this == above:
                cause = f"{this} is repeated"
            else:
                cause = f"{this} follows {above}; the rows must be in order and evenly spaced"
            if naive and may_be_clock_change(naive.times[index], step - usual):
                cause += "; if that is a clock change, set time_zone, such as Europe/Berlin"
            self.table.fault(self.table.at(columns[-1].column, index), cause)
