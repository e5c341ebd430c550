"""Thermal units that start and stop, change fuel, or take power."""

from itertools import groupby

import numpy as np

from random_plants import add_curve, add_ramps, carve_zones

from .draws import GridDraws


def unit_with_status(draws: GridDraws, emits: bool, committable: bool) -> tuple:
    """A unit without a name, its output and where it is online."""
    high = draws.power * draws.uniform(40, 500)
    low = high * draws.pick(0.0, 1.0, *draws.rng.uniform(0.1, 0.6, 14))
    unit = {"p_min": low, "p_max": high}
    _add_curves(draws, unit, emits)
    add_tariffs(draws, unit, emits)

    # The first entry of these is for the time before period 1.
    demand = np.r_[draws.demand[0], draws.demand]
    online = demand + draws.rng.normal(0, 0.1, len(demand)) > draws.uniform(-0.3, 0.8)
    if draws.chance(0.3):
        online[1:] ^= draws.spell()
    share = draws.uniform(-0.2, 0.4) + 0.6 * demand + 0.3 * np.r_[0.5, draws.wander()]
    run = low + (high - low) * share.clip(0, 1)
    if draws.chance(0.3):
        run[~(np.r_[True, online[:-1]] & np.r_[online[1:], True])] = low
    if low < high and not draws.is_convex and draws.chance(0.15):
        unit["prohibited_zones"] = carve_zones(draws, run, low, high)
    hours_before = _add_history(draws, unit, online, run)
    output = run * online
    if draws.chance(0.75):
        ramped = online[1:] & online[:-1]
        ramped[0] &= "initial_output" in unit
        add_ramps(draws, unit, np.diff(output)[ramped], high)
    if draws.chance(0.2):
        derated = draws.spell()
        cap = max(low, output[1:][derated].max()) + draws.room(0.1 * high)
        unit["available"] = np.where(derated, min(cap, high), high)
    if committable or draws.chance(0.5):
        _add_minimum_times(draws, unit, online, hours_before)
        _add_switching(draws, unit, emits, online, output)
    _add_status(draws, unit, online[1:], committable)
    return unit, output[1:], online[1:].astype(int)


def _add_curves(draws: GridDraws, unit: dict, emits: bool) -> None:
    slopes = {"cost": draws.uniform(10, 40) / draws.power}
    if emits and draws.chance(0.9):
        slopes["emission"] = draws.emission * draws.uniform(0.5, 3) / draws.power
    low, high = unit["p_min"], unit["p_max"]
    holders = [unit]
    if low < high and not draws.is_convex and draws.chance(0.12):
        ends = [*np.sort(draws.rng.uniform(low, high, draws.count(1, 2))), high]
        holders = unit["fuels"] = [{"up_to": end} for end in ends]
    for holder in holders:
        terms = {"p_min": low, "p_max": high}
        for curve, slope in slopes.items():
            add_curve(draws, terms, curve, slope)
            if holder is not unit and terms.pop(f"{curve}_points", None) is not None:
                terms[f"{curve}_linear"] = slope
            if draws.is_convex and (points := terms.get(f"{curve}_points")) is not None:
                widths, rises = np.diff(points, axis=0).T
                points[1:, 1] = points[0, 1] + np.cumsum(np.sort(rises / widths) * widths)
        keeps_ripple = not draws.is_exact and draws.chance(0.6)
        dropped = ("p_",) if keeps_ripple else ("p_", "valve_")
        holder |= {field: v for field, v in terms.items() if not field.startswith(dropped)}
        if "valve_amplitude" in holder and draws.chance(0.3):
            holder["valve_origin"] = draws.uniform(0, high)


def add_tariffs(draws: GridDraws, plant: dict, emits: bool) -> None:
    """Sometimes give a plant a price or an emission for each MWh, of either sign."""
    if draws.chance(0.2):
        plant["energy_price"] = draws.series(-8, 20) / draws.power
    if emits and draws.chance(0.1):
        plant["energy_emission"] = draws.emission * draws.series(-0.1, 0.6) / draws.power


def _add_history(draws: GridDraws, unit: dict, online: np.ndarray, run: np.ndarray) -> float:
    """State the time before period 1 in one of four ways. Returns how long its state has held."""
    way = draws.pick("unknown", "output", "hours", "both", "both")
    if way == "unknown":
        online[0] = online[1]
    if way == "output" and unit["p_min"] == 0:
        online[0] = True
    if way in ("output", "both"):
        unit["initial_output"] = run[0] * online[0]
    if way in ("unknown", "output"):
        return np.inf
    hours = draws.step * draws.pick(1, 1, 2, 3, 8, 100, draws.uniform(0.2, 4))
    unit["initial_status_hours"] = hours if online[0] else -hours
    return hours


def _add_minimum_times(draws: GridDraws, unit: dict, online: np.ndarray, before: float) -> None:
    spells = [[state, draws.step * len(list(periods))] for state, periods in groupby(online)]
    spells[0][1] += before - draws.step
    for field, state in (("min_up_hours", True), ("min_down_hours", False)):
        if draws.chance(0.8):
            ended = [hours for was_online, hours in spells[:-1] if was_online == state]
            longest = min([*ended, draws.step * draws.count(1, 10)])
            unit[field] = longest * draws.pick(1, 1, 1, draws.uniform(0.3, 1))


def _add_switching(draws: GridDraws, unit: dict, emits: bool, online, output) -> None:
    energy = unit["p_max"] / draws.power * draws.step
    for field, size in (("start_cost", 25 * energy), ("start_emission", draws.emission * energy)):
        if draws.chance(0.85 if field == "start_cost" else 0.4 * emits):
            values = size * np.sort(draws.rng.uniform(0.05, 2, draws.count(1, 3)))
            hours = draws.step * np.cumsum(draws.rng.integers(1, 4, len(values)))
            if draws.chance(0.1):
                values = values[::-1]
            unit[field] = np.c_[hours, values] if len(values) > 1 else values[0]
    if draws.chance(0.25):
        unit["stop_cost"] = energy * draws.uniform(0.5, 8)
    edges = {
        "start_limit": output[1:][online[1:] & ~online[:-1]],
        "stop_limit": output[:-1][online[:-1] & ~online[1:]],
    }
    for field, values in edges.items():
        if draws.chance(0.5):
            unit[field] = values.max(initial=unit["p_min"]) + draws.room(0.3 * unit["p_max"])


def _add_status(draws: GridDraws, unit: dict, online: np.ndarray, committable: bool) -> None:
    if not committable:
        unit["online"] = online.astype(int)
        return
    unit["committable"] = True
    if draws.chance(0.15):
        unit["online"] = (online | ~draws.spell()).astype(int)
    if draws.chance(0.15):
        unit["must_run"] = 1 if online.all() else (online & draws.spell()).astype(int)


def flexible_load(draws: GridDraws, name: str, committable: bool) -> tuple:
    """A load or a tie to a neighbour, its output and where it is online."""
    size = draws.power * draws.uniform(10, 80)
    unit = {"name": name, "p_min": -size, "p_max": draws.pick(-size / 2, 0.0, size)}
    unit["energy_price"] = draws.series(5, 60) / draws.power
    output = -size + (unit["p_max"] + size) * draws.wander()
    if draws.chance(0.3):
        add_ramps(draws, unit, np.diff(output), size)
    online = np.ones(draws.periods, int)
    if committable:
        unit |= {"committable": True, "start_cost": draws.uniform(0, 200) * draws.step}
        online[draws.spell()] = 0
    return unit, output * online, online
