"""PyPSA's generators, and its links that burn a fuel, as thermal and renewable plants."""

from __future__ import annotations

import math
import re
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..conversion import compact
from .network import Asset, Series

_KINDS = {"wind": re.compile("wind", re.I), "solar": re.compile(r"solar|\bpv\b", re.I)}
_SLACK = 1e-9


@dataclass
class Unit:
    """A source of power. Its asset's `p` gives `scale` times as much at `bus`.

    `price` and `emission` are for each MWh of `p`.
    """

    asset: Asset
    bus: str
    carrier: str
    scale: float
    price: Series
    emission: Series

    def output_range(self) -> tuple[Series, Series]:
        low, high = self.asset.power_range()
        if self.scale < 0:
            low, high = high, low
        return self.scale * low, self.scale * high


def generator(asset: Asset) -> Unit:
    """The unit of a generator."""
    carrier, efficiency = asset.text("carrier"), asset.series("efficiency", 1)
    emission = np.zeros_like(efficiency)
    if (co2 := asset.co2(carrier)) and np.all(efficiency > 0):
        emission = co2 / efficiency
    elif co2:
        asset.refuse("efficiency", "must be above 0")
    if not (sign := asset.number("sign", 1)):
        asset.refuse("sign", "must not be 0")
    return Unit(asset, asset.bus(), carrier, sign or 1, asset.series("marginal_cost"), emission)


def burner(link: Asset, supply: Unit) -> Unit:
    """The unit of a link that draws on a generator of fuel."""
    if (efficiency := link.constant("efficiency", 1)) <= 0:
        link.refuse("efficiency", "must be above 0")
    price = link.series("marginal_cost") + supply.price
    return Unit(link, link.bus("bus1"), supply.carrier, efficiency or 1, price, supply.emission)


def plants(unit: Unit, reach: float) -> list[tuple[str, dict[str, Any]]]:
    """The kind and the fields of a unit's plant. An unlimited output is cut at `reach` MW."""
    asset = unit.asset
    low, high = (np.nan_to_num(end, posinf=reach, neginf=-reach) for end in unit.output_range())
    _refuse_energy_limits(asset)
    network = asset.network
    price = unit.price * network.cost_scale / unit.scale
    emission = unit.emission / unit.scale * (network.emission_scale if unit.emission.any() else 1)
    quadratic = asset.constant("marginal_cost_quadratic") * network.cost_scale / unit.scale**2
    plant = {"name": asset.name, "bus": unit.bus} | (
        {"group": unit.carrier} if unit.carrier else {}
    )
    curves = _linear("cost_linear", "energy_price", price)
    curves |= _linear("emission_linear", "energy_emission", emission)
    curves |= {"cost_quadratic": quadratic} if quadratic else {}
    if asset.flag("committable"):
        return [("thermal", plant | _commitment(unit, low, high) | curves)]

    if np.any(low > high + _SLACK):
        asset.refuse("p_min_pu", "is above p_max_pu, so PyPSA finds no schedule either")
    ramps = _ramps(unit, float(high.max() - low.min()))
    kind = next((kind for kind, words in _KINDS.items() if words.search(unit.carrier)), "other")
    fits_thermal = np.ptp(low) == 0 and (np.ptp(high) == 0 or high.min() >= 0)
    follows_weather = kind != "other" or (np.ptp(high) > 0 and not emission.any())
    if fits_thermal and (quadratic or low[0] < 0 or not follows_weather):
        if ramps.get("initial_output", 1) <= 0:  # Else that would mean that it was offline.
            ramps["initial_status_hours"] = network.step_hours
        return [("thermal", plant | _limits(float(low[0]), high) | curves | ramps)]
    if quadratic:
        asset.refuse("marginal_cost_quadratic", "cannot go with a least output that changes")
    rates = {"energy_price": price, "energy_emission": emission}
    free = ramps | {field: compact(rate) for field, rate in rates.items() if rate.any()}
    # Only a thermal unit takes power, and its least output is one number. So a demand with changing
    # limits is split: one plant takes the most that it ever may, and the other gives some back.
    base = min(float(low.min()), ramps.get("initial_output", 0), 0)
    if "initial_output" in free:
        free["initial_output"] = ramps["initial_output"] - base
    free |= {"p_max": compact(high - base)}
    free |= {"p_min": compact(low - base)} if np.any(low != base) else {}
    parts = [("renewable", plant | {"kind": kind} | free)]
    if base:
        fixed = {"name": f"{asset.name} base", "p_min": base, "p_max": base}
        parts.append(("thermal", plant | fixed | curves))
    return parts


