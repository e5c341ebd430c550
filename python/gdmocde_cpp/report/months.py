"""The days and months of a long case, by which its charts and totals are divided."""

from __future__ import annotations

from itertools import groupby
from typing import NamedTuple

from ..case import Case

_MOST_UNDIVIDED_DAYS = 35
_MONTH_DAYS = 30
"""What stands for a month in a case that has no times."""


class Span(NamedTuple):
    """The periods from `first` up to `stop`, counted from 0. A period counts where it starts."""

    name: str
    first: int
    stop: int


def days(case: Case) -> list[Span]:
    """Return the days of a long case on its own clock, and nothing for a short one."""
    if not _is_long(case):
        return []
    if case.times:
        return _spans([time.date().isoformat() for time in case.times])
    return _spans([f"Day {day + 1}" for day in _day_numbers(case)])


def months(case: Case) -> list[Span]:
    """Return its months likewise."""
    if not _is_long(case):
        return []
    if case.times:
        return _spans([f"{time:%b} {time.year}" for time in case.times])
    numbers = _day_numbers(case)
    firsts = (day - day % _MONTH_DAYS for day in numbers)
    return _spans([f"Days {n + 1} to {min(n + _MONTH_DAYS, numbers[-1] + 1)}" for n in firsts])


def _is_long(case: Case) -> bool:
    return case.periods > 1 and case.periods * case.step_hours > 24 * _MOST_UNDIVIDED_DAYS


def _day_numbers(case: Case) -> list[int]:
    return [int(round(t * case.step_hours, 6) // 24) for t in range(case.periods)]


def _spans(names: list[str]) -> list[Span]:
    spans: list[Span] = []
    for name, same in groupby(names):
        first = spans[-1].stop if spans else 0
        spans.append(Span(name, first, first + len(list(same))))
    return spans
