"""A stretch of a case as a case of its own, starting from the state that a dispatch leaves."""

from __future__ import annotations

import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from ..audit import TOLERANCE, Audit, evaluate
from ..case import Case
from ..fields import NAMED, series_fields
from ..schedule import DECISIONS, TABLES, Array, Schedule, row_names

Content = dict[str, Any]

_FINAL_LEVELS = {
    "hydro": ("storage_final", "storage_final_min"),
    "battery": ("energy_final", "energy_final_min"),
}
_REMEMBERED = (
    *("committable", "initial_status_hours", "min_up_hours", "min_down_hours"),
    *("start_cost", "start_emission", "stop_cost", "start_limit", "stop_limit"),
)
"""The fields that make it matter whether a unit was online, and for how long."""


class Dispatch:
    """Tables for a case's whole horizon, filled in window by window. Periods count from 0."""

    def __init__(self, case: Case) -> None:
        self.case, self.names = case, row_names(case)
        self.filled = 0
        self.tables = {
            table: np.zeros((len(names), case.periods)) for table, names in self.names.items()
        }

    def place(self, schedule: Schedule, start: int) -> None:
        """Copy in a schedule whose first period is `start`. What lay beyond it no longer counts."""
        self.place_tables(tables_of(schedule), start)

    def place_tables(self, tables: Mapping[str, Array], start: int) -> None:
        """The same for a schedule's tables."""
        self.filled = start + tables["output"].shape[1]
        for name, table in self.tables.items():
            table[:, start : self.filled] = tables[name]

    def audit(self) -> Audit:
        """Evaluate the whole horizon."""
        return evaluate(self.case, self.decisions(0, self.case.periods))

    def decisions(self, start: int, stop: int) -> dict[str, Any]:
        """Return the tables that an audit takes, for the periods from `start` up to `stop`."""
        tables = {name: self.tables[name][:, start:stop].copy() for name in DECISIONS}
        return tables | {"online": dict(zip(self.names["online"], tables["online"], strict=True))}

    def window(self, start: int, stop: int) -> Content:
        """Return the case file's content for those periods.

        It has no emission cap, and final levels only if it ends where the case does.
        """
        content = _cut(self.case._content, "case", start, stop)
        content.pop("emission_cap", None)
        content["name"] = f"{self.case.name}, periods {start + 1} to {stop}"
        for part in NAMED:
            content[part] = [_cut(member, part, start, stop) for member in content.get(part, ())]
        if stop < self.case.periods:
            for part, levels in _FINAL_LEVELS.items():
                content[part] = [
                    {name: value for name, value in plant.items() if name not in levels}
                    for plant in content[part]
                ]
        if start:
            self._carry(content, start)
        return content

    def storage(self, row: int, period: int) -> float:
        """Return a reservoir's storage after a period, rid of any rounding past its limits."""
        plant = self.case._content["hydro"][row]
        low, high = (in_period(plant[name], period) for name in ("storage_min", "storage_max"))
        return float(np.clip(self.tables["storage"][row, period], low, high))

    def energy(self, row: int, period: int) -> float:
        """Return a battery's energy after a period, rid of any rounding past its limits."""
        battery = self.case.battery[row]
        level = self.tables["energy"][row, period]
        return float(np.clip(level, battery.energy_min, battery.energy_max))

    def online(self, row: int) -> Array:
        """Return a thermal unit's state in each period, as decided or as the case gives it."""
        unit = self.case._content["thermal"][row]
        if unit.get("committable"):
            states: Array = self.tables["online"][self.names["online"].index(unit["name"])]
            return states
        return np.broadcast_to(unit.get("online", 1.0), self.case.periods)

    def _carry(self, content: Content, start: int) -> None:
        if self.case.times:
            content["start_time"] = self.case.times[start].isoformat()
        output = dict(zip(self.case.plant_names, self.tables["output"][:, start - 1], strict=True))
        for row, unit in enumerate(content["thermal"]):
            states = self.online(row)[:start]
            if any(name in unit for name in _REMEMBERED):
                unit["initial_status_hours"] = _status_hours(unit, states, self.case.step_hours)
            unit.pop("initial_output", None)
            if states[-1]:
                unit["initial_output"] = _last_output(unit, float(output[unit["name"]]))
        for plant in content["renewable"]:
            plant["initial_output"] = max(float(output[plant["name"]]), 0.0)
        for row, battery in enumerate(content["battery"]):
            battery["energy_initial"] = self.energy(row, start - 1)
        for row, plant in enumerate(content["hydro"]):
            self._carry_water(row, plant, start)

    def _carry_water(self, row: int, plant: Content, start: int) -> None:
        plant["storage_initial"] = self.storage(row, start - 1)
        travel = math.ceil(plant.get("delay_hours", 0) / self.case.step_hours)
        if plant.get("downstream") and travel:
            released = self.tables["discharge"][row, :start] + self.tables["spill"][row, :start]
            history = np.concatenate([plant.get("prior_release", ()), released])
            plant["prior_release"] = np.maximum(history[-travel:], 0)


def tables_of(schedule: Schedule) -> dict[str, Array]:
    """Return each of a schedule's tables with a column a period, also if it has no rows."""
    shape = (-1, len(schedule.loss))
    return {name: np.asarray(getattr(schedule, name)).reshape(shape) for name in TABLES}


def in_period(series: Any, period: int) -> float:
    """Return the value of a series, which may be one number, in a period."""
    return float(series[period] if np.ndim(series) else series)


def _cut(member: Content, part: str, start: int, stop: int) -> Content:
    series = [name for name in series_fields(part) if np.ndim(member.get(name, 0))]
    return member | {name: member[name][start:stop] for name in series}


def _last_output(unit: Content, output: float) -> float:
    """An output rid of any rounding past the unit's limits, which could forbid it to stop."""
    stop_limit = unit.get("stop_limit", math.inf)
    if stop_limit < output < stop_limit + TOLERANCE:
        output = stop_limit
    return float(np.clip(output, unit["p_min"], unit["p_max"]))


def _status_hours(unit: Content, states: Array, step_hours: float) -> float:
    """How long a unit has been online (above 0) or offline (below 0) at the end of `states`."""
    is_online = bool(states[-1])
    changes = np.flatnonzero(states != states[-1])
    if changes.size:
        hours = (len(states) - 1 - int(changes[-1])) * step_hours
    else:
        hours = len(states) * step_hours + _hours_before(unit, is_online)
    return hours if is_online else -hours


def _hours_before(unit: Content, is_online: bool) -> float:
    """How long the unit had been in the state of period 1 when the case began."""
    if "initial_status_hours" in unit:
        hours = unit["initial_status_hours"]
        return float(abs(hours)) if (hours > 0) == is_online else 0.0
    if "initial_output" in unit and (unit["initial_output"] > 0 or unit["p_min"] <= 0) != is_online:
        return 0.0
    # "For ever" needs only to outlast every time that the unit's fields name.
    steps = (unit.get(name) for name in ("start_cost", "start_emission"))
    named = [hours for pairs in steps if isinstance(pairs, list) for hours, _ in pairs]
    return float(max(unit.get("min_up_hours", 0), unit.get("min_down_hours", 0), *named))
