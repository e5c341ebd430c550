"""PyPSA's storage units and stores as batteries, or with an inflow as hydro plants."""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from ..conversion import compact
from .network import Asset

_NO_COST = "a case's storage has no such cost"
_NO_SET_POINT = "a case's storage has no set points"
_CYCLIC = (
    "PyPSA would choose the level at the start, and a case needs it given; import the network "
    "once solved, or give the level as a share of the capacity with --cyclic-level"
)


def storage_unit(asset: Asset, cyclic_level: float | None) -> tuple[str, dict[str, Any]]:
    """The kind and the fields of a storage unit's plant."""
    asset.forbid(_NO_COST, marginal_cost_quadratic=0, marginal_cost_storage=0)
    asset.forbid(_NO_SET_POINT, p_set=math.nan, p_dispatch_set=math.nan, p_store_set=math.nan)
    p_nom = asset.number("p_nom")
    charge, discharge = -asset.scaled("p_min_pu", -1, p_nom), asset.scaled("p_max_pu", 1, p_nom)
    stored = asset.constant("efficiency_store", 1)
    delivered = asset.constant("efficiency_dispatch", 1)
    if not stored:  # This is how PyPSA-Eur marks a reservoir without pumps.
        charge, stored = 0 * charge, 1
    if stored < 0 or delivered <= 0:
        asset.refuse("efficiency_store" if stored < 0 else "efficiency_dispatch", "must be above 0")
        stored = delivered = 1
    capacity = p_nom * asset.number("max_hours", 1)
    initial, final = _levels(asset, "state_of_charge", 0, capacity, cyclic_level)
    plant = _identity(asset, asset.bus(), asset.text("carrier"), "cyclic_state_of_charge")
    inflow = asset.series("inflow")
    if not inflow.any():
        battery = {
            "charge_max": compact(charge),
            "discharge_max": compact(discharge),
            "energy_max": capacity,
            "energy_initial": initial,
            "energy_final": final,
            "charge_efficiency": stored,
            "discharge_efficiency": delivered,
            "self_discharge": asset.constant("standing_loss") or None,
            "discharge_cost": asset.constant("marginal_cost") * asset.network.cost_scale or None,
        }
        return "battery", plant | _given(battery)
    cause = "storage with an inflow becomes a hydro plant, which has no such term"
    asset.forbid(cause, marginal_cost=0, spill_cost=0, standing_loss=0)
    hydro = {  # Its water is counted in MWh of stored energy.
        "discharge_min": 0,
        "discharge_max": compact(discharge / delivered),
        "storage_min": 0,
        "storage_max": capacity,
        "storage_initial": initial,
        "storage_final": final,
        "power_q": delivered,
        "inflow": compact(inflow),
        "spill_max": compact(np.maximum(inflow, 0)),
    }
    if charge.any():
        hydro |= {"pump_max": compact(charge * stored), "pump_power": 1 / stored}
    return "hydro", plant | _given(hydro)


def store(asset: Asset, cyclic_level: float | None) -> dict[str, Any]:
    """The battery of a store: lossless, and able to fill or empty within a period."""
    asset.forbid(_NO_COST, marginal_cost=0, marginal_cost_quadratic=0, marginal_cost_storage=0)
    asset.forbid(_NO_SET_POINT, p_set=math.nan)
    e_nom = asset.number("e_nom")
    low, high = asset.scaled("e_min_pu", 0, e_nom), asset.scaled("e_max_pu", 1, e_nom)
    if not np.isfinite([low, high]).all():
        asset.refuse("e_nom", "must be finite")
        low, high = np.zeros_like(low), np.zeros_like(high)
    if np.ptp(high) or np.any(low[:-1] != low[0]) or low[-1] < low[0]:
        attribute = "e_max_pu" if np.ptp(high) else "e_min_pu"
        asset.refuse(attribute, "changes with the snapshots, and a battery's limits do not")
    floor, ceiling = float(low[0]), float(high[0])
    initial, final = _levels(asset, "e", floor, ceiling, cyclic_level)
    leak = asset.constant("standing_loss")
    origin = min(floor, 0)  # A battery's energy is never negative, so it is counted from here.
    if origin and leak:
        asset.refuse("standing_loss", "cannot go with a negative e_min_pu in a case")
    power = (max(ceiling, initial) - origin) / asset.network.step_hours
    bus = asset.bus()
    of_bus = asset.network.buses[bus].text("carrier") if bus in asset.network.buses else ""
    battery = {
        "charge_max": power,
        "discharge_max": power,
        "energy_min": floor - origin or None,
        "energy_max": ceiling - origin,
        "energy_initial": initial - origin,
        "energy_final": None if final is None else final - origin,
        "energy_final_min": float(low[-1]) - origin if final is None and low[-1] > floor else None,
        "self_discharge": leak or None,
    }
    return _identity(asset, bus, asset.text("carrier", of_bus), "e_cyclic") | _given(battery)


