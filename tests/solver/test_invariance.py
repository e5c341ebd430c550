"""How a case is written down changes nothing: its constants, units, idle limits and order."""

import copy
from functools import cache

import numpy as np
import pytest

import gdmocde_cpp as gd

MONEY = ("cost_constant", "cost_linear", "cost_quadratic", "valve_amplitude")
MASS = ("emission_constant", "emission_linear", "emission_quadratic", "emission_exp_amplitude")
# Each field's power of the unit in question.
POWER = {
    **dict.fromkeys(("p_min", "p_max", "ramp_up", "ramp_down", "load"), 1),
    **dict.fromkeys(("power_qq", "power_q", "power_v", "power_vq"), 1),
    **dict.fromkeys(("cost_linear", "emission_linear", "valve_frequency", "emission_exp_rate"), -1),
    **dict.fromkeys(("cost_quadratic", "emission_quadratic"), -2),
}
WATER = {
    **dict.fromkeys(("discharge_min", "discharge_max", "inflow"), 1),
    **dict.fromkeys(("storage_min", "storage_max", "storage_initial", "storage_final"), 1),
    "power_q": -1,
    "power_v": -1,
    "power_qq": -2,
    "power_vq": -2,
}


def system(kind):
    random = np.random.default_rng(7)
    thermal = []
    for number in range(4):
        unit = {"name": f"G{number}", "p_min": 20, "p_max": random.uniform(120, 220)}
        unit |= {"cost_constant": 100, "cost_linear": 18 + 5 * number, "ramp_up": 60}
        unit |= {"emission_linear": 1.1 - 0.25 * number}
        if kind != "linear":
            unit |= {"cost_quadratic": 0.01, "emission_quadratic": 0.001}
            unit |= {"emission_exp_amplitude": 0.5, "emission_exp_rate": 0.02}
        if kind == "valves":
            unit |= {"valve_amplitude": 80, "valve_frequency": random.uniform(0.05, 0.09)}
        thermal.append(unit)
    river = {"name": "H", "power_q": 4, "discharge_min": 0, "discharge_max": 15, "inflow": 6}
    river |= {"storage_min": 10, "storage_max": 60, "storage_initial": 30, "storage_final": 30}
    if kind != "linear":
        river |= {"power_qq": -0.05}
    return {"load": [260, 330, 420, 480, 390, 300], "thermal": thermal, "hydro": [river]}


def rescaled(content, powers, factor):
    for record in (content, *content["thermal"], *content["hydro"]):
        for field in powers.keys() & record.keys():
            record[field] = (np.asarray(record[field]) * factor ** powers[field]).tolist()


def add_constant(content):
    content["thermal"][1]["cost_constant"] += 1e7
    return lambda front: front - [6e7, 0]


def change_money(content):
    rescaled(content, dict.fromkeys(MONEY, 1), 1e-4)
    return lambda front: front / [1e-4, 1]


def change_emission(content):
    rescaled(content, dict.fromkeys(MASS, 1), 1e6)
    return lambda front: front / [1, 1e6]


def change_power(content):
    rescaled(content, POWER, 100.0)


def change_water(content):
    rescaled(content, WATER, 1e4)


def add_idle_limits(content):
    content["emission_cap"] = 1e12
    for unit in content["thermal"]:
        unit["ramp_down"] = 1e7
    content["thermal"].append(
        {"name": "Never", "p_min": 0, "p_max": 1e6, "cost_linear": 1e4, "emission_linear": 50}
    )


def reorder(content):
    content["thermal"].reverse()


def solved(content, seed=0):
    return gd.solve(content, seed=seed, threads=1, points=12, population=8)


@cache
def plain_fronts(kind):
    return np.array([solved(system(kind), seed).front for seed in range(3)])


@pytest.mark.parametrize("kind", ["linear", "convex", "valves"])
@pytest.mark.parametrize(
    "change",
    [
        add_constant,
        change_money,
        change_emission,
        change_power,
        change_water,
        add_idle_limits,
        reorder,
    ],
)
def test_the_front_does_not_depend_on_how_the_case_is_written(kind, change):
    content = copy.deepcopy(system(kind))
    restore = change(content) or (lambda front: front)
    front, plain = restore(solved(content).front), plain_fronts(kind)
    assert len(front) == 12

    # The least weighted sums at the population's own trade-offs.
    shares = np.linspace(0, 1, 8)
    weights = np.array([1 - shares, shares * np.divide(*np.ptp(plain[0], axis=0))])
    expected = (plain @ weights).min(axis=1)
    # Three seeds understate the noise of a search among valve points.
    noise = np.ptp(expected, axis=0) + (5e-4 if kind == "valves" else 1e-4) * expected[0]
    assert np.all(np.abs((front @ weights).min(axis=0) - np.median(expected, axis=0)) <= noise)


def test_a_large_constant_does_not_end_the_search_among_valve_points_early():
    content = gd.load("valve-13").to_dict()
    content["thermal"][0]["cost_constant"] += 1e8
    assert gd.solve(content, threads=1).front[0, 0] - 1e8 == pytest.approx(17_963.83, rel=1e-4)
