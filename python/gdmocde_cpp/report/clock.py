"""The times of a case's periods, as text and as the ticks of an axis."""

from __future__ import annotations

from collections.abc import Sequence
from datetime import datetime, timedelta, timezone
from typing import NamedTuple

from ..case import Case
from ..text import amount

_DAY = 24 * 60
_MONTH = 30 * _DAY
_TICK_MINUTES = (
    *(1, 5, 15, 30, 60, 120, 180, 360, 720),
    *(_DAY, 2 * _DAY, 7 * _DAY, 14 * _DAY),
    *(_MONTH, 2 * _MONTH, 3 * _MONTH, 6 * _MONTH, 12 * _MONTH),
)
_MOST_TICKS = 25
"""As many as fit across a wide page."""


class Tick(NamedTuple):
    """A mark on the edge that `place` periods precede, with two lines of text."""

    place: int
    text: str
    below: str


def time_texts(times: Sequence[datetime]) -> list[str]:
    """Return ISO 8601 text. It has any offset, which tells a repeated hour from the first."""
    precision = "seconds" if any(time.second for time in times) else "minutes"
    return [time.isoformat(" ", precision) for time in times]


def zone_name(case: Case) -> str:
    """Return the zone that times are shown in, or nothing if the case names none."""
    return case.time_zone or (case.times[0].tzname() if case.times else None) or ""


def axis_title(case: Case) -> str:
    """Return the title of an axis of periods."""
    if not case.times:
        return f"Period ({amount(case.step_hours, 'h')} each)"
    zone = zone_name(case)
    return f"Time ({zone})" if zone else "Time"


def span_text(case: Case) -> str:
    """Say from when to when the case runs, or nothing if it has no times."""
    if not case.times:
        return ""
    edges = _edges(case.times, case.step_hours)
    first, last = (f"{_day(edge)} {edge.year} {edge:%H:%M}" for edge in (edges[0], edges[-1]))
    zone = zone_name(case)
    return f"{first} to {last}" + (f" ({zone})" if zone else "")


def tick_scales(case: Case, first: int = 0, stop: int | None = None) -> list[list[Tick]]:
    """Return sets of ticks at round times on the local clock, from the finest to the coarsest."""
    if not case.times:
        return []
    edges = _edges(case.times[first:stop], case.step_hours)
    scales = []
    for minutes in _TICK_MINUTES:
        places = _round_places(edges, minutes)
        if 2 <= len(places) <= _MOST_TICKS:
            scales.append(_labelled(edges, places, minutes))
    return scales or [_labelled(edges, [0, len(edges) - 1], 1)]


def _edges(times: Sequence[datetime], step_hours: float) -> list[datetime]:
    """Return the start of each period and the end of the last, as the local clock shows them."""
    last, step = times[-1], timedelta(seconds=round(3600 * step_hours))
    # Adding to a zoned time would move the clock's hands, and miss a clock change.
    end = (last.astimezone(timezone.utc) + step).astimezone(last.tzinfo) if last.tzinfo else None
    return [time.replace(tzinfo=None) for time in (*times, end or last + step)]


def _slot(time: datetime, minutes: int) -> int:
    """Number the stretches of that length. Weeks start on a Monday, as day 1 does."""
    if minutes >= _MONTH:
        return (12 * time.year + time.month - 1) // (minutes // _MONTH)
    return ((time.toordinal() - 1) * _DAY + 60 * time.hour + time.minute) // minutes


def _round_places(edges: list[datetime], minutes: int) -> list[int]:
    """Return the edges that are the first of their stretch. A repeated hour starts twice."""
    instant = timedelta(seconds=1)
    places = []
    for place, edge in enumerate(edges):
        before = edges[place - 1] if place else edge
        before = min(before, max(edge, datetime.min + instant) - instant)
        if _slot(before, minutes) != _slot(edge, minutes):
            places.append(place)
    return places


def _day(time: datetime) -> str:
    return f"{time.day} {time:%b}"


def _labelled(edges: list[datetime], places: list[int], minutes: int) -> list[Tick]:
    """Write the day, or the year, below the first tick and wherever it changes."""
    ticks, previous = [], ""
    for place in places:
        time = edges[place]
        text, below = (f"{time:%H:%M}", _day(time)) if minutes < _DAY else (_day(time), time.year)
        ticks.append(Tick(place, text, "" if str(below) == previous else str(below)))
        previous = str(below)
    return ticks
