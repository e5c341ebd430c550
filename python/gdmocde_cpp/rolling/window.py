"""A stretch of a case as a case of its own, starting from the state that a dispatch leaves."""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from ..case import Case
from ..fields import PLANTS, series_fields
from ..schedule import Array, Schedule

DECISIONS = ("output", "discharge", "spill")


class Dispatch:
    """Tables for a case's whole horizon, filled in window by window."""

    def __init__(self, case: Case) -> None:
        self.case = case
        self.tables = {
            name: np.zeros(
                (len(case.plant_names if name == "output" else case.hydro), case.periods)
            )
            for name in (*DECISIONS, "storage")
        }

    def place(self, schedule: Schedule, start: int) -> None:
        """Copy in a schedule whose first period is `start`, counted from 0."""
        for name, table in self.tables.items():
            table[:, start : start + len(schedule.loss)] = np.asarray(getattr(schedule, name))

    def decisions(self, start: int, stop: int) -> dict[str, Array]:
        """Return the core's tables for the periods from `start` up to `stop`."""
        return {name: self.tables[name][:, start:stop].copy() for name in DECISIONS}

    def window(self, start: int, stop: int) -> dict[str, Any]:
        """Return the case file's content for those periods.

        It has no emission cap, and a final storage only if it ends where the case does.
        """
        content = _cut(self.case._content, "case", start, stop)
        content.pop("emission_cap", None)
        content["name"] = f"{self.case.name}, periods {start + 1} to {stop}"
        for kind in PLANTS:
            content[kind] = [_cut(plant, kind, start, stop) for plant in content.get(kind, ())]
        if stop < self.case.periods:
            for plant in content["hydro"]:
                plant.pop("storage_final", None)
                plant.pop("storage_final_min", None)
        if start:
            self._carry_output(content, start - 1)
            self._carry_water(content["hydro"], start)
        return content

    def storage(self, row: int, period: int) -> float:
        """Return a reservoir's storage after a period, rid of any rounding past its limits."""
        plant = self.case.hydro[row]
        level = self.tables["storage"][row, period]
        return float(np.clip(level, plant.storage_min, plant.storage_max))

    def _carry_output(self, content: dict[str, Any], last: int) -> None:
        output = dict(zip(self.case.plant_names, self.tables["output"][:, last], strict=True))
        for given, unit in zip(self.case.thermal, content["thermal"], strict=True):
            unit.pop("initial_output", None)
            if given.online[last] if isinstance(given.online, tuple) else given.online:
                level = np.clip(output[given.name], given.p_min, given.p_max)
                unit["initial_output"] = float(level)
        for plant in content["renewable"]:
            plant["initial_output"] = max(float(output[plant["name"]]), 0.0)

    def _carry_water(self, plants: list[dict[str, Any]], start: int) -> None:
        for row, plant in enumerate(plants):
            plant["storage_initial"] = self.storage(row, start - 1)
            travel = math.ceil(plant.get("delay_hours", 0) / self.case.step_hours)
            if plant.get("downstream") and travel:
                released = self.tables["discharge"][row, :start] + self.tables["spill"][row, :start]
                history = np.concatenate([plant.get("prior_release", ()), released])
                plant["prior_release"] = np.maximum(history[-travel:], 0)


def _cut(part: dict[str, Any], kind: str, start: int, stop: int) -> dict[str, Any]:
    series = [name for name in series_fields(kind) if np.ndim(part.get(name, 0))]
    return part | {name: part[name][start:stop] for name in series}
