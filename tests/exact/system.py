"""Reservoirs, renewables, batteries, the network and the reserve as columns and rows."""

import math

import numpy as np

from independent import renewable_limits
from independent.network import BASE_MVA, PLANT_KINDS, bus_loads

from .programme import INFINITY, ONE, NotLinearError, Programme, Terms, outside, scaled, single
from .thermal import add_thermal

TRICKLE = 1e-6  # A plant that can stop runs only at a discharge above 0.


def formulate(case: dict) -> Programme:
    lp = Programme(case)
    for unit in case.get("thermal", ()):
        add_thermal(lp, unit)
    for plant in case.get("hydro", ()):
        spill = lp.columns(lp.series(plant, "spill_min"), lp.series(plant, "spill_max"))
        flow = lp.columns(-lp.series(plant, "pump_max"), lp.series(plant, "discharge_max"))
        lp.tables["spill"][plant["name"]] = single(spill)
        lp.tables["discharge"][plant["name"]] = single(flow)
    for plant in case.get("hydro", ()):
        _add_machine(lp, plant, _add_reservoir(lp, plant))
    for plant in case.get("renewable", ()):
        _add_renewable(lp, plant)
    for battery in case.get("battery", ()):
        _add_battery(lp, battery)
    _add_balances(lp)
    for held, required in zip(lp.reserve, lp.series(case, "reserve"), strict=True):
        if required > 0:
            lp.at_least(held, required)
    return lp


def _add_levels(lp: Programme, record: dict, stem: str) -> list[int]:
    """What a reservoir or a battery holds before period 1, and at the end of each period."""
    initial = record[f"{stem}_initial"]
    low, high = lp.series(record, f"{stem}_min"), lp.series(record, f"{stem}_max")
    levels = lp.columns([initial, *low], [initial, *high])
    least = record.get(f"{stem}_final", record.get(f"{stem}_final_min", -INFINITY))
    lp.between(least, [(levels[-1], 1)], record.get(f"{stem}_final", INFINITY))
    return levels


def _release(lp: Programme, plant: dict, period: int) -> Terms:
    if period >= 0:
        return [
            term for t in ("discharge", "spill") for term in lp.tables[t][plant["name"]][period]
        ]
    prior = plant.get("prior_release", ())
    return [(ONE, prior[period])] if -period <= len(prior) else []


def _add_reservoir(lp: Programme, plant: dict) -> list[int]:
    storage = _add_levels(lp, plant, "storage")
    lp.charge([(storage[0], 1), (storage[-1], -1)], plant.get("storage_value", 0))
    feeders = [other for other in lp.case["hydro"] if other.get("downstream") == plant["name"]]
    for t, inflow in enumerate(lp.series(plant, "inflow")):
        gain = [(ONE, inflow), *scaled(_release(lp, plant, t), -1)]
        for feeder in feeders:
            late, whole = math.modf(round(feeder.get("delay_hours", 0) / lp.step, 9))
            gain += scaled(_release(lp, feeder, t - int(whole)), 1 - late)
            gain += scaled(_release(lp, feeder, t - int(whole) - 1), late)
        lp.equal([(storage[t + 1], -1), (storage[t], 1), *scaled(gain, lp.step)])
    return storage


def _add_machine(lp: Programme, plant: dict, storage: list[int]) -> None:
    if any(plant.get(f"power_{term}") for term in ("vv", "qq", "vq")):
        raise NotLinearError(f"{plant['name']} has a power curve that is not linear")
    fields = ("discharge_min", "discharge_max", "pump_max", "p_min")
    least, most, pump, p_min = (lp.series(plant, field) for field in fields)
    p_max = lp.series(plant, "p_max", INFINITY)
    may_rest = plant.get("can_stop") or "pump_max" in plant
    zones = plant.get("prohibited_discharge", ())
    output = []
    for t, discharge in enumerate(lp.tables["discharge"][plant["name"]]):
        runs = lp.binary() if may_rest else ONE
        ranges = outside(max(least[t], TRICKLE) if may_rest else least[t], most[t], zones)
        turbined = _add_flow(lp, ranges, runs)
        pumped = lp.column(0, pump[t])
        lp.at_most([(pumped, 1), (runs, pump[t])], pump[t])
        lp.equal([*discharge, (turbined, -1), (pumped, 1)])

        power = [(turbined, plant.get("power_q", 0)), (runs, plant.get("power_constant", 0))]
        if plant.get("power_v"):
            head = storage[t + (lp.case.get("hydro_head") == "end")]
            power.append((_product(lp, runs, head) if may_rest else head, plant["power_v"]))
        held = lp.hold_reserve(t, plant.get("reserve_max", 0))
        lp.at_least([*power, (runs, -p_min[t])])
        if held:
            lp.at_most([*held, (runs, -plant["reserve_max"])])
        if p_max[t] < INFINITY:
            lp.at_most([*power, *held, (runs, -p_max[t])])
        output.append([*power, (pumped, -plant.get("pump_power", 0))])
    lp.deliver(plant, output)


