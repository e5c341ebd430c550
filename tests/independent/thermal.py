"""A thermal unit: its curves, its starts and stops, and the reserve that it holds."""

import numpy as np

from .books import Books, shifted

_CLOCK_ERROR = 1e-9  # Hours. Twelve periods of five minutes must count as a whole hour.


def enter_thermal(books: Books, unit: dict) -> None:
    name = unit["name"]
    output = books.table("output", name)
    online = _status(books, unit)
    was_online = shifted(online, _initial_status(unit, online))
    ceiling = np.minimum(unit["p_max"], books.series(unit, "available", np.inf)) * online
    books.at_least("p_min", name, output, unit["p_min"] * online)
    books.at_most("p_max", name, output, ceiling)
    books.avoid("prohibited_zones", unit, output, online)
    if np.any(online != was_online):
        ceiling = np.minimum(ceiling, _enter_switches(books, unit, output, online, was_online))

    change = output - shifted(output, unit.get("initial_output", 0))
    ramped = online & was_online
    ramped[:, 0] &= "initial_output" in unit
    books.ramp(unit, change, ramped)

    climb = unit.get("ramp_up", np.inf)
    if books.case.get("reserve_rule") == "ramp":
        quick = np.where(ramped, climb * books.step - change, np.inf)
    else:
        quick = climb * books.case.get("reserve_minutes", 10) / 60
    books.reserve += np.minimum(
        ceiling - output, np.minimum(quick, unit.get("reserve_max", np.inf))
    )

    cost, emission = hourly_rates(unit, output)
    books.cost += books.step * cost.sum(axis=1, where=online)
    books.emission += books.step * emission.sum(axis=1, where=online)
    books.deliver(unit, output)


def hourly_rates(unit: dict, output: np.ndarray) -> np.ndarray:
    """The cost and the emission of an hour online at each output."""
    fuels = unit.get("fuels") or [unit]
    starts = [unit["p_min"], *(fuel["up_to"] for fuel in fuels[:-1])]
    rates = _formulas(fuels[0], starts[0], output)
    for fuel, start in zip(fuels[1:], starts[1:], strict=True):
        rates = np.where(output > start, _formulas(fuel, start, output), rates)
    return rates


def _formulas(terms: dict, start: float, output: np.ndarray) -> np.ndarray:
    angle = terms.get("valve_frequency", 0) * (output - terms.get("valve_origin", start))
    ripple = np.abs(terms.get("valve_amplitude", 0) * np.sin(angle))
    growth = np.exp(terms.get("emission_exp_rate", 0) * output)
    rates = np.array([ripple, terms.get("emission_exp_amplitude", 0) * growth])
    for row, curve in enumerate(("cost", "emission")):
        for power, term in enumerate(("constant", "linear", "quadratic")):
            rates[row] += terms.get(f"{curve}_{term}", 0) * output**power
        if len(points := np.asarray(terms.get(f"{curve}_points", ()))):
            rates[row] += np.interp(output, points[:, 0], points[:, 1])
    return rates


def _status(books: Books, unit: dict) -> np.ndarray:
    name = unit["name"]
    status = np.broadcast_to(books.series(unit, "online", 1), books.shape)
    if unit.get("committable"):
        in_service = status
        status = books.table("online", name)
        books.at_most("online", name, status, in_service)
        books.equal("online", name, status, status > 0)
    if "must_run" in unit:
        books.at_least("must_run", name, status, books.series(unit, "must_run"))
    return status > 0


def _initial_status(unit: dict, online: np.ndarray):
    if "initial_status_hours" in unit:
        return unit["initial_status_hours"] > 0
    if "initial_output" in unit:
        return not unit["initial_output"] <= 0 < unit["p_min"]
    return online[:, 0]


def _enter_switches(books: Books, unit: dict, output, online, was_online) -> np.ndarray:
    """Charge and check each start and stop. Returns the limits that they put on output."""
    name = unit["name"]
    starts, stops = online & ~was_online, was_online & ~online
    clock = books.step * np.arange(books.periods)
    long_ago = -abs(unit.get("initial_status_hours", np.inf))
    last_switch = np.maximum.accumulate(np.where(starts | stops, clock, long_ago), axis=1)
    lasted = clock - shifted(last_switch, long_ago)
    books.at_least("min_down_hours", name, lasted, unit.get("min_down_hours", 0), starts)
    books.at_least("min_up_hours", name, lasted, unit.get("min_up_hours", 0), stops)

    books.cost += _by_hours(unit.get("start_cost", 0), lasted).sum(axis=1, where=starts)
    books.emission += _by_hours(unit.get("start_emission", 0), lasted).sum(axis=1, where=starts)
    books.cost += unit.get("stop_cost", 0) * stops.sum(axis=1)

    first, last = unit.get("start_limit", np.inf), unit.get("stop_limit", np.inf)
    books.at_most("start_limit", name, output, first, starts)
    books.at_most("stop_limit", name, shifted(output, unit.get("initial_output", 0)), last, stops)
    stops_next = np.roll(stops, -1, axis=1)
    stops_next[:, -1] = False
    return np.minimum(np.where(starts, first, np.inf), np.where(stops_next, last, np.inf))


def _by_hours(steps, hours_offline: np.ndarray) -> np.ndarray:
    if np.ndim(steps) == 0:
        return np.full(hours_offline.shape, float(steps))
    hours, values = np.transpose(steps)
    reached = np.searchsorted(hours, hours_offline + _CLOCK_ERROR, side="right")
    return values[np.maximum(reached - 1, 0)]