def _refuse_energy_limits(asset: Asset) -> None:
    least, most = asset.number("e_sum_min", -math.inf), asset.number("e_sum_max", math.inf)
    if (least, most) == (-math.inf, math.inf):
        return
    hours = asset.network.emission_scale * asset.network.step_hours
    low, high = asset.power_range()
    if asset.flag("committable"):
        low, high = np.minimum(low, 0), np.maximum(high, 0)
    cause = "a case has no limit on a generator's energy; a storage unit can stand for one"
    if least > hours * low.sum():
        asset.refuse("e_sum_min", cause)
    if most < hours * high.sum():
        asset.refuse("e_sum_max", cause)


def _linear(as_number: str, as_series: str, rate: Series) -> dict[str, Any]:
    value = compact(rate)
    return {as_number: 0, as_series: value} if isinstance(value, list) else {as_number: value}


def _limits(p_min: float, high: Series) -> dict[str, Any]:
    available = {"available": compact(np.maximum(high, p_min))} if np.ptp(high) else {}
    return {"p_min": p_min + 0.0, "p_max": max(float(high.max()), p_min) + 0.0} | available


def _ramp_pair(unit: Unit, running: str, changing: str) -> tuple[float, float]:
    """MW a snapshot while running, and at a start or stop. Giving one sets the other to p_nom."""
    shares = unit.asset.constant(running, math.nan), unit.asset.number(changing, math.nan)
    if all(map(math.isnan, shares)):
        return math.inf, math.inf
    capacity = abs(unit.scale) * unit.asset.number("p_nom")
    first, second = (capacity * (1 if math.isnan(share) else share) for share in shares)
    return first, second


def _ramps(unit: Unit, width: float) -> dict[str, Any]:
    """The ramps that can bind for an output whose range is `width`."""
    up, _ = _ramp_pair(unit, "ramp_limit_up", "ramp_limit_start_up")
    down, _ = _ramp_pair(unit, "ramp_limit_down", "ramp_limit_shut_down")
    if unit.scale < 0:
        up, down = down, up
    before = unit.scale * unit.asset.number("p_init", math.nan)
    known = not math.isnan(before)
    step = unit.asset.network.step_hours
    ramps = {
        field: max(ramp, _SLACK) / step
        for field, ramp in (("ramp_up", up), ("ramp_down", down))
        if ramp < (math.inf if known else width)
    }
    return ramps | ({"initial_output": before} if known and ramps else {})


def _commitment(unit: Unit, low: Series, high: Series) -> dict[str, Any]:
    asset = unit.asset
    step = asset.network.step_hours
    asset.forbid("cannot go with committable in a case", p_set=math.nan, p_nom_mod=0)
    # A unit whose limits cross can only be off. One held at 0 may idle, to save itself a start.
    can_run = low <= high + _SLACK
    least = low[can_run] if can_run.any() else low[:1]
    if np.ptp(least):
        asset.refuse("p_min_pu", "changes with the snapshots, and a committable unit has one")
    p_min = float(least[0])
    plant = _limits(p_min, high) | {"committable": True}
    plant |= {} if can_run.all() else {"online": compact(can_run)}
    plant |= _ramps(unit, plant["p_max"] - p_min)

    up, start = _ramp_pair(unit, "ramp_limit_up", "ramp_limit_start_up")
    down, stop = _ramp_pair(unit, "ramp_limit_down", "ramp_limit_shut_down")
    if (unit.scale < 0 or p_min < 0) and min(up, down) < math.inf:
        asset.refuse("committable", "cannot go with ramp limits for a unit that takes power")
    if start - up > p_min + _SLACK or stop - down > p_min + _SLACK:
        asset.remark(
            "a side effect of PyPSA's ramp rows, which keeps the output before a stop above "
            "ramp_limit_start_up - ramp_limit_up, and after a start above ramp_limit_shut_down - "
            "ramp_limit_down; the cost may be below PyPSA's"
        )
    for field, limit in (("start_limit", start), ("stop_limit", stop)):
        if limit < max(plant["p_max"], plant.get("initial_output", 0)):
            plant[field] = limit

    values = {
        "cost_constant": asset.constant("stand_by_cost") * asset.network.cost_scale,
        "start_cost": asset.constant("start_up_cost"),
        "stop_cost": asset.constant("shut_down_cost"),
        "min_up_hours": asset.number("min_up_time") * step,
        "min_down_hours": asset.number("min_down_time") * step,
    }
    plant |= {field: value for field, value in values.items() if value}
    was_up, was_down = asset.number("up_time_before", 1), asset.number("down_time_before")
    if was_down <= 0 < was_up:
        return plant | {"initial_status_hours": was_up * step}
    plant.pop("initial_output", None)
    # With neither time given it has been off for ever, for which its minimum time is enough.
    hours = was_down * step if was_down > 0 else max(values["min_down_hours"], step)
    return plant | {"initial_status_hours": -hours}
