"""From what a clock on the wall shows to elapsed time, across clock changes.

Times are seconds since the start of ordinal day 0, on the wall or in UTC.
"""

from __future__ import annotations

import datetime
import zoneinfo
from collections.abc import Sequence

from .time_text import DAY, HOUR

Zone = datetime.tzinfo | None

_CHANGE_MONTHS = (3, 4, 9, 10, 11)


def zone_named(name: object) -> Zone:
    """The zone with an IANA name. The case's own check reports a name that is none."""
    try:
        return zoneinfo.ZoneInfo(name) if isinstance(name, str) else None
    except (KeyError, ValueError, OSError):
        return None


def zone_name(cell: object) -> str:
    """The IANA zone of a pandas time, or an empty string."""
    zone = getattr(getattr(cell, "left", cell), "tzinfo", None)
    name = getattr(zone, "key", None) or getattr(zone, "zone", None)
    return str(name) if zone_named(name) else ""


def as_datetime(seconds: float) -> datetime.datetime:
    """A time with no zone. One beyond the calendar, as a wild count gives, is its nearest end."""
    seconds = min(max(seconds, DAY), (datetime.date.max.toordinal() - 1) * DAY)
    return datetime.datetime.min + datetime.timedelta(seconds=round(seconds) - DAY)


def in_zone(utc: float, zone: datetime.tzinfo) -> datetime.datetime:
    """A time in UTC, as the zone shows it."""
    return as_datetime(utc).replace(tzinfo=datetime.timezone.utc).astimezone(zone)


def _readings(wall: float, zone: datetime.tzinfo) -> tuple[float, float]:
    """The UTC time under the offset before a clock change, and under the one after it."""
    naive = as_datetime(wall)
    before, after = (zone.utcoffset(naive.replace(fold=fold)) for fold in (0, 1))
    nothing = datetime.timedelta()
    return wall - (before or nothing).total_seconds(), wall - (after or nothing).total_seconds()


def is_skipped(wall: float, zone: datetime.tzinfo) -> bool:
    """Whether the clocks jump over this time."""
    before, after = _readings(wall, zone)
    return after < before


def midnight(day: int, zone: Zone) -> float:
    """When a day starts."""
    return _readings(day * DAY, zone)[0] if zone else day * DAY


def localised(walls: Sequence[float], zone: datetime.tzinfo) -> list[float]:
    """The times in UTC. One that occurs twice is the later, once the rows have passed the first."""
    times: list[float] = []
    for wall in walls:
        first, second = _readings(wall, zone)
        times.append(second if times and first <= times[-1] and first < second else first)
    return times


def may_be_clock_change(wall: float, error: float) -> bool:
    """Whether a step that is off by `error`, and ends at this time, looks like a clock change."""
    moment = as_datetime(wall)
    return abs(error) == HOUR and moment.month in _CHANGE_MONTHS and moment.hour <= 5
