"""Reservoirs on their rivers."""

import numpy as np

from .books import Books, shifted


def enter_rivers(books: Books) -> None:
    plants = books.case.get("hydro", ())
    gain = {plant["name"]: np.zeros(books.shape) for plant in plants}
    for plant in plants:
        name = plant["name"]
        release = books.table("discharge", name) + books.table("spill", name, 0)
        gain[name] += books.series(plant, "inflow") - release
        if plant.get("downstream"):
            gain[plant["downstream"]] += _arriving(books, plant, release)
    for plant in plants:
        storage = plant["storage_initial"] + books.step * gain[plant["name"]].cumsum(axis=1)
        _enter_reservoir(books, plant, storage)
        _enter_machine(books, plant, storage)


def _arriving(books: Books, plant: dict, release: np.ndarray) -> np.ndarray:
    """A delay between two whole periods interpolates between their releases."""
    earlier = np.r_[0, plant.get("prior_release", ())]
    times = np.arange(-len(earlier), books.periods)
    left_at = np.arange(books.periods) - round(plant.get("delay_hours", 0) / books.step, 9)
    return np.array([np.interp(left_at, times, np.r_[earlier, row]) for row in release])


def _enter_reservoir(books: Books, plant: dict, storage: np.ndarray) -> None:
    books.stored[plant["name"]] = storage
    books.between("storage", plant, storage)
    books.ends_at("storage", plant, storage)
    books.between("spill", {"spill_max": 0} | plant, books.table("spill", plant["name"], 0))
    books.cost -= plant.get("storage_value", 0) * (storage[:, -1] - plant["storage_initial"])


def _enter_machine(books: Books, plant: dict, storage: np.ndarray) -> None:
    name = plant["name"]
    flow = books.table("discharge", name)
    may_rest = bool(plant.get("can_stop")) or "pump_max" in plant
    generating = (flow > 0) | (not may_rest)
    if books.case.get("hydro_head") != "end":
        storage = shifted(storage, plant["storage_initial"])
    factors = {"vv": storage**2, "qq": flow**2, "vq": storage * flow, "v": storage, "q": flow}
    turbine = sum(plant.get(f"power_{term}", 0) * value for term, value in factors.items())
    turbine += plant.get("power_constant", 0)
    output = np.where(generating, turbine, plant.get("pump_power", 0) * flow)

    books.between("discharge", plant, flow, generating)
    books.at_most("pump_max", name, -flow, books.series(plant, "pump_max"), ~generating)
    books.avoid("prohibited_discharge", plant, flow)
    books.between("p", plant, output, generating)
    books.equal("hydro_output", name, books.table("output", name), output)
    room = books.series(plant, "p_max", np.inf) - output
    books.reserve += np.where(generating, np.minimum(room, plant.get("reserve_max", 0)), 0)
    books.deliver(plant, output)
