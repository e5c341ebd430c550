"""What each plant of a schedule produces, costs and emits, and when the units are online."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ..audit import Audit, evaluate
from ..case import Case
from ..plants import Thermal
from ..schedule import Array, Schedule

MEASURES = ("energy", "cost", "start_cost", "emission", "starts")


@dataclass(frozen=True)
class Accounts:
    """Each measure has a row a plant and a column a period.

    Attributes:
        audit: The core's evaluation, from which every cost and emission is taken.
        energy: MWh delivered, less those drawn.
        cost: With starts and stops.
        start_cost: The part of `cost` that is for starts and stops.
        emission: With that of starts.
        starts: 1 where a unit comes online.
    """

    audit: Audit
    energy: Array
    cost: Array
    start_cost: Array
    emission: Array
    starts: Array

    def totals(self, measure: str) -> Array:
        """Return one of MEASURES for each plant, over the whole horizon."""
        totals: Array = getattr(self, measure).sum(axis=1)
        return totals


def accounts(case: Case, schedule: Schedule) -> Accounts:
    """Audit a schedule and break its totals down."""
    audit = evaluate(case, schedule._native())
    energy = np.asarray(audit.schedule.output) * case.step_hours
    start_cost, starts = np.zeros((2, *energy.shape))
    start_cost[: len(case.thermal)] = np.reshape(audit.start_cost, (-1, case.periods))
    for row in commitment_rows(case):
        unit = case.thermal[row]
        online = is_online(case, audit.schedule, unit)
        before = np.r_[_was_online(unit, bool(online[0])), online[:-1]]
        starts[row] = online & ~before
    cost, emission = np.asarray(audit.plant_cost), np.asarray(audit.plant_emission)
    return Accounts(audit, energy, cost, start_cost, emission, starts)


def commitment_rows(case: Case) -> list[int]:
    """Return the rows of every thermal unit if any of them can be offline, and otherwise none."""
    switches = (
        unit.committable or not np.all(unit.online) or not _was_online(unit, first=True)
        for unit in case.thermal
    )
    return list(range(len(case.thermal))) if any(switches) else []


def is_online(case: Case, schedule: Schedule, unit: Thermal) -> NDArray[np.bool_]:
    """Return whether a unit is online in each period, be that decided or given."""
    states = schedule.online[unit.name] if unit.committable else unit.online
    return np.broadcast_to(np.greater(states, 0.5), case.periods)


def _was_online(unit: Thermal, first: bool) -> bool:
    if unit.initial_status_hours is not None:
        return unit.initial_status_hours > 0
    if unit.initial_output is not None:
        return unit.initial_output > 0 or unit.p_min <= 0
    return first
