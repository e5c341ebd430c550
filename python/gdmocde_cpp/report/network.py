"""How close each line of a schedule is to its limit."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..case import Case
from ..schedule import Array, Schedule

AT_LIMIT = 99.9
"""The loading, in percent, from which a line counts as congested."""
MOST_LOADED = 15
"""Lines that a chart shows."""


@dataclass(frozen=True)
class Loading:
    """The lines of one schedule, in the case's order.

    Attributes:
        flow: MW in each period.
        percent: Of the limit in the direction of flow; 0 where there is none.
        limited: Whether the line has a limit.
        hours_at_limit: How long it is congested.
    """

    flow: Array
    percent: Array
    limited: list[bool]
    hours_at_limit: Array

    def most_loaded(self) -> list[int]:
        """Return the lines that are longest at their limits, and then those that come closest."""
        peaks = np.minimum(self.percent.max(axis=1), AT_LIMIT)
        order = np.lexsort((-np.abs(self.flow).sum(axis=1), -peaks, -self.hours_at_limit))
        rows: list[int] = order[:MOST_LOADED].tolist()
        return rows


def line_loading(case: Case, schedule: Schedule) -> Loading:
    """Set each line's flow against its limits."""
    flow = np.asarray(schedule.flow)
    forward, reverse = np.empty((2, *flow.shape))
    for row, line in enumerate(case.lines):
        forward[row] = line.limit
        reverse[row] = line.limit if line.limit_reverse is None else line.limit_reverse
    limit = np.where(flow >= 0, forward, reverse)
    percent = np.divide(100 * np.abs(flow), limit, out=np.zeros(flow.shape), where=limit > 0)
    limited = np.isfinite(np.minimum(forward, reverse)).any(axis=1).tolist()
    return Loading(flow, percent, limited, (percent >= AT_LIMIT).sum(axis=1) * case.step_hours)