def behind_links(battery: dict[str, Any], charger: Asset, discharger: Asset) -> dict[str, Any]:
    """A store's battery as the grid sees it through its two links."""
    charger.forbid("a battery has no cost for charging", marginal_cost=0)
    stored, delivered = charger.constant("efficiency", 1), discharger.constant("efficiency", 1)
    for link, efficiency in ((charger, stored), (discharger, delivered)):
        if not 0 < efficiency <= 1:
            link.refuse("efficiency", "must be above 0 and at most 1")
            return battery
    cost = discharger.constant("marginal_cost") * discharger.network.cost_scale / delivered
    charge = np.minimum(charger.power_range()[1], battery["charge_max"] / stored)
    discharge = np.minimum(discharger.power_range()[1], battery["discharge_max"]) * delivered
    converter = {
        "bus": charger.bus("bus0"),
        "charge_max": compact(charge),
        "discharge_max": compact(discharge),
        "charge_efficiency": stored,
        "discharge_efficiency": delivered,
        "discharge_cost": cost or None,
    }
    return battery | _given(converter)


def _given(fields: dict[str, Any]) -> dict[str, Any]:
    return {field: value for field, value in fields.items() if value is not None}


def _identity(asset: Asset, bus: str, carrier: str, cyclic: str) -> dict[str, Any]:
    asset.forbid("must be 1 for storage", sign=1)
    if asset.co2(carrier) and not asset.flag(cyclic):
        asset.refuse("carrier", "has co2_emissions, and a case's storage emits nothing")
    group = None if carrier in ("", "AC") else carrier  # A store has its bus's carrier by default.
    return _given({"name": asset.name, "bus": bus, "group": group})


def _levels(
    asset: Asset, level: str, floor: float, ceiling: float, cyclic_level: float | None
) -> tuple[float, float | None]:
    """The energy at the start, and at the end if that is set. `level` is its name in PyPSA."""
    targets = asset.series(f"{level}_set", math.nan)
    if not np.isnan(targets[:-1]).all():
        asset.refuse(f"{level}_set", "a case can set the level only after the last snapshot")
    final = None if math.isnan(targets[-1]) else float(targets[-1])
    initial = asset.number(f"{level}_initial")
    cyclic = "e_cyclic" if level == "e" else "cyclic_state_of_charge"
    if not asset.flag(cyclic):
        # PyPSA spares the initial energy its first standing loss, and a case does not.
        kept = max(1 - asset.constant("standing_loss"), 0) ** asset.network.step_hours
        return initial / kept if kept else initial, final
    if final is not None:
        return final, final
    solved = asset.table.series.get(level, {}).get(asset.name)
    if solved is None and level == "e" and asset.network.source.is_solved:
        solved = np.zeros(1)  # PyPSA does not save a store's level if that is always 0.
    if cyclic_level is not None:
        initial = floor + cyclic_level * (ceiling - floor)
        asset.remark(f"the free level of cyclic storage, now {cyclic_level:.0%} at start and end")
    elif solved is not None and np.isfinite(solved[-1]):
        initial = float(np.clip(solved[-1], floor, ceiling))
        asset.remark("the free level of cyclic storage, now that of PyPSA's solution")
    elif ceiling > floor:
        asset.refuse(cyclic, _CYCLIC)
    else:
        initial = floor
    return initial, initial
