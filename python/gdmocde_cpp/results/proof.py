"""What the bounds prove about a result, in words."""

from __future__ import annotations

from ..case import Case
from ..schedule import NEGLIGIBLE, Schedule
from ..text import amount, amount_up, percent_up
from .data import ResultData
from .gaps import Weights, share_above

_NOTHING = "no gap to the optimum is proven"
_LIMITS = {"max_emission": " for the emission limit", "max_cost": " for the budget"}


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
    cost, emission = weights = result._goal()
    if margin := _within(result, weights):
        if cost and emission:
            unit = f"{case.labels['cost']}/{case.labels['emission']}"
            goal = f"cost plus priced emission within {margin} of optimal"
            return f"proven: {goal} at {amount(emission / cost, unit)}"
        limit = "".join(v for name, v in _LIMITS.items() if result._asked(name) is not None)
        return f"proven: {'cost' if cost else 'emission'} within {margin} of optimal{limit}"
    margin = gap_text(case, schedule)
    return f"proven: it is within {margin} of the best possible front" if margin else _NOTHING


def _within(result: ResultData, weights: Weights) -> str:
    """How far the front's best for these weights can be from the optimum; empty if not known."""
    if not (proof := result._proof(weights)):
        return ""
    best, bound = proof
    if (gap := share_above(best, bound)) < 1 and abs(best) >= NEGLIGIBLE:
        return percent_up(gap)
    unit, weight = ("cost", weights[0]) if weights[0] else ("emission", weights[1])
    return amount_up((best - bound) / weight, result.case.labels[unit])
