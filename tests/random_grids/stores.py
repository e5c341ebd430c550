"""Batteries, and reservoirs whose machines may stand still or pump."""

import numpy as np

from random_plants import carve_zones, route, turbine

from .draws import GridDraws


def battery(draws: GridDraws, name: str) -> tuple[dict, np.ndarray]:
    """A battery and its output."""
    size = draws.power * draws.uniform(10, 120)
    output = size * (draws.demand - draws.wander()) * (draws.rng.random(draws.periods) < 0.8)
    plant = {"name": name}
    plant["charge_max"] = draws.limit(np.maximum(-output, 0), 1, size)
    plant["discharge_max"] = draws.limit(np.maximum(output, 0), 1, size)
    for field in ("charge_efficiency", "discharge_efficiency"):
        if draws.chance(0.75):
            plant[field] = draws.uniform(0.7, 0.99)
    if draws.chance(0.3):
        plant["self_discharge"] = draws.uniform(0, 0.01)
    if draws.chance(0.3):
        plant["discharge_cost"] = draws.uniform(0, 5) / draws.power

    drawn = np.where(
        output > 0,
        output / plant.get("discharge_efficiency", 1),
        output * plant.get("charge_efficiency", 1),
    )
    left = (1 - plant.get("self_discharge", 0)) ** (draws.step * np.arange(draws.periods + 1))
    used = np.r_[0, np.cumsum(draws.step * drawn / left[1:])]
    energy = left * (used.max() + draws.room(size * draws.step) - used)
    plant["energy_initial"] = energy[0]
    plant["energy_max"] = energy.max() + draws.room(2 * size * draws.step)
    if draws.chance(0.3):
        plant["energy_min"] = energy.min() * draws.pick(0.5, 1)
    _add_ending(draws, plant, "energy", energy[-1], plant.get("energy_min", 0))
    return plant, output


def _add_ending(draws: GridDraws, plant: dict, stem: str, level: float, floor: float) -> None:
    ending = draws.pick("exact", "least", "free")
    if ending == "exact":
        plant[f"{stem}_final"] = level
    elif ending == "least":
        plant[f"{stem}_final_min"] = level - draws.room(level - floor)


def river(draws: GridDraws, count: int, case: dict, schedule: dict) -> list[dict]:
    """A chain of reservoirs, listed in no particular order. Their runs are added to `schedule`."""
    plants, arrival = [], np.zeros(draws.periods)
    for i in range(count):
        plant = {"name": f"H{i + 1}", "inflow": draws.water * draws.series(2, 12)}
        flow = np.mean(plant["inflow"] + arrival.clip(min=0))
        discharge = _add_discharge(draws, plant, flow)
        spill = _add_spill(draws, plant, flow)
        storage = _add_storage(draws, plant, plant["inflow"] + arrival - discharge - spill, flow)
        level = storage[:-1] if case["hydro_head"] == "start" else storage[1:]
        schedule["output"][plant["name"]] = _add_power(draws, plant, level, discharge)
        schedule["discharge"][plant["name"]] = discharge
        schedule["spill"][plant["name"]] = spill
        arrival = np.zeros(draws.periods)
        if i + 1 < count and draws.chance(0.8):
            plant["downstream"] = f"H{i + 2}"
            release = discharge + spill
            arrival = release if "pump_max" in plant else route(draws, plant, release)
        plants.append(plant)
    return [plants[i] for i in draws.rng.permutation(count)]


def _add_discharge(draws: GridDraws, plant: dict, flow: float) -> np.ndarray:
    discharge = flow * (draws.uniform(0.4, 0.8) + 0.5 * draws.demand + 0.2 * draws.wander())
    low, high = discharge.min(), discharge.max()
    if high > low and not draws.is_convex and draws.chance(0.15):
        plant["prohibited_discharge"] = carve_zones(draws, discharge, low, high)
    plant["discharge_min"] = np.maximum(draws.limit(discharge, -1, flow), 0)
    plant["discharge_max"] = draws.limit(discharge, 1, flow)
    machine = "runs" if draws.is_convex else draws.pick("runs", "stops", "pumps")
    resting = (draws.demand < draws.uniform(0.1, 0.6)) & (discharge < high)
    if machine == "stops":
        plant["can_stop"] = True
        discharge[resting] = 0
    elif machine == "pumps":
        discharge[resting] = -(flow * (2 * draws.wander() - 0.5).clip(0, 1))[resting]
        plant["pump_max"] = draws.limit(np.maximum(-discharge, 0), 1, flow)
    return discharge


def _add_spill(draws: GridDraws, plant: dict, flow: float) -> np.ndarray:
    if draws.chance(0.6):
        return np.zeros(draws.periods)
    spill = flow * draws.uniform(0.02, 0.3) * draws.wander()
    plant["spill_max"] = draws.limit(spill, 1, flow)
    if draws.chance(0.6):
        plant["spill_min"] = np.maximum(draws.limit(spill, -1, 0.1 * flow), 0)
    return spill


def _add_storage(draws: GridDraws, plant: dict, gain: np.ndarray, flow: float) -> np.ndarray:
    """Returns the storage, with the initial one first."""
    change = draws.step * np.r_[0, np.cumsum(gain)]
    swing = max(np.ptp(change), flow * draws.step)
    storage = change - change.min() + swing * draws.uniform(1, 6)
    plant["storage_initial"] = storage[0]
    plant["storage_min"] = draws.limit(np.minimum(storage[1:], storage[0]), -1, swing)
    plant["storage_max"] = draws.limit(np.maximum(storage[1:], storage[0]), 1, swing)
    _add_ending(draws, plant, "storage", storage[-1], np.ravel(plant["storage_min"])[-1])
    return storage


def _add_power(draws: GridDraws, plant: dict, level: np.ndarray, discharge: np.ndarray):
    """Fill in the power curve, the pump and the value of water. Returns the output."""
    runs = discharge > 0
    most = {field: np.max(plant[field]) for field in ("storage_max", "discharge_max")}
    output = np.zeros(draws.periods)
    if draws.is_exact or draws.chance(0.4):
        size = draws.power * draws.uniform(30, 250)
        plant["power_q"] = size / most["discharge_max"]
        plant["power_v"] = draws.pick(0, 0, 0.1) * size / most["storage_max"]
        output[runs] = (plant["power_q"] * discharge + plant["power_v"] * level)[runs]
        plant["power_constant"] = -output[runs].min() * draws.pick(0, 0.3)
        output[runs] += plant["power_constant"]
        if draws.chance(0.5):
            plant["p_max"] = draws.limit(np.where(runs, output, output.max()), 1, size / 2)
        if draws.chance(0.25):
            least = draws.limit(np.where(runs, output, output[runs].min()), -1, size / 2)
            plant["p_min"] = np.maximum(least, 0)
    else:
        curve = dict(most)
        output[runs] = turbine(draws, curve, level[runs], discharge[runs])
        plant |= {field: value for field, value in curve.items() if field not in most}
    power_per_flow = np.max(output[runs] / discharge[runs])
    if "pump_max" in plant:
        plant["pump_power"] = power_per_flow * draws.uniform(1.1, 1.6)
        output[~runs] = plant["pump_power"] * discharge[~runs]
    if "storage_final" not in plant and draws.chance(0.5):
        plant["storage_value"] = power_per_flow * draws.uniform(5, 40) / draws.power
    return output
