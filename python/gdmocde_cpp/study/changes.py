"""What a scenario's factors and outages do to the content of a case."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..errors import Fault, InputError

Content = dict[str, Any]
InService = NDArray[np.int_]
"""For each period, 1 or 0."""

_COST_TERMS = ("cost_constant", "cost_linear", "cost_quadratic", "valve_amplitude", "energy_price")
_SIZES = ("rated_power", "p_min", "p_max", "ramp_up", "ramp_down", "initial_output")
_IDLE_POWER_TERMS = ("power_vv", "power_v", "power_constant")
_AN_INSTANT = 1e-6  # Hours. A state that has just begun must still have a sign.


def scale(part: Content, names: tuple[str, ...], factor: Any) -> None:
    """Multiply those of the fields that are given."""
    for name in names:
        if name in part:
            part[name] = np.multiply(part[name], factor).tolist()


def scale_load(content: Content, factor: float) -> None:
    """Scale the system's load, and each bus's own."""
    for part in (content, *content.get("buses", [])):
        scale(part, ("load",), factor)


def fuel_burners(content: Content) -> list[Content]:
    """The thermal units, without those that only take power."""
    return [unit for unit in content.get("thermal", []) if unit["p_max"] > 0]


def priced(content: Content, label: str) -> list[Content]:
    """The plants with costs that have this name or group."""
    plants = [*content.get("thermal", []), *content.get("renewable", [])]
    return [plant for plant in plants if label in (plant["name"], plant.get("group"))]


def scale_costs(plant: Content, factor: float) -> None:
    """Scale what a plant costs to run and to start."""
    for curve in (plant, *plant.get("fuels", [])):
        scale(curve, _COST_TERMS, factor)
    scale(plant, ("cost_points",), [1, factor])
    scale(plant, ("start_cost",), [1, factor] if np.ndim(plant.get("start_cost", 0)) else factor)


def farms(content: Content, kind: str) -> Iterator[Content]:
    """The plants of the kind "wind" or "solar", or with no kind but the fields of that one."""
    sign = {"wind": "cut_in_speed", "solar": "beta_alpha"}[kind]
    for plant in content.get("renewable", []):
        stated = plant.get("kind", "other")
        if stated == kind or (stated == "other" and sign in plant):
            yield plant


def scale_farm(plant: Content, factor: float) -> None:
    """Make a wind or PV plant larger or smaller, in the same weather."""
    scale(plant, _SIZES, factor)
    if not factor:
        plant.pop("ramp_up", None)
        plant.pop("ramp_down", None)


def stop_thermal(unit: Content, in_service: InService, step_hours: float) -> None:
    """Take a unit offline. The outage overrides whatever would have kept it running."""
    unit["online"] = (in_service * unit.get("online", 1)).tolist()
    scale(unit, ("must_run",), in_service)
    if not unit.get("committable"):
        for name in ("min_up_hours", "min_down_hours", "start_limit", "stop_limit"):
            unit.pop(name, None)
        return
    first_out = int(np.argmin(in_service))
    hours_up = unit.get("initial_status_hours", 0)
    if hours_up > 0 and hours_up + first_out * step_hours < unit.get("min_up_hours", 0):
        unit["initial_status_hours"] = unit["min_up_hours"] - first_out * step_hours
    if first_out == 0 and unit.get("initial_output", 0) > unit.get("stop_limit", np.inf):
        unit["initial_output"], unit["initial_status_hours"] = 0, -_AN_INSTANT


def stop_renewable(plant: Content, in_service: InService, limits: Mapping[str, Any]) -> None:
    """Give a plant no output. `limits` are those that follow from its fields."""
    for end in ("p_min", "p_max"):
        plant[end] = (in_service * limits[end]).tolist()
    # A trip ignores ramp limits, and a renewable has no way to lift them for a period.
    plant.pop("ramp_up", None)
    plant.pop("ramp_down", None)


def stop_battery(battery: Content, in_service: InService) -> None:
    """Disconnect a battery. One that is out throughout cannot be held to a level."""
    scale(battery, ("charge_max", "discharge_max"), in_service)
    if not in_service.any():
        for name in ("energy_min", "energy_final", "energy_final_min"):
            battery.pop(name, None)


def stop_hydro(plant: Content, in_service: InService) -> None:
    """Stop a plant's turbines and pumps. What they could have passed may be spilled instead."""
    bypass = (1 - in_service) * plant["discharge_max"]
    plant["spill_max"] = (bypass + plant.get("spill_max", 0)).tolist()
    scale(plant, ("discharge_min", "discharge_max", "p_min", "pump_max"), in_service)
    if not in_service.any():
        for name in (*_IDLE_POWER_TERMS, "reserve_max", "prohibited_discharge"):
            plant.pop(name, None)
    elif any(plant.get(name) for name in (*_IDLE_POWER_TERMS, "reserve_max")):
        plant["can_stop"] = True  # Its power curve is not 0 at no discharge, but a standstill is.


def open_line(content: Content, line: Content, in_service: InService) -> None:
    """Open a line: remove it from its loop, or where it has none, let it carry nothing."""
    if not _is_in_a_loop(content, line):
        if in_service.any() and "limit" not in line:
            cause = "a line with no limit can be out only for all periods"
            raise InputError([Fault(line["name"], "outages", cause=cause)])
        line.setdefault("limit", 0)
        scale(line, ("limit", "limit_reverse"), in_service)
    elif in_service.any():
        cause = "a line in a loop can be out only for all periods, as a case has one network"
        raise InputError([Fault(line["name"], "outages", cause=cause)])
    else:
        content["lines"].remove(line)


def _is_in_a_loop(content: Content, line: Content) -> bool:
    """Whether other lines with a reactance also tie the angles of its two ends."""
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components

    others = [other for other in content["lines"] if other is not line and "reactance" in other]
    if "reactance" not in line or not others:
        return False
    index = {bus["name"]: number for number, bus in enumerate(content["buses"])}
    ends = tuple([index[other[end]] for other in others] for end in ("from_bus", "to_bus"))
    graph = coo_array((np.ones(len(others)), ends), shape=(len(index),) * 2)
    _, island = connected_components(graph, directed=False)
    return bool(island[index[line["from_bus"]]] == island[index[line["to_bus"]]])
