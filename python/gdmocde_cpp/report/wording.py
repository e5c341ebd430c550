"""What a gap and a price mean, in words."""

from __future__ import annotations

import math

import numpy as np

from ..case import Case
from ..schedule import Prices, Schedule
from ..text import amount, percent_up

_MEANINGLESS_GAP = 1.0
"""A share above this comes from a total near 0, and says less than the amount does."""


def _share(schedule: Schedule) -> str:
    gap = schedule.gap
    if gap is None or not math.isfinite(gap):
        return ""
    return "" if gap > _MEANINGLESS_GAP and _money(schedule, "") else percent_up(gap)


def _money(schedule: Schedule, unit: str) -> str:
    gap = schedule.absolute_gap
    return amount(gap, unit, 3) if gap is not None and math.isfinite(gap) else ""


def gap_text(case: Case, schedule: Schedule) -> str:
    """Return a schedule's gap as a share, or else as an amount of money."""
    return _share(schedule) or _money(schedule, case.labels["cost"]) or "none"


def proof_text(case: Case, schedule: Schedule) -> str:
    """Say what is proven about one schedule."""
    if share := _share(schedule):
        return f"Proven: no schedule beats this one by more than {share} in both cost and emission."
    if money := _money(schedule, case.labels["cost"]):
        return f"Proven: no schedule that emits as little is more than {money} cheaper."
    return "Nothing is proven about how close this schedule is to the best possible."


def valve_caveat(case: Case, prices: Prices) -> str:
    """Explain a negative price in a case with valve points. Otherwise return nothing."""
    lowest = min(prices.energy.min(), np.asarray(prices.bus).min(initial=0))
    ripples = [unit.valve_amplitude for unit in case.thermal]
    ripples += [fuel.valve_amplitude for unit in case.thermal for fuel in unit.fuels]
    if lowest >= 0 or not any(ripples):
        return ""
    return (
        "A negative price can come from a valve point, just below which a unit's cost falls as its "
        "output rises. It then holds only for a small change of load, and is no sign of a surplus."
    )


def price_caveats(case: Case, prices: Prices) -> list[str]:
    """Return what a reader must know before taking these for market prices."""
    fixed = "Who is online is held fixed, so prices leave out the cost of starts and of idling."
    caveats = [fixed] if any(unit.committable for unit in case.thermal) else []
    return list(filter(None, [*caveats, valve_caveat(case, prices)]))
