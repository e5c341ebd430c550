"""A case in longer periods, whose solution shares out water, charge and the cap over time."""

from __future__ import annotations

import math

import numpy as np
from numpy.typing import NDArray

from ..case import Case
from ..fields import NAMED, series_fields
from ..schedule import Array
from .window import Content

_MERGED = 3
"""Periods that become one."""

_DROPPED = (
    *("start_time", "time_zone", "ramp_up", "ramp_down", "initial_output"),
    *("min_up_hours", "min_down_hours", "start_limit", "stop_limit"),
    *("prohibited_zones", "prohibited_discharge", "valve_amplitude"),
)
"""Fields that mean little for a mean over several periods, or that it could not keep."""


def coarse_edges(periods: int) -> NDArray[np.int_]:
    """Return the first period of each merged one, and then the end."""
    return np.linspace(0, periods, math.ceil(periods / _MERGED) + 1).round().astype(int)


def coarsened(case: Case) -> Case:
    """Return the case with its periods merged. Raises InputError if their means do not fit."""
    edges = coarse_edges(case.periods)
    step = case.step_hours * case.periods / (len(edges) - 1)
    content = _merged(case._content | {"step_hours": step}, "case", edges)
    # The core's renewables have limits in place of weather, of which a mean would say little.
    for part in NAMED:
        content[part] = [_merged(member, part, edges) for member in case._native().get(part, ())]
    for plant in content["hydro"]:
        if "prior_release" in plant and (delay := plant.get("delay_hours", 0)):
            travel = math.ceil(delay / case.step_hours)
            mean = np.sum(plant["prior_release"][-travel:]) / travel
            plant["prior_release"] = [mean] * math.ceil(delay / step)
    return Case.from_dict(content)


def _merged(member: Content, part: str, edges: NDArray[np.int_]) -> Content:
    kept = {name: value for name, value in member.items() if name not in _DROPPED}
    series = [name for name in series_fields(part) if np.ndim(member.get(name, 0))]
    return kept | {name: _merged_series(name, member[name], edges) for name in series}


def _merged_series(name: str, values: Array, edges: NDArray[np.int_]) -> Array:
    if name in ("storage_min", "storage_max"):
        return values[edges[1:] - 1]
    if name == "available":
        return np.maximum.reduceat(values, edges[:-1])
    means = np.add.reduceat(values, edges[:-1]) / np.diff(edges)
    if name in ("online", "must_run"):
        return np.floor(means + 0.5)
    within: Array = np.clip(means, values.min(), values.max())  # Rounding could pass a limit.
    return within
