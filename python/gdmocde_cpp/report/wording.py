"""What a gap and a price mean, in words."""

from __future__ import annotations

import numpy as np

from ..case import Case
from ..results.proof import gap_text, has_share
from ..schedule import Prices, Schedule


def proof_text(case: Case, schedule: Schedule) -> str:
    """Say what is proven about one schedule."""
    if not (gap := gap_text(case, schedule)):
        return "Nothing is proven about how close this schedule is to the best possible."
    if has_share(schedule) and schedule.emission:
        return f"Proven: no schedule beats this one by more than {gap} in both cost and emission."
    return f"Proven: no schedule that emits as little is more than {gap} cheaper."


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
