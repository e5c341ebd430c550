"""What a window must leave for the periods after it, and owes to those before it."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from ..audit import Audit
from ..case import Case
from ..schedule import Array
from .coarse import coarse_edges
from .window import Content, Dispatch, in_period

FREE = math.inf
"""The leeway of a window that has no targets."""

_LEAST_CAP = 1e-12
"""A cap must be above 0."""

_STORES = {"hydro": "storage", "battery": "energy"}


@dataclass(frozen=True)
class Course:
    """Where the stores and the emission should be, period by period.

    Attributes:
        levels: "storage" and "energy" after each period; NaN for a store that is left free.
        emission: In each period.
        leeways: How far a window may fall behind, in the order in which they are tried. Each is a
            share of what the window could draw from a store, and of its part of the cap.
        is_feasible: Whether a schedule is known that keeps the course.
    """

    levels: dict[str, Array]
    emission: Array
    leeways: tuple[float, ...]
    is_feasible: bool = False

    @classmethod
    def of_plan(cls, plan: Audit) -> Course:
        """The course of a schedule of the whole case."""
        levels = {name: np.asarray(getattr(plan.schedule, name)) for name in _STORES.values()}
        return cls(levels, np.sum(plan.plant_emission, axis=0), (0,), is_feasible=True)

    @classmethod
    def of_outline(cls, case: Case, outline: Audit) -> Course:
        """The course of a schedule of the `coarsened` case."""
        edges, ends = coarse_edges(case.periods), np.arange(1, case.periods + 1)
        levels = {}
        for part, level in _STORES.items():
            plants, table = case._content.get(part, ()), getattr(outline.schedule, level)
            rows = [np.r_[plant[f"{level}_initial"], table[plant["name"]]] for plant in plants]
            levels[level] = np.array([np.interp(ends, edges, row) for row in rows])
        lengths = np.diff(edges)
        emission = np.repeat(np.sum(outline.plant_emission, axis=0) / lengths, lengths)
        return cls(levels, emission, (0, 0.02, 0.2, FREE))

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
        return cls(levels, np.zeros(case.periods), (0.02, FREE))

    def set_levels(self, content: Content, periods: range, leeway: float) -> None:
        """End the stores no lower than the leeway allows, and with none the reservoirs exactly."""
        hours = len(periods) * content.get("step_hours", 1)
        for part, level in _STORES.items():
            for plant, row in zip(content[part], self.levels[level], strict=True):
                if leeway == FREE or np.isnan(row[periods[-1]]):
                    continue
                target = row[periods[-1]] - leeway * hours * np.mean(plant["discharge_max"])
                low, high = (
                    in_period(plant.get(f"{level}_{end}", 0), -1) for end in ("min", "max")
                )
                field = "final" if part == "hydro" and not leeway else "final_min"
                plant[f"{level}_{field}"] = float(np.clip(target, low, high))

    def share_the_cap(
        self, content: Content, case: Case, emitted: Array, periods: range, leeway: float
    ) -> None:
        """Give the window its part of the course, and by load, of what the cap has to spare.

        A feasible course leaves the later periods exactly what they need, and no more.
        """
        start, stop = periods.start, periods.stop
        if "emission_cap" not in case._content:
            return
        share = left = case._content["emission_cap"] - emitted[:start].sum()
        if self.is_feasible:
            share -= self.emission[stop:].sum()
        elif leeway != FREE and (load_left := case.load[start:].sum()) > 0:
            spare = (left - self.emission[start:].sum()) * case.load[start:stop].sum() / load_left
            share = min((self.emission[start:stop].sum() + spare) * (1 + leeway), left)
        content["emission_cap"] = max(share, _LEAST_CAP)


def needs_an_outline(case: Case, periods: int) -> bool:
    """Tell whether the case shares anything out over more time than so many periods."""
    hours = periods * case.step_hours
    fills_slowly = (
        battery.energy_max - battery.energy_min
        > hours / 2 * min(np.mean(battery.charge_max), np.mean(battery.discharge_max))
        for battery in case.battery
    )
    return "emission_cap" in case._content or bool(case._names("hydro")) or any(fills_slowly)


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
