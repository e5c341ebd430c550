"""What a window must leave of the stores and the emission cap for the periods after it."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from ..audit import Audit
from ..case import Case
from ..schedule import Array
from .coarse import coarse_edges
from .window import Content, in_period, tables_of

FREE = math.inf
"""The leeway of a window that has no targets."""

_LEAST_CAP = 1e-12
"""A cap must be above 0."""

_STORES = {"hydro": "storage", "battery": "energy"}
_FLOWS = ("discharge", "spill")


@dataclass(frozen=True)
class Course:
    """Where the stores and the emission should be, period by period.

    Attributes:
        tables: "storage" and "energy" after each period, with NaN for a store that is left free.
            A course that can be kept with no leeway also has "discharge" and "spill".
        emission: In each period.
        leeways: How far a window may fall behind, in the order in which they are tried. Each is a
            share of what the window could draw from a store, and of its part of the cap.
    """

    tables: dict[str, Array]
    emission: Array
    leeways: tuple[float, ...]

    @classmethod
    def of_plan(cls, plan: Audit) -> Course:
        """The course of a schedule of the whole case."""
        return cls(tables_of(plan.schedule), np.sum(plan.plant_emission, axis=0), (0,))

    @classmethod
    def of_outline(cls, case: Case, outline: Audit) -> Course:
        """The course of a schedule of the `coarsened` case."""
        edges, ends = coarse_edges(case.periods), np.arange(1, case.periods + 1)
        lengths = np.diff(edges)
        tables = {name: np.repeat(tables_of(outline.schedule)[name], lengths, 1) for name in _FLOWS}
        for part, level in _STORES.items():
            plants, table = case._content.get(part, ()), getattr(outline.schedule, level)
            rows = [np.r_[plant[f"{level}_initial"], table[plant["name"]]] for plant in plants]
            tables[level] = np.array([np.interp(ends, edges, row) for row in rows])
        emission = np.repeat(np.sum(outline.plant_emission, axis=0) / lengths, lengths)
        return cls(tables, _up_to_the_cap(case, emission), (0, 0.02, 0.2, FREE))

    @classmethod
    def straight(cls, case: Case) -> Course:
        """With nothing to follow, each store heads straight for its final level, if it has one."""
        levels = {}
        for part, level in _STORES.items():
            rows = []
            for plant in case._content.get(part, ()):
                final = plant.get(f"{level}_final", plant.get(f"{level}_final_min", np.nan))
                rows.append(np.linspace(plant[f"{level}_initial"], final, case.periods + 1)[1:])
            levels[level] = np.array(rows)
        return cls(levels, _up_to_the_cap(case, np.zeros(case.periods)), (0.02, FREE))

    def set_levels(self, content: Content, periods: range, leeway: float) -> None:
        """End the stores no lower than the leeway allows, and with none the reservoirs exactly."""
        hours = len(periods) * content.get("step_hours", 1)
        for part, level in _STORES.items():
            for plant, row in zip(content[part], self.tables[level], strict=True):
                if leeway == FREE or np.isnan(row[periods[-1]]):
                    continue
                target = row[periods[-1]] - leeway * hours * np.mean(plant["discharge_max"])
                low, high = (
                    in_period(plant.get(f"{level}_{end}", 0), -1) for end in ("min", "max")
                )
                field = "final" if part == "hydro" and not leeway else "final_min"
                plant[f"{level}_{field}"] = float(np.clip(target, low, high))

    def keep_water_in_transit(self, content: Content, periods: range) -> None:
        """Keep up the course's last releases, which arrive too late to earn the window anything."""
        for row, plant in enumerate(content["hydro"]):
            travel = math.ceil(plant.get("delay_hours", 0) / content.get("step_hours", 1))
            if not (travel and plant.get("downstream")):
                continue
            for flow in _FLOWS:
                least = np.zeros(len(periods))
                least[-travel:] = self.tables[flow][row, periods[-travel:]]
                low, high = (plant.get(f"{flow}_{end}", 0) for end in ("min", "max"))
                plant[f"{flow}_min"] = np.clip(least, low, high)

    def share_the_cap(
        self, content: Content, case: Case, emitted: Array, periods: range, leeway: float
    ) -> None:
        """Give the window what is left of the cap, less what the course needs after it."""
        start, stop = periods.start, periods.stop
        if "emission_cap" not in case._content:
            return
        share = case._content["emission_cap"] - emitted[:start].sum()
        if leeway != FREE:
            share += leeway * abs(self.emission[start:stop].sum()) - self.emission[stop:].sum()
        content["emission_cap"] = max(share, _LEAST_CAP)


def _up_to_the_cap(case: Case, emission: Array) -> Array:
    """Add to each period, by its load, what the emission leaves of the cap."""
    spare = case._content.get("emission_cap", 0) - emission.sum()
    load = np.abs(case.load)
    return emission + spare * load / load.sum() if spare > 0 and load.any() else emission


def needs_an_outline(case: Case, periods: int) -> bool:
    """Tell whether the case shares anything out over more time than so many periods."""
    hours = periods * case.step_hours
    fills_slowly = (
        battery.energy_max - battery.energy_min
        > hours / 2 * min(np.mean(battery.charge_max), np.mean(battery.discharge_max))
        for battery in case.battery
    )
    return "emission_cap" in case._content or bool(case._names("hydro")) or any(fills_slowly)
