"""What the bounds prove about a result, in words."""

from __future__ import annotations

import math

from ..case import Case
from ..schedule import NEGLIGIBLE, Schedule
from ..text import amount, amount_up, percent_up
from .data import ResultData

_NOTHING = "no gap to the optimum is proven"


def gap_text(case: Case, schedule: Schedule) -> str:
    """Return a schedule's gap as a share, or near a cost of 0 as an amount; else nothing."""
    if has_share(schedule):
        return percent_up(schedule.gap or 0)
    if schedule.absolute_gap is None:
        return ""
    return amount_up(schedule.absolute_gap, case.labels["cost"])


def has_share(schedule: Schedule) -> bool:
    """Tell whether a schedule's gap means something as a share."""
    costless = abs(schedule.cost) < NEGLIGIBLE and schedule.absolute_gap is not None
    return schedule.gap is not None and not costless


def gap_line(result: ResultData) -> str:
    """Say what is proven about every schedule, which is what holds for the worst."""
    case, schedules = result.case, result.schedules
    if len(schedules) == 1:
        return _lone_claim(result)
    unproven = sum(not gap_text(case, schedule) for schedule in schedules)
    if unproven == len(schedules):
        return _NOTHING
    if unproven:
        return f"{_NOTHING} for {unproven:,} of the {len(schedules):,} schedules"
    shares = {i: s.gap or 0 for i, s in enumerate(schedules) if has_share(s)}
    amounts = {i: s.absolute_gap or 0 for i, s in enumerate(schedules) if i not in shares}
    worst = [max(gaps, key=gaps.__getitem__) for gaps in (shares, amounts) if gaps]
    margin = ", or else ".join(gap_text(case, schedules[index]) for index in worst)
    return f"proven: every schedule is within {margin} of the best possible front"


def ends_line(result: ResultData) -> str:
    """Say what is proven about the least cost and the least emission, or return nothing."""
    ends = {"cost": _within(result, (1, 0)), "emission": _within(result, (0, 1))}
    claims = [f"{name} within {margin} of optimal" for name, margin in ends.items() if margin]
    return f"  at its ends: {', '.join(claims)}" if claims else ""


def _lone_claim(result: ResultData) -> str:
    """A lone schedule is judged by what it was chosen for."""
    case, (schedule,) = result.case, result.schedules
    cost, emission = schedule.weights
    limited = any(result.options.get(name) is not None for name in ("max_emission", "max_cost"))
    if not limited and (margin := _within(result, schedule.weights)):
        goal = "cost" if cost else "emission"
        if cost and emission:
            unit = f"{case.labels['cost']}/{case.labels['emission']}"
            goal = f"cost plus priced emission within {margin} of optimal"
            return f"proven: {goal} at {amount(emission / cost, unit)}"
        return f"proven: {goal} within {margin} of optimal"
    margin = gap_text(case, schedule)
    return f"proven: it is within {margin} of the best possible front" if margin else _NOTHING


def _within(result: ResultData, weights: tuple[float, float]) -> str:
    """How far the front's best for these weights can be from the optimum; empty if not known."""
    proofs = [
        (gap, float((result.front @ bound.weights).min()), bound)
        for bound, gap in zip(result.bounds, result.gaps.tolist(), strict=True)
        if math.isclose(bound.weights[0] * weights[1], bound.weights[1] * weights[0])
    ]
    if not proofs:
        return ""
    gap, best, bound = min(proofs, key=lambda proof: proof[0])
    if gap < 1 and abs(best) >= NEGLIGIBLE:
        return percent_up(gap)
    unit, weight = ("cost", bound.weights[0]) if weights[0] else ("emission", bound.weights[1])
    return amount_up((best - bound.lower_bound) / weight, result.case.labels[unit])
