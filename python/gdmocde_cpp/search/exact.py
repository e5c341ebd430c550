"""One schedule for an emission limit, a budget or a carbon price."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from ..choose import NoScheduleError, weights_at
from ..errors import InputError
from ..results.data import ResultData
from ..schedule import Schedule
from .native import search

_CORE_OPTIONS = {
    "max_emission": "max_emission",
    "budget": "max_cost",
    "carbon_price": "carbon_price",
}


def choose(result: ResultData, wishes: Mapping[str, float | None], *, exact: bool) -> ResultData:
    """Return a result with the one schedule that best meets the wish that is not None."""
    given = {name: value for name, value in wishes.items() if value is not None}
    if len(given) != 1:
        raise InputError(f"give exactly one of {', '.join(wishes)}")
    ((wish, value),) = given.items()
    # An infinite wish is for an end of the front, which the search has already optimised.
    if not exact or value == math.inf:
        return _alone(result, _pick(result, wish, value), wish, value)
    try:
        nearest = _pick(result, wish, value)
    except NoScheduleError:
        nearest = result._index(0 if wish == "budget" else -1)
    options: dict[str, Any] = {"seed": result.options.get("seed"), _CORE_OPTIONS[wish]: value}
    solved = search(result.case, options, result._neighbours(nearest))
    if solved.stop_reason == "interrupted":
        raise KeyboardInterrupt
    both = replace(
        solved if solved.schedules else result,
        schedules=_front_of([*result.schedules, *solved.schedules]),
        bounds=tuple(dict.fromkeys([*solved.bounds, *result.bounds])),
        _compromise=0,
    )
    return _alone(both, _pick(both, wish, value), wish, value)


def _pick(result: ResultData, wish: str, value: float) -> int:
    ways = {
        "max_emission": result.cheapest,
        "budget": result.cleanest,
        "carbon_price": result.at_carbon_price,
    }
    return ways[wish](value)


def _front_of(schedules: list[Schedule]) -> tuple[Schedule, ...]:
    """The non-dominated schedules by rising cost."""
    front: list[Schedule] = []
    for schedule in sorted(schedules, key=lambda s: (s.cost, s.emission)):
        if not front or schedule.emission < front[-1].emission:
            front.append(schedule)
    return tuple(front)


def _alone(result: ResultData, index: int, wish: str, value: float) -> ResultData:
    schedule = result.schedules[index]
    if wish == "carbon_price":
        schedule = replace(schedule, weights=weights_at(value))
    goals = dict.fromkeys(_CORE_OPTIONS.values())
    goals[_CORE_OPTIONS[wish]] = float(value) if math.isfinite(value) else None
    options = result._options | goals
    return replace(result, schedules=(schedule,), _compromise=0, _options=options, _prices={})
