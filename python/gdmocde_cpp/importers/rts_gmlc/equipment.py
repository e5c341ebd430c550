"""The data set's thermal units, storage and network."""

from __future__ import annotations

import itertools
from collections import defaultdict
from pathlib import Path
from typing import Any

import numpy as np

from ...errors import refusal
from ...io.table import Reading
from .files import File, Record

_MOST_POINTS = 10
_MWH_IN_GWH = 1000


def thermal(unit: Record) -> dict[str, Any]:
    """A unit whose heat rates, in BTU/kWh, become curves of cost and CO2."""
    p_min, p_max = unit.number("PMin MW"), unit.number("PMax MW")
    shares = filter(unit.has, (f"Output_pct_{point}" for point in range(_MOST_POINTS)))
    outputs = [unit.number(title) * p_max for title in list(shares) or ["Output_pct_0"]]
    if abs(outputs[0] - p_min) < 1e-6 * p_max:  # The shares are printed to nine decimals.
        outputs[0] = p_min
    heat = [outputs[0] * unit.number("HR_avg_0") / 1000]  # MMBTU/h
    for point, (low, high) in enumerate(itertools.pairwise(outputs), 1):
        heat.append(heat[-1] + (high - low) * unit.number(f"HR_incr_{point}") / 1000)
    price, upkeep = unit.number("Fuel Price $/MMBTU"), unit.number("VOM")
    co2 = unit.number("Emissions CO2 Lbs/MMBTU")
    ramp = round(60 * unit.number("Ramp Rate MW/Min"), 5)
    with np.errstate(all="ignore"):
        cost = np.multiply(heat, price) + np.multiply(outputs, upkeep)
        curves = np.round([outputs, cost, np.multiply(heat, co2)], 5)
    return {
        "p_min": p_min,
        "p_max": p_max,
        "cost_points": curves[[0, 1]].T,
        "emission_points": curves[[0, 2]].T,
        "ramp_up": ramp,
        "ramp_down": ramp,
    }


def commitment(unit: Record) -> dict[str, Any]:
    """A unit's minimum times, and the fuel that a hot, a warm and a cold start burn."""
    hot, warm, cold = (unit.number(f"Start Heat {state} MBTU") for state in ("Hot", "Warm", "Cold"))
    warm_after, cold_after = unit.number("Start Time Warm Hr"), unit.number("Start Time Cold Hr")
    heat = {0.0: hot} | ({warm_after: warm} if warm_after < cold_after else {}) | {cold_after: cold}
    price, fee = unit.number("Fuel Price $/MMBTU"), unit.number("Non Fuel Start Cost $")
    co2, stop_cost = unit.number("Emissions CO2 Lbs/MMBTU"), unit.number("Non Fuel Shutdown Cost $")
    return {
        "committable": True,
        "min_up_hours": unit.number("Min Up Time Hr"),
        "min_down_hours": unit.number("Min Down Time Hr"),
        "start_cost": [[hours, round(fuel * price + fee, 4)] for hours, fuel in heat.items()],
        "start_emission": [[hours, round(fuel * co2, 4)] for hours, fuel in heat.items()],
    } | ({"stop_cost": stop_cost} if stop_cost else {})


def battery(unit: Record, reservoirs: File) -> dict[str, Any]:
    """A storage unit, which must end at least as full as it began."""
    heads = [
        reservoir
        for reservoir in reservoirs.records("GEN UID")
        if reservoir.name == unit.name and reservoir.text("position") == "head"
    ]
    if len(heads) != 1:
        cause = f"needs one row for {unit.name} with the position 'head', but has {len(heads)}"
        raise refusal(reservoirs.table.sheet.place, cause)
    capacity, initial = (
        round(_MWH_IN_GWH * heads[0].number(f"{level} Volume GWh"), 6)
        for level in ("Max", "Initial")
    )
    return {
        "charge_max": unit.number("Pump Load MW"),
        "discharge_max": unit.number("PMax MW"),
        "energy_max": capacity,
        "energy_initial": initial,
        "energy_final_min": initial,
        "charge_efficiency": unit.number("Storage Roundtrip Efficiency") / 100,
    }


def buses(path: Path, regions: dict[str, list[float]], reading: Reading) -> list[dict[str, Any]]:
    """The buses, which share their area's load in proportion to their `MW Load`."""
    records = File(path, ("Bus ID", "MW Load"), reading).records("Bus ID")
    totals: dict[str, float] = defaultdict(float)
    for bus in records:
        totals[bus.text("Area")] += bus.number("MW Load")
    loaded = {area for area, total in totals.items() if total}
    if loaded != regions.keys():
        raise refusal(
            path,
            f"the areas with load are {', '.join(sorted(loaded))}, "
            f"but the load file has the regions {', '.join(regions)}",
        )
    content: list[dict[str, Any]] = []
    for bus in records:
        content.append({"name": bus.name})
        if weight := bus.number("MW Load"):
            area = bus.text("Area")
            content[-1]["load"] = [round(mw * weight / totals[area], 4) for mw in regions[area]]
    return content


def lines(folder: Path, reading: Reading) -> list[dict[str, Any]]:
    """The AC branches at their continuous rating, and the DC links."""

    def read(name: str) -> list[Record]:
        return File(folder / name, ("UID", "From Bus"), reading).records("UID")

    def ends(line: Record) -> dict[str, Any]:
        return {"name": line.name, "from_bus": line.text("From Bus"), "to_bus": line.text("To Bus")}

    content = [
        ends(line) | {"reactance": line.number("X"), "limit": line.number("Cont Rating")}
        for line in read("branch.csv")
    ]
    if (folder / "dc_branch.csv").exists():
        content += [
            ends(line) | {"limit": line.number("MW Load")} for line in read("dc_branch.csv")
        ]
    return content
