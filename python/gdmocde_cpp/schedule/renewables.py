"""What a schedule leaves of the wind and sun."""

from __future__ import annotations

import numpy as np

from ..case import Case
from .arrays import Array
from .dispatch import NEGLIGIBLE, Schedule


def renewable_limits(case: Case) -> tuple[Array, Array]:
    """Return the least and the most that may be scheduled, with a row a renewable plant."""
    plants = case._native().get("renewable", ())
    low, high = np.zeros((2, len(plants), case.periods))
    for row, plant in enumerate(plants):
        low[row], high[row] = plant["p_min"], plant["p_max"]
    return low, high


def curtailment(case: Case, schedule: Schedule) -> Array:
    """Return the renewable power that could be scheduled in each period and is not."""
    first = len(case._names("thermal")) + len(case._names("hydro"))
    output = np.asarray(schedule.output)[first : first + len(case._names("renewable"))]
    unused = renewable_limits(case)[1] - output
    total: Array = unused.sum(axis=0, where=unused > NEGLIGIBLE)
    return total