def _add_flow(lp: Programme, ranges: list[tuple[float, float]], runs: int) -> int:
    """A column that lies in one of the ranges if `runs` is 1, and is 0 otherwise."""
    flow = lp.column()
    chosen = [runs] if len(ranges) == 1 else [lp.binary() for _ in ranges]
    lp.equal([(runs, -1), *((binary, 1) for binary in chosen)])
    pairs = list(zip(chosen, ranges, strict=True))
    lp.at_least([(flow, 1), *((binary, -low) for binary, (low, _) in pairs)])
    lp.at_most([(flow, 1), *((binary, -high) for binary, (_, high) in pairs)])
    return flow


def _product(lp: Programme, binary: int, column: int) -> int:
    low, high = lp.lower[column], lp.upper[column]
    product = lp.column(min(low, 0), max(high, 0))
    lp.at_least([(product, 1), (binary, -low)])
    lp.at_most([(product, 1), (binary, -high)])
    lp.at_least([(column, 1), (product, -1), (binary, low)], low)
    lp.at_most([(column, 1), (product, -1), (binary, high)], high)
    return product


def _add_renewable(lp: Programme, plant: dict) -> None:
    output = lp.columns(*renewable_limits(plant, lp.periods))
    rise, fall = (plant.get(field, INFINITY) * lp.step for field in ("ramp_up", "ramp_down"))
    if "initial_output" in plant:
        lp.between(-fall, [(output[0], 1), (ONE, -plant["initial_output"])], rise)
    for t in range(1, lp.periods):
        lp.between(-fall, [(output[t], 1), (output[t - 1], -1)], rise)
    lp.deliver(plant, single(output))


def _add_battery(lp: Programme, battery: dict) -> None:
    energy = _add_levels(lp, battery, "energy")
    most_in, most_out = lp.series(battery, "charge_max"), lp.series(battery, "discharge_max")
    share_in, share_out = (battery.get(f"{way}_efficiency", 1) for way in ("charge", "discharge"))
    retained = (1 - battery.get("self_discharge", 0)) ** lp.step
    output = []
    for t in range(lp.periods):
        taken, given = lp.column(0, most_in[t]), lp.column(0, most_out[t])
        if share_in * share_out < 1 or battery.get("discharge_cost", 0) < 0:
            charging = lp.binary()
            lp.at_most([(taken, 1), (charging, -most_in[t])])
            lp.at_most([(given, 1), (charging, most_out[t])], most_out[t])
        gain = [(taken, lp.step * share_in), (given, -lp.step / share_out)]
        lp.equal([(energy[t + 1], -1), (energy[t], retained), *gain])
        lp.charge([(given, lp.step)], battery.get("discharge_cost", 0))
        output.append([(given, 1.0), (taken, -1.0)])
        if held := lp.hold_reserve(t, battery.get("reserve_max", 0)):
            lp.at_most(held + output[t], most_out[t])
            drawn = scaled(held, -lp.step / share_out)
            lp.at_least([(energy[t + 1], 1), *drawn], battery.get("energy_min", 0))
    lp.deliver(battery, output)


def _add_balances(lp: Programme) -> None:
    case = lp.case
    loads = bus_loads(case) if case.get("buses") else {"": case["load"]}
    first = next(iter(loads))
    supply = {bus: [[] for _ in range(lp.periods)] for bus in loads}

    def inject(bus: str, series: list[Terms], factor: float) -> None:
        for total, terms in zip(supply[bus], series, strict=True):
            total += scaled(terms, factor)

    for kind in PLANT_KINDS:
        for plant in case.get(kind, ()):
            inject(plant["bus"] if first else "", lp.tables["output"][plant["name"]], 1)
    loss = case.get("loss", {})
    if np.any(loss.get("B", 0)):
        raise NotLinearError("the loss has quadratic terms")
    names = loss.get("plants", ())
    for name, share in zip(names, np.broadcast_to(loss.get("B0", 0), len(names)), strict=True):
        inject(loss.get("bus", first), lp.tables["output"][name], -share)
    inject(loss.get("bus", first), single([ONE] * lp.periods), -loss.get("B00", 0))
    angles: dict[str, list[int]] = {}
    for line in case.get("lines", ()):
        flow = _add_line(lp, line, angles)
        inject(line["from_bus"], flow, -1)
        inject(line["to_bus"], flow, 1)
    for bus, load in loads.items():
        for terms, demand in zip(supply[bus], load, strict=True):
            lp.equal(terms, demand)


def _add_line(lp: Programme, line: dict, angles: dict[str, list[int]]) -> list[Terms]:
    """The angles' columns hold radians times the base, which keeps the factors near 1."""
    forward = lp.series(line, "limit", INFINITY)
    flow = lp.columns(-lp.series(line, "limit_reverse", forward), forward)
    if "reactance" in line:
        for bus in (line["from_bus"], line["to_bus"]):
            if bus not in angles:
                reach = INFINITY if angles else 0
                angles[bus] = [lp.column(-reach, reach) for _ in flow]
        shift = BASE_MVA * math.radians(line.get("phase_shift", 0))
        for f, a, b in zip(flow, angles[line["from_bus"]], angles[line["to_bus"]], strict=True):
            lp.equal([(a, 1), (b, -1), (f, -line["reactance"])], shift)
    lp.tables["flow"][line["name"]] = single(flow)
    return single(flow)
