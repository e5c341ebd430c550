"""Starts and stops whose effects reach past the ends of their window."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ..audit import Margin
from ..case import Case
from ..schedule import Schedule
from .window import Content, Dispatch, in_period, tables_of


def keep_reserve_online(content: Content, done: Dispatch, start: int) -> None:
    """Forbid a stop in the first period that would take reserve from the period before.

    A unit holds reserve only up to its `stop_limit` in the last period of a run, and that period
    is settled. Only a stop that the previous window foresaw has been allowed for.
    """
    if not start or done.case.reserve[start - 1] <= 0:
        return
    periods = len(content["load"])
    for row, unit in enumerate(content["thermal"]):
        has_limit = unit.get("committable") and unit.get("stop_limit", np.inf) < unit["p_max"]
        if has_limit and done.online(row)[start - 1] and in_period(unit.get("online", 1), 0):
            foreseen = start < done.filled and not done.online(row)[start]
            if not foreseen:
                unit["must_run"] = np.broadcast_to(unit.get("must_run", 0.0), periods).copy()
                unit["must_run"][0] = 1


def seam_violations(done: Dispatch, schedule: Schedule, start: int) -> list[Margin]:
    """Return the reserve that a window's first period does take from the period before."""
    if not start or not any(unit.stop_limit < unit.p_max for unit in done.case.thermal):
        return []
    seam = Dispatch(Case.from_dict(done.window(start - 1, start + 1)))
    for name, table in tables_of(schedule).items():
        seam.tables[name] = np.c_[done.tables[name][:, start - 1], table[:, 0]]
    missed = [m for m in seam.audit().violations if (m.constraint, m.period) == ("reserve", 1)]
    return [replace(margin, period=start) for margin in missed]


def switches_a_slow_unit(window: Case, schedule: Schedule, kept: int) -> bool:
    """Tell whether the kept periods start or stop a unit whose whole cycle outlasts the window."""
    for unit in (unit for unit in window.thermal if unit.committable):
        states, hours = schedule.online[unit.name][:kept], unit.initial_status_hours
        changes = np.flatnonzero(np.diff(states, prepend=hours > 0 if hours else states[0]))
        cycle = (unit.min_up_hours + unit.min_down_hours) / window.step_hours
        if changes.size and changes[-1] + cycle > window.periods:
            return True
    return False
