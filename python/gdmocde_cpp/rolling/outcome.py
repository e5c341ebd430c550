"""From the windows of a run to its result."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace

from ..audit import Audit, evaluate
from ..case import Case
from ..choose import weights_at
from ..result import Bound, Result
from ..results.gaps import implied_bound
from ..results.summary import objectives
from ..text import amount, count
from .settings import Settings
from .window import Dispatch

_NOTABLE_EXCESS = 1e-4


@dataclass(frozen=True)
class Roll:
    """What `roll` returns.

    Attributes:
        result: For the whole case: the joined schedule, or why there is none.
        periods_done: Periods scheduled, counting from the first.
        done: The joined schedule of those periods as a case of their own; None if there are none.
        failed: The result of the window that stopped the run; None if no window failed.
    """

    result: Result
    periods_done: int
    done: Result | None
    failed: Result | None


def method_note(case: Case, settings: Settings) -> str:
    """Say how the case was rolled."""
    unit = f"{case.labels['cost']}/{case.labels['emission']}"
    goal = {0: "cheapest schedule", math.inf: "cleanest schedule"}.get(
        settings.price, f"best schedule at {amount(settings.price, unit)}"
    )
    ahead = f" and look {settings.lookahead:,} further" if settings.lookahead else ""
    return (
        f"rolled in windows of {count(settings.window, 'period')} that overlap by "
        f"{settings.overlap}{ahead}, taking each one's {goal}"
    )


def finished(base: Result, joined: Audit | None, plan: Audit | None, price: float) -> Roll:
    """Return the better of the joined windows and the plan, one of which must be given."""
    a, b = weights_at(price)

    def value(audit: Audit) -> float:
        return a * audit.schedule.cost + b * audit.schedule.emission

    best = min(filter(None, (joined, plan)), key=lambda audit: (not audit.feasible, value(audit)))
    why = ""
    if not joined or not (joined.feasible or best is joined):
        why = "the windows gave no schedule"
    elif value(joined) - value(best) > _NOTABLE_EXCESS * abs(value(best)):
        why = f"the windows did worse ({objectives(base.case, joined.schedule)})"
    if why:
        base = replace(base, notes=(*base.notes, f"{why}, so this is the plan of the whole case"))
    whole = _result_of(base, best, price)
    return Roll(whole, base.case.periods, whole, None)


def stopped(
    base: Result, dispatch: Dispatch, periods: int, failed: Result | None, price: float
) -> Roll:
    """Return a run that ended with so many periods done."""
    done = None
    if periods:
        part = Case.from_dict(dispatch.window(0, periods))
        own = replace(base, case=part, status="no_solution_found", bounds=(), reasons=())
        done = _result_of(own, evaluate(part, dispatch.decisions(0, periods)), price)
    note = f"the run stopped with {periods:,} of {base.case.periods:,} periods done"
    return Roll(replace(base, notes=(*base.notes, note)), periods, done, failed)


def _result_of(base: Result, audit: Audit, price: float) -> Result:
    """Only what passes the audit is returned as feasible."""
    if not audit.feasible:
        return replace(base, closest=audit)
    return replace(
        base,
        status="feasible",
        schedules=(replace(audit.schedule, weights=weights_at(price)),),
        closest=None,
        bounds=_with_bound_at(base.bounds, price),
        _compromise=0,
        _prices={},
    )


def _with_bound_at(bounds: tuple[Bound, ...], price: float) -> tuple[Bound, ...]:
    """Add the best bound at weights (1, price) that follows from a mix of two others."""
    if not 0 < price < math.inf or any(bound.weights == (1, price) for bound in bounds):
        return bounds
    least = implied_bound((1.0, price), [(bound.weights, bound.lower_bound) for bound in bounds])
    return (*bounds, Bound((1.0, price), least)) if math.isfinite(least) else bounds
