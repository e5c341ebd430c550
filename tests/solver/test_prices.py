"""Prices are the derivatives that perturbing the case gives."""

import copy

import numpy as np
import pytest

import gdmocde_cpp as gd


def smooth(step):
    content = gd.load("paper-5").to_dict() | {"step_hours": step}
    for unit in content["thermal"]:
        unit["valve_amplitude"] = 0
    return content


def derivative(content, series, period, nudge, weights):
    """Of the least weighted sum, by the energy or water that the series brings in one period."""
    sums = []
    for sign in (1, -1):
        changed = copy.deepcopy(content)
        series(changed)[period] += sign * nudge
        front = gd.solve(changed, points=2, population=4).front
        sums.append((front @ weights).min())
    return (sums[0] - sums[1]) / (2 * nudge * content["step_hours"])


@pytest.mark.parametrize("step", [1, 0.75])
@pytest.mark.parametrize("end", [0, -1], ids=["cheapest", "cleanest"])
def test_prices_and_water_values_match_perturbations(end, step):
    content = smooth(step)
    result = gd.solve(content)
    prices = result.prices(end % len(result.front))
    assert prices.weights == ((1, 0) if end == 0 else (0, 1))
    for period in (2, 11, 20):
        expected = derivative(content, lambda c: c["load"], period, 1, prices.weights)
        assert prices.energy[period] == pytest.approx(expected, 2e-3)
    for j, period in ((0, 3), (1, 15), (2, 8), (3, 20)):
        inflow = lambda c, j=j: c["hydro"][j]["inflow"]  # noqa: E731
        expected = -derivative(content, inflow, period, 0.1, prices.weights)
        assert prices.water[f"H{j + 1}"][period] == pytest.approx(expected, 2e-3)


def test_a_price_within_the_front_includes_its_carbon_price():
    unit = {"p_min": 0, "p_max": 100, "cost_quadratic": 0.1, "emission_quadratic": 0.01}
    coal = unit | {"name": "Coal", "cost_linear": 10, "emission_linear": 2}
    gas = unit | {"name": "Gas", "cost_linear": 20, "emission_linear": 1}
    result = gd.solve({"load": [100], "thermal": [coal, gas]})
    prices = result.prices(result.compromise)
    p = result.schedules[result.compromise].output["Coal"][0]
    assert prices.energy[0] == pytest.approx(
        np.dot(prices.weights, [10 + 0.2 * p, 2 + 0.02 * p]), 1e-2
    )


def test_at_a_valve_point_the_price_lies_between_the_two_slopes():
    unit = {"name": "G", "p_min": 0, "p_max": 100, "cost_linear": 10}
    unit |= {"valve_amplitude": 20, "valve_frequency": 0.1}
    (price,) = gd.solve({"load": [10 * np.pi], "thermal": [unit]}).prices(0).energy
    assert 8 <= price <= 12
