"""The clock time of each period."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from datetime import datetime, timedelta, timezone, tzinfo
from typing import Any
from zoneinfo import ZoneInfo, available_timezones

from ..errors import Fault, shown, suggestion


def period_starts(content: Mapping[str, Any], periods: range) -> tuple[datetime, ...]:
    """The start of these periods, counted from 0, of a case that has a `start_time`."""
    first = _first_moment(content)
    step_seconds = 3600 * content.get("step_hours", 1)
    # Whole seconds keep a step of 0.3333333 h on the minute.
    elapsed = [timedelta(seconds=round(period * step_seconds)) for period in periods]
    if first.tzinfo is None:
        return tuple(first + time for time in elapsed)
    # Python adds to a zoned time on the wall clock, which would miss a clock change.
    universal = first.astimezone(timezone.utc)
    return tuple((universal + time).astimezone(first.tzinfo) for time in elapsed)


def _parsed(text: str) -> datetime:
    text = text.strip()
    # Python 3.10 does not read the Z of UTC.
    return datetime.fromisoformat(text[:-1] + "+00:00" if text.endswith("Z") else text)


def _zone(name: str) -> tzinfo | None:
    try:
        return ZoneInfo(name)
    except (KeyError, ValueError, OSError):
        return None


def _first_moment(content: Mapping[str, Any]) -> datetime:
    first = _parsed(content["start_time"])
    if "time_zone" not in content:
        return first
    zone = _zone(content["time_zone"])
    return first.astimezone(zone) if first.tzinfo else first.replace(tzinfo=zone)


def time_faults(content: Mapping[str, Any]) -> Iterator[Fault]:
    """What is wrong with `start_time` and `time_zone`."""
    name = content.get("time_zone")
    if name and _zone(name) is None:
        hint = suggestion(name, sorted(available_timezones()))
        cause = f"is {shown(name)}; it must be an IANA zone such as 'Europe/Berlin'{hint}"
        yield Fault(field="time_zone", cause=cause)
    if "start_time" in content and (cause := _start_fault(content)):
        yield Fault(field="start_time", cause=f"is {shown(content['start_time'])}; {cause}")


def _start_fault(content: Mapping[str, Any]) -> str:
    try:
        first = _first_moment(content)
    except (ValueError, OverflowError):
        return "it must be an ISO 8601 time such as '2026-05-04T06:00' or '2026-05-04T06:00+02:00'"
    periods = len(content.get("load", ()))
    try:
        (start,) = period_starts(content, range(1))
        period_starts(content, range(periods, periods + 1))
    except OverflowError:
        return "the horizon must lie within the years 1 to 9999"
    except ValueError:  # step_hours is not a number, which is a fault of its own.
        return ""
    if start.replace(tzinfo=None) != first.replace(tzinfo=None):
        return f"the clocks of {content['time_zone']} skip that time"
    return ""
